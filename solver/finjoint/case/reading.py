"""Read a case file, and turn its nested tables into dotted keys with their values as typed."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from finjoint.case.keys import KEYS, normal_key
from finjoint.errors import CaseError
from finjoint.parsing.arguments import plain
from finjoint.parsing.text import FALLBACK_ENCODING, read_text

_MOST_CASE_BYTES = 1_000_000
_WORD_PROCESSOR_MARKS = str.maketrans(
    dict.fromkeys("“”„", '"') | dict.fromkeys("‘’", "'") | dict.fromkeys("\u00a0\u202f", " ")
)


def read_toml(path: Path) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Return the file's tables, and warnings. A trace is found from the file's own folder."""
    text, encoding = read_text(path, _MOST_CASE_BYTES)
    tables = _parsed(path, text)
    warnings: tuple[str, ...] = ()
    if encoding == FALLBACK_ENCODING and re.search(r"(?im)^\W*title.*[^\0-\x7f]", text):
        warnings = ("The case is not UTF-8, so its title was read as Windows-1252.",)
    if any(key == "joint.trace" for key, _ in flatten(tables)):
        tables = {
            key: str(path.parent / raw) if key == "joint.trace" and isinstance(raw, str) else raw
            for key, raw in flatten(tables)
        }
    return tables, warnings


def parse_toml(path: Path) -> dict[str, Any]:
    """The file's tables, just as they are written."""
    return _parsed(path, read_text(path, _MOST_CASE_BYTES)[0])


def _parsed(path: Path, text: str) -> dict[str, Any]:
    """Parse TOML. If that fails, try again without a word processor's quotes and spaces."""
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    try:
        return tomllib.loads(text.translate(_WORD_PROCESSOR_MARKS))
    except RecursionError:
        raise CaseError(f"{path}: is nested too deeply to be a case file") from None
    except ValueError as error:
        raise CaseError(
            f"{path}: is not valid TOML: {error}. Give each key once, and put a value "
            'with a unit in quotes, as in wall = "3.6 mm".'
        ) from None


def flatten(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield dotted keys with copies of their values. An empty table is kept, as its own key."""
    for name, value in tables.items():
        key = prefix + normal_key(name)
        if key not in KEYS and isinstance(value, Mapping) and value and key.count(".") < 3:
            yield from flatten(value, key + ".")
        else:
            yield key, plain(value)


def from_text(raw: object) -> object:
    """A value typed on a command line or in a cell, where a table is written as in TOML."""
    if isinstance(raw, str) and raw.lstrip().startswith(("[", "{", '"')):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"value = {raw}")["value"]
    return raw


def means_absent(raw: object) -> bool:
    """Whether a value asks for its key to be left out."""
    return raw is None or (isinstance(raw, str) and raw.strip().lower() == "none")
