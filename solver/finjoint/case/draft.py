"""A case while it is being read and checked, which collects every fault on the way."""

import json
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from finjoint.case.drawings import read_trace
from finjoint.case.geometry import shape_of
from finjoint.case.judging import kind_of
from finjoint.case.keys import FORMAT, KEYS, TABLES, table_of, unknown_key
from finjoint.case.reading import flatten, means_absent
from finjoint.case.values import Values
from finjoint.parsing.omissions import Omission
from finjoint_mesh.dimensions import FinnedTube

# Data sheets use one name for another. Each key here has the key that may be meant, and a warning.
_MIXED_UP = {
    "fin.pitch": ("fin.density", "is fins per length, and was read as fin.density"),
    "fin.density": ("fin.pitch", "is a length, and was read as fin.pitch, from centre to centre"),
    "fin.kind": ("joint.kind", ""),
}


class Draft:
    """The values that could be read, and the faults and warnings found so far."""

    def __init__(self, tables: Mapping[str, Any]) -> None:
        self.given: dict[str, Any] = {}  # as typed, whether readable or not
        self.values = Values()
        self.restated: dict[str, Any] = {}  # values that others, in `values`, now stand for
        self.faults: list[str] = []
        self.warnings: list[str] = []
        self.omitted: list[Omission] = []
        self._trace_file: str | None = None
        for key, raw in flatten(tables):
            key = self._key_meant(key, raw)
            if key in self.given:
                self.faults.append(f"{key}: is given twice")
            elif not means_absent(raw):
                self.given[key] = raw
                self._read(key, raw)
        if "joint.trace" in self.values and "joint.shapes" not in self.given:
            self._read_trace()
        inner_tables = {table_of(key) for key in self.given if "." in key}
        self._tables = inner_tables | {table.partition(".")[0] for table in inner_tables}

    def _key_meant(self, key: str, raw: object) -> str:
        """Return `key`, unless the value can only be read as a key that it is mixed up with."""
        if key in _MIXED_UP and isinstance(raw, str) and not _is_readable(key, raw):
            other, warning = _MIXED_UP[key]
            if _is_readable(other, raw):
                if warning:
                    self.warnings.append(f'{key} = "{raw}" {warning}.')
                return other
        return key

    def _read(self, key: str, raw: object) -> None:
        if kind := kind_of(key):
            try:
                self.values[key] = _read_value(key, raw) if key in KEYS else kind.read(raw)
            except ValueError as error:
                self.refuse(key, str(error))
        elif key == "format":
            if str(raw).strip() not in (str(FORMAT), f"{FORMAT}.0"):
                self.refuse(key, f"this version of finjoint reads format {FORMAT}")
        elif key not in TABLES:
            self.faults.append(unknown_key(key))
        elif raw != {}:
            self.refuse(key, f"must be a table, written [{key}]")

    def _read_trace(self) -> None:
        """Put a drawing's shapes in place of its name, so that the case needs the file no more."""
        path = Path(self.values.pop("joint.trace"))
        try:
            shapes, omitted = read_trace(path)
            self.values["joint.shapes"] = KEYS["joint.shapes"].read(shapes)
        except ValueError as error:
            self.refuse("joint.trace", str(error))
        else:
            self._trace_file = self.given.pop("joint.trace")
            self.given["joint.shapes"] = shapes
            self.omitted = [part._replace(what=part.what + f" in {path.name}") for part in omitted]

    @cached_property
    def shape(self) -> FinnedTube:
        """The tube's dimensions. Ask for them only once the values are complete."""
        return shape_of(self.values)

    def has(self, name: str) -> bool:
        """Whether a key or a table was given, readable or not."""
        return name in self.given or name in self._tables

    def has_any(self, *names: str) -> bool:
        return any(map(self.has, names))

    def quote(self, key: str) -> str:
        """The key with its value as it was given, to begin a message."""
        if key == "joint.shapes" and self._trace_file:
            return f'joint.trace = "{self._trace_file}"'
        if key not in self.given or key == "joint.shapes":
            return key
        raw = json.dumps(self.given[key], ensure_ascii=False, default=str, skipkeys=True)
        return f"{key} = {raw if len(raw) <= 70 else raw[:67] + '...'}"

    def refuse(self, key: str, reason: str) -> None:
        self.faults.append(f"{self.quote(key)}: " + reason)

    def require(self, *keys: str) -> None:
        for key in keys:
            if not self.has(key):
                self.faults.append(f"{key}: is missing")

    def forbid(self, keys: Iterable[str], reason: str) -> None:
        for key in keys:
            if key in self.given:
                self.refuse(key, reason)

    def fill_in(self, key: str, value: object = None) -> None:
        """List a key that was not given, with this value or else with its default."""
        if key not in self.given:
            value = self.values.find(key) if value is None else value
            if value is not None:
                self.values[key] = value

    def restate(self, old_key: str, new_key: str, value: object) -> None:
        """Replace one way to say something by the way that the rest of finjoint reads."""
        self.restated[old_key] = self.values.pop(old_key)
        self.values[new_key] = value


type Step = Callable[[Draft], None]


def needs(*keys: str) -> Callable[[Step], Step]:
    """Make a check or a derivation run only if the draft has a readable value for all these keys.

    A missing or unreadable one has a fault of its own, if it should have been there. This is the
    only way to skip a check: a KeyError inside one is a bug, and is never caught.
    """
    needed = frozenset(keys)
    if unknown := needed - KEYS.keys():
        raise KeyError(*unknown)

    def guard(step: Step) -> Step:
        def guarded(draft: Draft) -> None:
            if draft.values.keys() >= needed:
                step(draft)

        return guarded

    return guard


def _read_value(key: str, raw: object) -> Any:
    """Read through a cache where `raw` allows it: a sweep's cases repeat nearly all values."""
    if isinstance(raw, str):
        return _read_text(key, raw)
    if isinstance(raw, list) and all(_is_row_of_text(row) for row in raw):
        return _read_text(key, tuple(map(tuple, raw)))
    if isinstance(raw, dict) and all(isinstance(part, str) for part in raw.values()):
        return _read_table(key, tuple(raw.items()))
    return KEYS[key].read(raw)


@lru_cache(maxsize=1024)
def _read_text(key: str, text: str | tuple[tuple[str, ...], ...]) -> Any:
    return KEYS[key].read(text if isinstance(text, str) else list(map(list, text)))


@lru_cache(maxsize=16)
def _read_table(key: str, items: tuple[tuple[str, str], ...]) -> Any:
    return KEYS[key].read(dict(items))


def _is_row_of_text(row: object) -> bool:
    return isinstance(row, list) and all(isinstance(cell, str) for cell in row)


def _is_readable(key: str, text: str) -> bool:
    try:
        _read_text(key, text)
    except ValueError:
        return False
    return True
