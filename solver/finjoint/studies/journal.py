"""A sweep's CSV, written a row at a time so that an interrupted run can go on.

Beside OUT.csv lies its record, OUT.csv.sweep.json, which has these keys:

    format, case, grid   what is swept: the case as it was typed, and the grid's fingerprint
    omitted              the parts of the table and the drawings that were not used
    finished             whether every point has its row, in order
    replaces             until then, the "file" that earlier results were moved to, and its "record"
    digest, failures     from then on, the CSV's digest and its count of failed rows
    older                from then on, the "file" and "digest" of those earlier results
"""

import csv
import json
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from finjoint.case.case import Case, contents_of
from finjoint.case.keys import FORMAT
from finjoint.errors import CaseError
from finjoint.runtime.files import (
    csv_text,
    naming_failures,
    require_file,
    sole_writer,
    unescaped,
    write_text,
    write_together,
)
from finjoint.runtime.ownership import SWEEP, digest_of, is_ours, move_aside
from finjoint.studies.grid import Grid

type _Record = dict[str, Any]


@contextmanager
def open_journal(
    path: Path, case: Case, grid: Grid, omitted: list[dict[str, str]], resume: bool
) -> Iterator["Journal"]:
    """Start or resume the CSV at `path`, and keep other runs from writing it meanwhile."""
    require_file(path)
    if path.is_symlink():
        path = path.resolve()
    with sole_writer(path), closing(Journal(path, case, grid, omitted, resume)) as journal:
        yield journal


