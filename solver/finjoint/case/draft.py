"""From nested tables to one flat table of values in SI, noting every fault on the way."""

import json
from collections.abc import Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from finjoint.case.drawings import read_trace
from finjoint.case.geometry import shape_of
from finjoint.case.judging import kind_of
from finjoint.case.keys import FORMAT, KEYS, TABLES, unknown_key
from finjoint.case.notices import Notice
from finjoint.case.reading import flatten, means_absent
from finjoint.parsing.omissions import Omission
from finjoint_mesh.dimensions import FinnedTube

_MIXED_UP = {
    "fin.pitch": ("fin.density", "is fins per length, and was read as fin.density"),
    "fin.density": ("fin.pitch", "is a length, and was read as fin.pitch, from centre to centre"),
    "fin.kind": ("joint.kind", ""),
}


@lru_cache(maxsize=1024)
def _read_text(key: str, text: str | tuple[tuple[str, ...], ...]) -> Any:
    """The cases of a sweep repeat nearly all their values."""
    return KEYS[key].read(text if isinstance(text, str) else list(map(list, text)))


@lru_cache(maxsize=16)
def _read_table(key: str, items: tuple[tuple[str, str], ...]) -> Any:
    return KEYS[key].read(dict(items))


def _read_value(key: str, raw: object) -> Any:
    if isinstance(raw, str):
        return _read_text(key, raw)
    if isinstance(raw, list) and all(_is_row_of_text(row) for row in raw):
        return _read_text(key, tuple(map(tuple, raw)))
    if isinstance(raw, dict) and all(isinstance(part, str) for part in raw.values()):
        return _read_table(key, tuple(raw.items()))
    return KEYS[key].read(raw)


def _is_row_of_text(row: object) -> bool:
    return isinstance(row, list) and all(isinstance(cell, str) for cell in row)


def _is_readable(key: str, text: str) -> bool:
    try:
        _read_text(key, text)
    except ValueError:
        return False
    return True


class Draft:
    """The values that could be read, and the faults and warnings found so far."""

    def __init__(self, tables: Mapping[str, Any]) -> None:
        self.given: dict[str, Any] = {}
        self.values: dict[str, Any] = {}
        self.faults: list[str] = []
        self.warnings: list[str] = []
        self.idle: dict[str, Notice] = {}  # each key that has no effect, with the reason
        self.omitted: list[Omission] = []
        self.trace: str | None = None
        self.stated: dict[str, Any] = {}  # values that others, in `values`, now stand for
        for key, raw in flatten(tables):
            key = self._rightful_key(key, raw)
            if key in self.given:
                self.faults.append(f"{key}: is given twice")
            elif not means_absent(raw):
                self.given[key] = raw
                self._read(key, raw)
        if "joint.trace" in self.values and "joint.shapes" not in self.given:
            self._take_in_trace()
        inner = {key.rpartition(".")[0] for key in self.given if "." in key}
        self._tables = inner | {table.partition(".")[0] for table in inner}

    def _rightful_key(self, key: str, raw: object) -> str:
        """Data sheets use some names for each other, and the value tells which is meant."""
        if key in _MIXED_UP and isinstance(raw, str) and not _is_readable(key, raw):
            other, note = _MIXED_UP[key]
            if _is_readable(other, raw):
                self.warnings += [f'{key} = "{raw}" {note}.'] if note else []
                return other
        return key

    def restate(self, old: str, new: str, value: object) -> None:
        """Put `new` in the place of another way to say it."""
        self.stated[old] = self.values.pop(old)
        self.values[new] = value

    def _take_in_trace(self) -> None:
        """The points take the file's place, so that the case no longer depends on it."""
        try:
            path = Path(self.values.pop("joint.trace"))
            shapes, omitted = read_trace(path)
            self.values["joint.shapes"] = KEYS["joint.shapes"].read(shapes)
        except ValueError as error:
            self.refuse("joint.trace", str(error))
        else:
            self.trace = self.given.pop("joint.trace")
            self.given["joint.shapes"] = shapes
            self.omitted = [own._replace(what=f"{own.what} in {path.name}") for own in omitted]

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

    @cached_property
    def shape(self) -> FinnedTube:
        """To be asked for once the values are complete. Raises KeyError if one is missing."""
        return shape_of(self.values)

    def has(self, name: str) -> bool:
        """Whether a key or a table was given, readable or not."""
        return name in self.given or name in self._tables

    def quote(self, key: str) -> str:
        """The key with its value as it was given."""
        if key == "joint.shapes" and self.trace:
            return f'joint.trace = "{self.trace}"'
        if key not in self.given or key == "joint.shapes":
            return key
        raw = json.dumps(self.given[key], ensure_ascii=False, default=str, skipkeys=True)
        return f"{key} = {raw if len(raw) <= 70 else raw[:67] + '...'}"

    def refuse(self, key: str, reason: str) -> None:
        self.faults.append(f"{self.quote(key)}: {reason}")

    def require(self, *keys: str) -> None:
        for key in keys:
            if not self.has(key):
                self.faults.append(f"{key}: is missing")

    def forbid(self, keys: list[str], reason: str) -> None:
        for key in keys:
            if key in self.given:
                self.refuse(key, reason)

    def default(self, key: str, value: object) -> None:
        if key not in self.given and value is not None:
            self.values[key] = value
