"""Write files so that a failure loses nothing, and so that text stays text in a spreadsheet."""

import csv
import fcntl
import hashlib
import io
import logging
import os
import re
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from finjoint.errors import CaseError

_BACKUP = "{name}.bak{number}"
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def require_folder(folder: Path) -> None:
    """Make the folder and prove that it takes data, before any long work."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"probe")
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise CaseError(f"{folder}: cannot write in this folder: {reason}") from error


def require_file(path: Path) -> None:
    require_folder(path.parent)
    if path.exists() and not path.is_file():
        raise CaseError(f"{path}: is a folder or a device; give the name of a file")


@contextmanager
def naming_failures(path: Path) -> Iterator[None]:
    """Make an OSError name the user's file rather than a temporary one, or none."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary name to write to, which takes the place of `path` only once it is whole."""
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        with naming_failures(path):
            yield draft
            with draft.open("rb") as written:
                os.fsync(written.fileno())
            draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    write_together({path: text.encode()})


def write_together(contents: Mapping[Path, bytes]) -> None:
    """Write files that belong together: none takes its place until all are whole on the disk."""
    drafts = {path: path.resolve().with_name(f".{uuid.uuid4().hex[:12]}") for path in contents}
    try:
        for path, draft in drafts.items():
            with naming_failures(path), draft.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            with naming_failures(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def digest_of(path: Path) -> str | None:
    """What tells later whether a file is still as it was written."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def free_name(path: Path, pattern: str = _BACKUP) -> Path:
    """The first name by this pattern that nothing has; the first of all has no number."""
    names = (
        pattern.format(name=path.name, stem=path.stem, number=number if number > 1 else "")
        for number in count(1)
    )
    return next(place for place in map(path.with_name, names) if not os.path.lexists(place))


def spare_unless_marked(path: Path, mark: bytes, pattern: str = _BACKUP) -> None:
    """Move aside a file that is about to be replaced, unless it bears finjoint's mark."""
    if path.is_file() and path.stat().st_size and mark not in path.read_bytes():
        backup = path.resolve().replace(free_name(path.resolve(), pattern))
        logging.getLogger("finjoint").warning("%s was there already; it is now %s", path, backup)


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Refuse if another run is writing `path`. The system frees the lock if its holder dies."""
    name = path.resolve().with_name(f".{path.resolve().name}.lock")
    with naming_failures(path):
        lock = name.open("a")
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The last holder may have removed the name since it was opened.
            is_held = os.path.samestat(os.fstat(lock.fileno()), name.stat())
        except (BlockingIOError, FileNotFoundError):
            is_held = False
        if not is_held:
            raise CaseError(f"{path}: another run of finjoint is writing it")
        try:
            yield
        finally:
            name.unlink(missing_ok=True)


def csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_as_text, cells))
    return line.getvalue()


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    return "".join(map(csv_line, rows))


def _as_text(cell: object) -> object:
    """An apostrophe stops a spreadsheet from running a cell as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula and not _NUMBER.fullmatch(str(cell)) else cell