class Journal:
    """A sweep's CSV and its record. `failures` counts the rows that have failed in this run."""

    def __init__(
        self, path: Path, case: Case, grid: Grid, omitted: list[dict[str, str]], resume: bool
    ) -> None:
        self.path = path
        self.columns = grid.columns
        self.failures = 0
        # Each row's start and length in the file, in bytes. Both are 0 until the row is there.
        self._extents = np.zeros((grid.size, 2), dtype=np.int64)
        self._record_path = path.with_name(path.name + ".sweep.json")
        self._record: _Record = {
            "format": FORMAT,
            "case": contents_of(case).given,
            "grid": grid.fingerprint(),
            "omitted": list(omitted),
        }
        saved = self._read_record()
        has_content = path.exists() and path.stat().st_size > 0
        if resume and has_content:
            self._resume(saved, case, grid)
        else:
            if has_content:
                self._back_up(saved)
            write_text(path, csv_text([self.columns]))
        self._write_record(finished=False)
        self._file = path.open("ab")
        self._length = self._file.tell()

    @property
    def saved(self) -> int:
        """The number of points that have their rows."""
        return int(np.count_nonzero(self._extents[:, 1]))

    @property
    def omitted(self) -> list[dict[str, str]]:
        return list(self._record["omitted"])

    def has(self, number: int) -> bool:
        return bool(self._extents[number - 1, 1])

    def rows(self) -> Iterator[dict[str, str]]:
        """The rows in the file, as text."""
        with self.path.open(encoding="utf-8", newline="") as file:
            lines = csv.reader(file)
            next(lines)  # the header
            for cells in lines:
                yield dict(zip(self.columns, map(unescaped, cells), strict=True))

    def add(self, row: Mapping[str, Any]) -> None:
        """Append a row. It is flushed at once, so that killing this process cannot lose it."""
        line = csv_text([map(row.get, self.columns)]).encode()
        with naming_failures(self.path):
            self._file.write(line)
            self._file.flush()
        self._extents[row["row"] - 1] = self._length, len(line)
        self._length += len(line)
        if row["error"]:
            self.failures += 1

    def record_omitted(self, omitted: list[dict[str, str]]) -> None:
        """Add what one row's drawing left out, which is known only once that row is solved."""
        self._record["omitted"] += omitted
        self._write_record(finished=False)

    def finish(self) -> None:
        """Put the rows in the grid's order, and settle where any earlier results are kept."""
        self.close()
        write_together({self.path: self._lines_in_order()})
        replaced = self._record.pop("replaces", None)
        if replaced and (backup := self.path.with_name(replaced["file"])).exists():
            backups_record = replaced["record"] or {}
            if self.failures == len(self._extents):
                self._restore(backup, backups_record)
                return
            self._record["older"] = self._keep_as_older(backup, backups_record)
        self._record |= {"digest": digest_of(self.path), "failures": self.failures}
        self._write_record(finished=True)

    def close(self) -> None:
        with suppress(OSError):  # Only a row that `add` has failed to write can still be waiting.
            self._file.close()

    def _read_record(self) -> _Record | None:
        if not self._record_path.exists():
            return None
        with suppress(OSError, ValueError, TypeError):
            record = dict(json.loads(self._record_path.read_text(encoding="utf-8")))
            if "finished" in record:
                return record
        raise CaseError(f"{self._record_path}: is not a sweep's record; name another file.")

    def _write_record(self, finished: bool) -> None:
        record = self._record | {"finished": finished}
        write_text(self._record_path, json.dumps(record, indent=2, default=str) + "\n")

    def _back_up(self, saved: _Record | None) -> None:
        """Move an earlier sweep's finished results aside, and refuse any other file."""
        if not is_ours(self.path, SWEEP):
            raise CaseError(f"{self.path}: exists, and is not a sweep's; name another file.")
        if saved and not saved["finished"]:
            raise CaseError(
                f"{self.path}: holds an unfinished sweep. Go on with --resume, or delete it first."
            )
        self._record["replaces"] = {"file": move_aside(self.path).name, "record": saved}

    def _resume(self, saved: _Record | None, case: Case, grid: Grid) -> None:
        if saved is None or saved.get("format") != FORMAT or "case" not in saved:
            raise self._refusal(f"its record, {self._record_path.name}, is missing or unreadable")
        if not _is_same_case(Case.from_dict(saved["case"]), case):
            raise self._refusal("the case has changed since it was started")
        with self.path.open(encoding="utf-8", errors="replace", newline="") as file:
            saved_columns = next(csv.reader([file.readline(100_000)]), [])
        if saved.get("grid") != grid.fingerprint(saved_columns):
            raise self._refusal(
                "the grid or table has changed since it was started, or --units or --bank has"
            )
        if "digest" in saved and not is_ours(self.path, digests=[saved["digest"]]):
            raise self._refusal("it has been edited since it was finished")
        self._record |= {key: saved[key] for key in ("grid", "replaces", "older") if key in saved}
        known = self._record["omitted"]
        known += [omission for omission in saved.get("omitted", []) if omission not in known]
        self._index_saved_rows()

    def _refusal(self, reason: str) -> CaseError:
        return CaseError(f"{self.path}: cannot be resumed, because {reason}.")

    def _index_saved_rows(self) -> None:
        """Note where each whole row lies, and cut off a last one that was only partly written."""
        start = 0
        row = b""
        with self.path.open("r+b") as file:
            for line in file:
                row += line
                if row.count(b'"') % 2 or not row.endswith(b"\n"):
                    continue  # A quoted cell goes on in the next line, or the row is torn.
                cells = next(csv.reader([row.decode(errors="replace")]))
                if start == 0:
                    self._adopt_header(cells)
                else:
                    self._index_row(cells, start, len(row))
                start += len(row)
                row = b""
            if start == 0:
                raise self._refusal("it has no header")
            file.truncate(start)

    def _adopt_header(self, cells: list[str]) -> None:
        """Keep to the file's columns, which are fewer if an earlier release began it."""
        if "row" not in cells or "error" not in cells:
            raise self._refusal("it has been edited")
        if csv_text([cells]) != csv_text([self.columns]):
            self.columns = list(map(unescaped, cells))

    def _index_row(self, cells: list[str], start: int, length: int) -> None:
        row = dict(zip(self.columns, cells, strict=False))
        number = int(row["row"]) if row.get("row", "").isdecimal() else 0
        if len(cells) != len(self.columns) or not 1 <= number <= len(self._extents):
            raise self._refusal("it has been edited")
        # A row that failed is solved again, because the machine may have been the cause.
        if not row["error"]:
            self._extents[number - 1] = start, length

    def _lines_in_order(self) -> Iterator[bytes]:
        yield csv_text([self.columns]).encode()
        with self.path.open("rb") as file:
            for start, length in self._extents:
                file.seek(start)
                yield file.read(length)

    def _restore(self, backup: Path, backups_record: _Record) -> None:
        """Put the earlier results back, since every row has failed; the failures go beside them."""
        failed = move_aside(self.path, "{stem}.failed{number}.csv")
        backup.replace(self.path)
        if backups_record:
            write_text(self._record_path, json.dumps(backups_record, indent=2) + "\n")
        else:
            self._record_path.unlink()
        self.path = failed

    def _keep_as_older(self, backup: Path, backups_record: _Record) -> _Record:
        """The record's "older" entry for the earlier results.

        So that backups do not pile up, results without failures overwrite the backup that they
        themselves left, unless somebody has edited it.
        """
        oldest = backups_record.get("older")
        if oldest and backups_record.get("failures") == 0:
            oldest_path = self.path.with_name(oldest["file"])
            if is_ours(oldest_path, digests=[oldest["digest"]]):
                backup = backup.replace(oldest_path)
        return {"file": backup.name, "digest": backups_record.get("digest")}


def _is_same_case(saved: Case, case: Case) -> bool:
    """Whether they are equal and were given the same keys, since the others follow a varied key."""
    differing_keys = contents_of(saved).given.keys() ^ contents_of(case).given.keys()
    return saved == case and differing_keys <= {"format"}
