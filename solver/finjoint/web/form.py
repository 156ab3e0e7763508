"""Conversions between a case and the form, which holds each value as the text that was typed."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w

from finjoint.case.case import Case
from finjoint.case.judging import LIMITS, UNCERTAINTY, WELD_STANDARD
from finjoint.case.keys import KEYS, measure_of
from finjoint.case.reading import flatten, from_text
from finjoint.errors import CaseError
from finjoint.parsing.fluids import FluidName
from finjoint.parsing.kinds import Choice, Flag, Kind, MetalName, Whole
from finjoint.parsing.materials import metals
from finjoint.parsing.shapes import FileName
from finjoint.results.quantities import OUTCOMES


def fields() -> list[dict[str, Any]]:
    """A description of each field that the form may hold."""
    described = []
    for key, kind in KEYS.items():
        table, _, name = key.rpartition(".")
        measure = measure_of(key)
        if not isinstance(kind, FileName):
            hint = f"such as … {measure.unit}" if measure and measure.unit else ""
            described.append(_field(table, name, hint, _options(kind)))
        if (measure or isinstance(kind, Whole)) and table != "solver":
            described.append(_field(UNCERTAINTY, key, '15 %, or a range: ["1 mm", "2 mm"]'))
    described.append(_field(LIMITS, WELD_STANDARD, "", _options(Flag())))
    for name, quantity in OUTCOMES.items():
        described.append(_field(LIMITS, name, ">= … or <= …") | {"label": quantity.label})
    return described


def _field(table: str, name: str, hint: str, options: Iterable[str] = ()) -> dict[str, Any]:
    return {
        "key": f"{table}.{name}".lower() if table else name,
        "table": table,
        "label": name.replace("_", " "),
        "hint": hint,
        "options": list(options),
    }


def _options(kind: Kind) -> Iterable[str]:
    """The words that a field suggests."""
    match kind:
        case Choice(options=options) | FluidName(known=Choice(options=options)):
            return options
        case Flag():
            return "true", "false"
        case MetalName():
            return metals()
    return ()


def refuse_files(keys: Iterable[str]) -> None:
    """Refuse a key that names a file, so that the page cannot read the server's files."""
    for key in keys:
        if isinstance(KEYS.get(key), FileName):
            raise CaseError(f"{key}: the page cannot open files by name; trace the weld here")


def case_from(values: Mapping[str, str]) -> Case:
    tables = {key: from_text(text) for key, text in values.items() if str(text).strip()}
    refuse_files(key for key, _ in flatten(tables))
    return Case.from_dict(tables)


def values_from(tables: Mapping[str, Any]) -> dict[str, str]:
    return {key: raw if isinstance(raw, str) else _inline(raw) for key, raw in flatten(tables)}


def _inline(value: object) -> str:
    """A value as TOML on one line."""
    if isinstance(value, Mapping):
        pairs = (
            f"{key if key.isalnum() else json.dumps(key)} = {_inline(part)}"
            for key, part in value.items()
        )
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)


def case_file(values: Mapping[str, str]) -> str:
    """The form as a case file, faults and all, so that unfinished work can be saved."""
    tables: dict[str, Any] = {}
    for key, text in values.items():
        if str(text).strip():
            # In [uncertainty] the name is itself a dotted key.
            *path, name = key.split(".", 1 if key.startswith(UNCERTAINTY) else -1)
            table = tables
            for part in path:
                table = table.setdefault(part, {})
                if not isinstance(table, dict):
                    raise CaseError(f"{part}: must be a table")
            table[name] = from_text(text)
    return tomli_w.dumps(tables)
