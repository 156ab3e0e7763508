"""Between a case and the form, which holds each key's value as the text that was typed."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w

from finjoint.case.case import Case
from finjoint.case.judging import LIMITS, UNCERTAINTY, WELD_STANDARD
from finjoint.case.keys import KEYS, measure_of
from finjoint.case.reading import flatten, from_text
from finjoint.errors import CaseError
from finjoint.parsing.kinds import Choice, Flag, MetalName, Whole
from finjoint.parsing.materials import metals
from finjoint.parsing.shapes import FileName
from finjoint.results.quantities import OUTCOMES


def fields() -> list[dict[str, Any]]:
    """Every key that the form may hold, with a hint at its value."""
    found = []
    for key, kind in KEYS.items():
        measure, known = measure_of(key), getattr(kind, "known", kind)
        options = known.options if isinstance(known, Choice) else ()
        if isinstance(kind, Flag | MetalName):
            options = ("true", "false") if isinstance(kind, Flag) else tuple(metals())
        if not isinstance(kind, FileName):
            found.append(
                _field(
                    key, f"such as … {measure.unit}" if measure and measure.unit else "", options
                )
            )
        if (measure or isinstance(kind, Whole)) and not key.startswith("solver."):
            found.append(_field(f"{UNCERTAINTY}.{key}", '15 %, or a range: ["1 mm", "2 mm"]'))
    found.append(_field(f"{LIMITS}.{WELD_STANDARD}", "", ("true", "false")))
    return found + [_field(f"{LIMITS}.{name}", ">= … or <= …") for name in OUTCOMES]


def _field(key: str, hint: str, options: Iterable[str] = ()) -> dict[str, Any]:
    table, _, name = key.partition(".") if key.startswith(UNCERTAINTY) else key.rpartition(".")
    label = OUTCOMES[name].label if table == LIMITS and name in OUTCOMES else name.replace("_", " ")
    return {
        "key": key.lower(),
        "table": table,
        "label": label,
        "hint": hint,
        "options": list(options),
    }


def refuse_files(keys: Iterable[str]) -> None:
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
    """As it was typed, faults and all, so that unfinished work can be saved."""
    tables: dict[str, Any] = {}
    for key, text in values.items():
        if str(text).strip():
            *path, name = key.split(".", 1 if key.startswith(UNCERTAINTY) else -1)
            table = tables
            for part in path:
                table = table.setdefault(part, {})
                if not isinstance(table, dict):
                    raise CaseError(f"{part}: must be a table")
            table[name] = from_text(text)
    return tomli_w.dumps(tables)
