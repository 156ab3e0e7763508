"""A sweep's CSV, written a row at a time so that an interrupted run can go on.

Beside OUT.csv lies OUT.csv.sweep.json, which says what was swept, what was not used, whether it is
finished, and where the results that it replaced are kept.
"""

import csv
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from finjoint.case.case import Case
from finjoint.case.keys import FORMAT
from finjoint.errors import CaseError
from finjoint.parsing.omissions import as_dicts
from finjoint.runtime.files import (
    csv_text,
    naming_failures,
    require_file,
    sole_writer,
    write_text,
    write_together,
)
from finjoint.runtime.ownership import SWEEP, digest_of, is_ours, move_aside
from finjoint.studies.grid import Grid


@contextmanager
def open_journal(path: Path, case: Case, grid: Grid, resume: bool) -> Iterator["Journal"]:
    require_file(path)
    with sole_writer(path):
        yield Journal(path.resolve() if path.is_symlink() else path, case, grid, resume)


class Journal:
    def __init__(self, path: Path, case: Case, grid: Grid, resume: bool) -> None:
        self.path, self.columns, self.failures = path, grid.columns, 0
        self._record_path = path.with_name(path.name + ".sweep.json")
        self._record: dict[str, Any] = {
            "format": FORMAT,
            "case": case._given,
            "grid": grid.fingerprint(),
            "omitted": as_dicts([*grid.omitted, *case._omitted]),
        }
        # Where each row starts and ends in the file; zero until it is there.
        self._extents = np.zeros((grid.size, 2), dtype=np.int64)
        saved, is_taken = self._saved_record(), path.exists() and path.stat().st_size > 0
        if saved is None and self._record_path.exists():
            raise CaseError(f"{self._record_path}: is not a sweep's record; name another file.")
        if resume and is_taken:
            self._require_same(saved, case, grid)
            self._read_back()
        else:
            if is_taken:
                self._set_aside(saved)
            write_text(path, csv_text([self.columns]))
        self._save_record(finished=False)

    def _set_aside(self, saved: dict[str, Any] | None) -> None:
        if not is_ours(self.path, SWEEP):
            raise CaseError(f"{self.path}: exists, and is not a sweep's; name another file.")
        if saved and not saved.get("finished"):
            raise CaseError(
                f"{self.path}: holds an unfinished sweep. Go on with --resume, or delete it first."
            )
        backup = move_aside(self.path)
        self._record["replaces"] = {"file": backup.name, "record": saved}

    def _saved_record(self) -> dict[str, Any] | None:
        try:
            record = dict(json.loads(self._record_path.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return None
        return record if "finished" in record else None

    def _save_record(self, finished: bool) -> None:
        record = self._record | {"finished": finished}
        write_text(self._record_path, json.dumps(record, indent=2, default=str) + "\n")

    def _require_same(self, saved: Mapping[str, Any] | None, case: Case, grid: Grid) -> None:
        if saved is None or saved.get("format") != FORMAT or "case" not in saved:
            reason = f"its record, {self._record_path.name}, is missing or unreadable"
        elif (old := Case.from_dict(saved["case"])) != case or {*old._given, "format"} != {
            *case._given,
            "format",
        }:
            reason = "the case has changed since it was started"
        elif saved.get("grid") != grid.fingerprint(self._saved_columns()):
            reason = "the grid or table has changed since it was started"
        elif "digest" in saved and saved["digest"] != digest_of(self.path):
            reason = "it has been edited since it was finished"
        else:
            kept = "grid", "replaces", "older"
            self._record |= {key: saved[key] for key in kept if key in saved}
            known = self._record["omitted"]
            known += [own for own in saved.get("omitted", []) if own not in known]
            return
        raise CaseError(f"{self.path}: cannot be resumed, because {reason}.")

    def _saved_columns(self) -> list[str]:
        with self.path.open(encoding="utf-8", errors="replace", newline="") as file:
            return next(csv.reader([file.readline(100_000)]), [])

    def _read_back(self) -> None:
        """Index the whole rows, and cut off a last one that was being written."""
        start, pending = 0, b""
        with self.path.open("r+b") as file:
            for line in file:
                pending += line
                if pending.count(b'"') % 2 == 0 and pending.endswith(b"\n"):
                    self._index(
                        next(csv.reader([pending.decode(errors="replace")])), start, len(pending)
                    )
                    start, pending = start + len(pending), b""
            if start == 0:
                raise CaseError(f"{self.path}: cannot be resumed, because it has no header.")
            file.truncate(start)

    def _index(self, cells: list[str], start: int, length: int) -> None:
        if start == 0:
            if csv_text([cells]) != csv_text([self.columns]):
                self.columns = cells  # those of the version that began it
            is_sound = "row" in cells and "error" in cells
        else:
            row = dict(zip(self.columns, cells, strict=False))
            number = int(row["row"]) if row.get("row", "").isdecimal() else 0
            is_sound = len(cells) == len(self.columns) and 0 < number <= len(self._extents)
            # A row that failed is tried again: the machine may have been the cause.
            if is_sound and not row["error"]:
                self._extents[number - 1] = start, length
        if not is_sound:
            raise CaseError(f"{self.path}: cannot be resumed, because it has been edited.")

    @property
    def saved(self) -> int:
        return int(np.count_nonzero(self._extents[:, 1]))

    def has(self, number: int) -> bool:
        return bool(self._extents[number - 1, 1])

    def add(self, row: Mapping[str, Any]) -> None:
        line = csv_text([map(row.get, self.columns)]).encode()
        with naming_failures(self.path), self.path.open("ab") as file:
            start = file.tell()
            file.write(line)
        self._extents[row["row"] - 1] = start, len(line)
        self.failures += bool(row["error"])

    @property
    def omitted(self) -> list[dict[str, str]]:
        return list(self._record["omitted"])

    def add_omitted(self, omitted: list[dict[str, str]]) -> None:
        """For the shapes of a drawing that one row names, which are known once it is solved."""
        if new := [own for own in omitted if own not in self._record["omitted"]]:
            self._record["omitted"] += new
            self._save_record(finished=False)

    def finish(self) -> None:
        """Put the rows, which were saved as they finished, in the grid's order."""
        write_together({self.path: self._lines_in_order()})
        replaced = self._record.pop("replaces", None)
        if replaced and self.path.with_name(replaced["file"]).exists():
            backup, record = self.path.with_name(replaced["file"]), replaced["record"] or {}
            if self.failures == len(self._extents):
                self._put_back(backup, record)
                return
            self._record["older"] = self._keep(backup, record)
        self._record |= {"digest": digest_of(self.path), "failures": self.failures}
        self._save_record(finished=True)

    def _lines_in_order(self) -> Iterator[bytes]:
        yield csv_text([self.columns]).encode()
        with self.path.open("rb") as file:
            for start, length in self._extents:
                file.seek(start)
                yield file.read(length)

    def _put_back(self, backup: Path, record: Mapping[str, Any]) -> None:
        """No row was solved, so the earlier results keep their place, and these go beside them."""
        failed = move_aside(self.path, "{stem}.failed{number}.csv")
        backup.replace(self.path)
        if record:
            write_text(self._record_path, json.dumps(record, indent=2) + "\n")
        else:
            self._record_path.unlink()
        self.path = failed

    def _keep(self, backup: Path, record: Mapping[str, Any]) -> dict[str, Any]:
        """Whole results take the place of their own backup, if that is as finjoint left it."""
        if record.get("failures") == 0 and (older := record.get("older")):
            place = self.path.with_name(older["file"])
            if is_ours(place, digests=[older["digest"]]):
                backup = backup.replace(place)
        return {"file": backup.name, "digest": record.get("digest")}

    def rows(self) -> Iterator[dict[str, str]]:
        with self.path.open(encoding="utf-8", newline="") as file:
            yield from csv.DictReader(file)
