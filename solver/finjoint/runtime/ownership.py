"""Tell finjoint's files from other people's, which it must not overwrite.

`is_ours` decides. Where finjoint has recorded the digests of what it wrote, as for a sweep or a
folder of results, a file is ours if it still has one of them. Elsewhere it is ours if it bears the
`Mark` of its kind, so a mesh or a picture that was edited, but kept its mark, is replaced.

A file that is not ours is never destroyed. A single output moves it aside (`write_marked`), and a
folder of results (`write_folder`) or a sweep refuses to start.
"""

import base64
import hashlib
import json
import logging
import os
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from finjoint.errors import CaseError
from finjoint.runtime.files import require_folder, sole_writer, write_together


class Mark(NamedTuple):
    """Text that finjoint writes in every file of one kind: anywhere, or to end its first line."""

    text: bytes
    ends_first_line: bool = False


# Files that earlier releases wrote bear these marks too, so none of them may change.
MESH = Mark(b"meshed by finjoint")
PICTURE = Mark(b"drawn by finjoint")
WORKBOOK = Mark(b"written by finjoint")
SWEEP = Mark(b",warnings,error,row", ends_first_line=True)
_MARKS_IN_A_FOLDER = {
    "result.json": Mark(b'"tip_temperature_error_K"'),
    "profile.csv": Mark(b"distance_m,temperature_C,analytic_temperature_C"),
    "field.vtu": Mark(b'"heat_flux_W_per_m2"'),
    "report.html": Mark(b"<title>finjoint: "),
}
_FILES_IN_EVERY_FOLDER = (*_MARKS_IN_A_FOLDER, "profile.png", "field.png")
# This file in a folder of results lists the digests of the others. Early releases wrote none.
_DIGESTS = ".finjoint"


def is_ours(
    path: Path, mark: Mark | None = None, digests: Collection[str | None] | None = None
) -> bool:
    """Whether finjoint may replace `path`. It may always replace an empty or absent file."""
    if not path.is_file():
        return not path.exists()
    if path.stat().st_size == 0:
        return True
    if digests is not None:
        return digest_of(path) in digests
    if mark is None:
        return False
    with path.open("rb") as file:
        if mark.ends_first_line:
            return file.readline(1_000_000).rstrip(b"\r\n").endswith(mark.text)
        return mark.text in file.read()


def digest_of(path: Path) -> str | None:
    """The SHA-256 of a file's content, or None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def move_aside(path: Path, pattern: str = "{name}.bak{number}") -> Path:
    """Give a file the first unused name by `pattern`, whose numbers run "", 2, 3, and return it."""
    names = (
        pattern.format(name=path.name, stem=path.stem, number=number if number > 1 else "")
        for number in count(1)
    )
    unused = next(new for new in map(path.with_name, names) if not os.path.lexists(new))
    return path.replace(unused)


def write_marked(contents: Mapping[Path, bytes], mark: Mark) -> None:
    """Write files that bear `mark`, after moving aside any file in their way that is not ours."""
    # A spreadsheet opens a workbook only if its name still ends in .xlsx.
    pattern = "{stem}.bak{number}.xlsx" if mark == WORKBOOK else "{name}.bak{number}"
    for path in contents:
        if path.is_file() and not is_ours(path, mark):
            backup = move_aside(path.resolve(), pattern)
            logging.getLogger("finjoint").warning(
                "%s was there already; it is now %s", path, backup
            )
    write_together(contents)


def require_own_folder(folder: Path, names: Iterable[str] = _FILES_IN_EVERY_FOLDER) -> None:
    """Refuse a folder of results in which one of these files is not ours."""
    require_folder(folder)
    if foreign := [name for name in names if not _is_our_result(folder / name)]:
        raise CaseError(
            f"{folder}: holds {', '.join(foreign)}, which finjoint did not write or which "
            "changed since. Move that away, or name another folder."
        )


def write_folder(folder: Path, contents: Mapping[str, bytes], optional: Iterable[str]) -> None:
    """Write a run's results, and record their digests.

    The `optional` files that only an earlier run wrote are removed, or they would pass for this
    run's.
    """
    require_folder(folder)
    with sole_writer(folder / "result.json"):
        require_own_folder(folder, contents)
        stale = [
            name for name in optional if name not in contents and _is_our_result(folder / name)
        ]
        digests = {hashlib.sha256(content).hexdigest() for content in contents.values()}
        # The old files' digests stay on record, in case this run is killed between two files.
        digests.update(filter(None, (digest_of(folder / name) for name in (*contents, *stale))))
        files = {_DIGESTS: json.dumps(sorted(digests)).encode(), **contents}
        write_together({folder / name: content for name, content in files.items()})
        for name in stale:
            (folder / name).unlink(missing_ok=True)


def _is_our_result(path: Path) -> bool:
    try:
        digests = list(json.loads(path.with_name(_DIGESTS).read_bytes()))
    except (OSError, ValueError, TypeError):
        digests = None
    if is_ours(path, _MARKS_IN_A_FOLDER.get(path.name), digests):
        return True
    if digests is not None or path.name in _MARKS_IN_A_FOLDER or not path.is_file():
        return False
    # An early release's pictures bear no mark, but its report holds a copy of each.
    report = path.with_name("report.html")
    return report.is_file() and base64.b64encode(path.read_bytes()) in report.read_bytes()
