"""Replace the files of an earlier run in a folder, and never anybody else's."""

import base64
import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from finjoint.errors import CaseError
from finjoint.runtime.files import digest_of, require_folder, sole_writer, write_together

RUN_FILES = ("result.json", "profile.csv", "profile.png", "field.png", "field.vtu", "report.html")
# It lists the digests of the files that finjoint wrote.
_LEDGER = ".finjoint"
# In a folder without a ledger, as earlier releases left them, a file is known by its content.
_MARKS = {
    "result.json": b'"tip_temperature_error_K"',
    "profile.csv": b"distance_m,temperature_C,analytic_temperature_C",
    "field.vtu": b'"heat_flux_W_per_m2"',
    "report.html": b"<title>finjoint: ",
}


def require_room(folder: Path, names: Iterable[str] = RUN_FILES) -> None:
    require_folder(folder)
    if strangers := [name for name in names if not _may_replace(folder / name)]:
        raise CaseError(
            f"{folder}: holds {', '.join(strangers)}, which finjoint did not write or which "
            "changed since. Move that away, or name another folder."
        )


def _may_replace(path: Path) -> bool:
    if not path.is_file():
        return not path.exists()
    content = path.read_bytes()
    with suppress(OSError, ValueError, TypeError):
        return not content or digest_of(path) in json.loads((path.parent / _LEDGER).read_bytes())
    if path.name in _MARKS:
        return _MARKS[path.name] in content
    report = path.with_name("report.html")
    return report.is_file() and base64.b64encode(content) in report.read_bytes()


def write_folder(folder: Path, contents: Mapping[str, bytes], optional: Iterable[str]) -> None:
    """Write a run's files. An earlier run's `optional` ones go, or they would pass for its."""
    require_folder(folder)
    with sole_writer(folder / "result.json"):
        require_room(folder, contents)
        stale = [name for name in optional if name not in contents and _may_replace(folder / name)]
        # The old digests stay, in case this run is killed between two files.
        digests = [digest_of(folder / name) for name in (*contents, *stale)]
        digests += [hashlib.sha256(content).hexdigest() for content in contents.values()]
        ledger = json.dumps(sorted(set(filter(None, digests)))).encode()
        write_together(
            {folder / name: data for name, data in {_LEDGER: ledger, **contents}.items()}
        )
        for name in stale:
            (folder / name).unlink(missing_ok=True)
