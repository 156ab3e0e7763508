"""A sweep's CSV, written a row at a time so that an interrupted run can go on.

Beside OUT.csv lies OUT.csv.sweep.json, which says what was swept and whether it is finished.
"""

import csv
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from finjoint.case import Case
from finjoint.errors import CaseError
from finjoint.files import csv_line, naming_failures, replacing, require_file, write_text
from finjoint.inputs.keys import FORMAT
from finjoint.studies.grid import Grid


class Journal:
    def __init__(self, path: Path, case: Case, grid: Grid, resume: bool) -> None:
        require_file(path)
        self.path, self.columns, self.failures = path, grid.columns, 0
        self._record_path = path.with_name(path.name + ".sweep.json")
        self._record: dict[str, Any] = {
            "format": FORMAT,
            "case": case._given,
            "grid": grid.fingerprint(),
        }
        # Where each row starts and ends in the file; zero until it is there.
        self._extents = np.zeros((grid.size, 2), dtype=np.int64)
        self._backup = path.with_name(path.name + ".bak")
        saved = self._saved_record()
        if resume and path.exists():
            self._require_same(saved, case)
            self._read_back()
            return
        if path.exists() and saved and not saved.get("finished"):
            raise CaseError(
                f"{path}: holds an unfinished sweep. Go on with --resume, or delete it first."
            )
        if path.exists() and not self._backup.exists():
            path.replace(self._backup)
            self._record["backup"] = True
        write_text(path, csv_line(self.columns))
        self._save_record(finished=False)

    def _saved_record(self) -> dict[str, Any] | None:
        try:
            return dict(json.loads(self._record_path.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return None

    def _save_record(self, finished: bool) -> None:
        record = self._record | {"finished": finished}
        write_text(self._record_path, json.dumps(record, indent=2, default=str) + "\n")

    def _require_same(self, saved: Mapping[str, Any] | None, case: Case) -> None:
        if saved is None or saved.get("format") != FORMAT or "case" not in saved:
            reason = f"its record, {self._record_path.name}, is missing or unreadable"
        elif (old := Case.from_dict(saved["case"])) != case or {*old._given, "format"} != {
            *case._given,
            "format",
        }:
            reason = "the case has changed since it was started"
        elif saved.get("grid") != self._record["grid"]:
            reason = "the grid or table has changed since it was started"
        else:
            self._record["backup"] = saved.get("backup", False)
            return
        raise CaseError(f"{self.path}: cannot be resumed, because {reason}.")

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
            if csv_line(cells) != csv_line(self.columns):
                self.columns = cells  # those of the version that began it
            is_sound = "row" in cells and "error" in cells
        else:
            row = dict(zip(self.columns, cells, strict=False))
            number = int(row["row"]) if row.get("row", "").isdecimal() else 0
            is_sound = len(cells) == len(self.columns) and 0 < number <= len(self._extents)
            if is_sound:
                self._note(number, start, length, row["error"])
        if not is_sound:
            raise CaseError(f"{self.path}: cannot be resumed, because it has been edited.")

    def _note(self, number: int, start: int, length: int, error: str) -> None:
        self._extents[number - 1] = start, length
        self.failures += bool(error)

    @property
    def saved(self) -> int:
        return int(np.count_nonzero(self._extents[:, 1]))

    def has(self, number: int) -> bool:
        return bool(self._extents[number - 1, 1])

    def add(self, row: Mapping[str, Any]) -> None:
        line = csv_line(row.get(column) for column in self.columns).encode()
        with naming_failures(self.path), self.path.open("ab") as file:
            start = file.tell()
            file.write(line)
        self._note(row["row"], start, len(line), row["error"])

    def finish(self) -> None:
        """Put the rows, which were saved as they finished, in the grid's order."""
        with replacing(self.path) as draft, self.path.open("rb") as old, draft.open("wb") as new:
            new.write(csv_line(self.columns).encode())
            for start, length in self._extents:
                old.seek(start)
                new.write(old.read(length))
        if self._record.pop("backup", False):
            self._backup.unlink(missing_ok=True)
        self._save_record(finished=True)

    def rows(self) -> Iterator[dict[str, str]]:
        with self.path.open(encoding="utf-8", newline="") as file:
            yield from csv.DictReader(file)
