"""Write files so that a failure loses nothing, and so that text stays text in a spreadsheet."""

import csv
import fcntl
import io
import os
import re
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from finjoint.errors import CaseError

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def require_folder(folder: Path) -> None:
    """Make the folder and prove that it can be written in, so that no long work is wasted."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"probe")
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise CaseError(f"{folder}: cannot write in this folder: {reason}") from error


def require_file(path: Path) -> None:
    """Make the file's folder, and prove that an ordinary file can be written at `path`."""
    require_folder(path.parent)
    if path.exists() and not path.is_file():
        raise CaseError(f"{path}: is a folder or a device; give the name of a file")


def require_distinct(output: Path, *inputs: str | os.PathLike[str] | None) -> None:
    """Refuse an output that is one of the inputs, by whatever name."""
    for path in inputs:
        if path is not None and output.exists() and output.samefile(path):
            raise CaseError(f"{output}: is also an input, and would be overwritten")


@contextmanager
def naming_failures(path: Path) -> Iterator[None]:
    """Make an OSError name the user's file, where it would name a temporary file or none."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


def write_text(path: Path, text: str) -> None:
    """Write a file in UTF-8. It replaces the old one only once it is whole."""
    write_together({path: text.encode()})


def write_together(contents: Mapping[Path, bytes | Iterator[bytes]]) -> None:
    """Write files that belong together: none replaces its old one until all are whole on disk."""
    drafts = {path: path.resolve().with_name(f".{uuid.uuid4().hex[:12]}") for path in contents}
    try:
        for path, content in contents.items():
            with naming_failures(path), drafts[path].open("wb") as file:
                file.writelines([content] if isinstance(content, bytes) else content)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            with naming_failures(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Refuse if another run is writing `path`. The system frees the lock if its holder dies."""
    lock_path = path.resolve().with_name(f".{path.resolve().name}.lock")
    with naming_failures(path):
        lock = lock_path.open("a")
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The lock's last holder may have removed its file since it was opened here.
            is_held = os.path.samestat(os.fstat(lock.fileno()), lock_path.stat())
        except (BlockingIOError, FileNotFoundError):
            is_held = False
        if not is_held:
            raise CaseError(f"{path}: another run of finjoint is writing it")
        try:
            yield
        finally:
            lock_path.unlink(missing_ok=True)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """The rows as CSV, in which no text can be taken for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        writer.writerow([_escaped(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue()


def unescaped(cell: str) -> str:
    """A cell that `csv_text` wrote, as it was before."""
    return cell[1:] if cell.startswith("'") and _escaped(cell[1:]) == cell else cell


def _escaped(cell: str) -> str:
    """The cell with a leading apostrophe if a spreadsheet would otherwise run it as a formula."""
    if cell.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell
