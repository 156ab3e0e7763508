"""Judge each row of an inspection, and account for all that was not judged."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from finjoint.case.case import Case
from finjoint.case.tables.sheet import Row, Sheet
from finjoint.case.tables.table import ONLY_COPIED, Table, unused_column
from finjoint.errors import CaseError, SolveError
from finjoint.parsing.omissions import Omission, as_dicts
from finjoint.runtime.progress import tell_stage
from finjoint.studies.judging.inputs import require_same_flows
from finjoint.studies.judging.specimens import JOINING_KEYS, specimen_of, values_used
from finjoint.studies.judging.table_objections import (
    copied_cells,
    objections_to_sheet,
    objections_to_split_rows,
    remarks_in,
)
from finjoint.studies.judging.verdict import verdict_on
from finjoint.studies.workers import local_workers, run_tasks

_MOST_SPECIMENS = 1000
_WORST_FIRST = ("reject", "undecided", "accept")


class Task(NamedTuple):
    number: int
    row: Row
    keys: list[str]  # of all the sheets that are read
    objections: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class Lot:
    specimens: list[dict[str, Any]]
    omitted: list[Omission]
    worst: dict[str, Any]
    worst_case: Case

    @property
    def objections(self) -> list[str]:
        """Why the lot cannot be accepted, whatever the verdicts on the specimens that have one."""
        unjudged = [own["name"] for own in self.specimens if own["error"]]
        reasons = [str(omission) for omission in self.omitted if omission.may_hide_a_defect]
        if not any(any(own["measured"].values()) for own in self.specimens):
            reasons.append("Every cell under a key is blank, so nothing was measured.")
        return [f"Not judged: {', '.join(unjudged)}.", *reasons] if unjudged else reasons


def judge_lot(
    case: Case, source: str | os.PathLike[str], table: Table, seed: int, jobs: int | None
) -> Lot:
    if table.size > _MOST_SPECIMENS:
        raise CaseError(f"{source}: has {table.size} specimens; the limit is {_MOST_SPECIMENS}")
    require_same_flows(case, table.keys)
    tasks = list(_tasks(case, table))
    workers = local_workers(jobs, 3 * table.size, are_slow=True)
    crashed = partial(
        _unjudged, case, error="The process died twice on this row; it may lack memory."
    )
    specimens = []
    for done in run_tasks(partial(_judged, case, seed), tasks, workers, crashed):
        specimens.append(done)
        tell_stage(f"judged {len(specimens)} of {len(tasks)} specimens")
    specimens.sort(key=lambda specimen: specimen["row"])
    judged = [specimen for specimen in specimens if not specimen["error"]]
    if not judged:
        first = specimens[0]
        raise CaseError(
            f"{source}: no row could be judged. The first, {first['name']}: {first['error']}"
        )
    worst = min(judged, key=_rank)
    omitted = [*table.omitted, *(own for sheet in table.sheets for own in _carried(sheet))]
    # A drawing's omissions have stopped the verdicts on its own specimens already.
    omitted += [
        Omission(own["what"], own["why"]) for specimen in specimens for own in specimen["omitted"]
    ]
    worst_case = specimen_of(case, tasks[worst["row"] - 1].row).case
    return Lot(specimens, list(dict.fromkeys(omitted)), worst, worst_case)


def _rank(specimen: dict[str, Any]) -> tuple[int, list[float]]:
    """Where two specimens have the same least margin, as to a limit on skips, the next decides."""
    margins = sorted(round(own["margin"], 9) for own in specimen["results"].values())
    return _WORST_FIRST.index(specimen["verdict"]), margins


def _carried(sheet: Sheet) -> Iterator[Omission]:
    """The first column that is not a key names the specimens, and so it is used."""
    for column in sheet.carried[1:]:
        yield unused_column(sheet, column, ONLY_COPIED)


def _tasks(case: Case, table: Table) -> Iterator[Task]:
    number, of_split_rows = 0, objections_to_split_rows(list(table.rows()))
    for sheet in table.sheets:
        of_the_sheet = list(objections_to_sheet(case, sheet, table.keys))
        cells = copied_cells(sheet)
        for row in sheet.rows():
            number += 1
            objections, warnings = remarks_in(sheet, row, cells)
            objections += of_split_rows[number - 1]
            warnings += table.warnings
            yield Task(number, row, table.keys, [*of_the_sheet, *objections], warnings)


def _unjudged(case: Case, task: Task, error: str) -> dict[str, Any]:
    row = task.row
    return {
        "row": task.number,
        "name": next(filter(None, row.carried.values()), f"row {task.number}"),
        "place": row.place,
        "notes": row.carried,
        "measured": row.changes,
        "used": values_used(case, row, task.keys),
        "verdict": None,
        "reasons": [],
        "omitted": [],
        "warnings": task.warnings,
        "error": error.replace("\n", "; "),
    }


def _judged(case: Case, seed: int, task: Task) -> dict[str, Any]:
    try:
        specimen = specimen_of(case, task.row)
        found = verdict_on(specimen, seed, task.objections)
    except (CaseError, SolveError) as error:
        return _unjudged(case, task, str(error))
    found["warnings"] += task.warnings
    if not any(key in task.keys for key in JOINING_KEYS):
        found["warnings"].append("The table does not measure the joint, so the case's was used.")
    elif specimen.case._shape.weld.fillet and "joint.fillet" not in task.keys:
        found["warnings"].append("The fillet was not measured, so the case's was used.")
    for key in task.row.blanks:
        if key in JOINING_KEYS and not any(own in specimen.measured for own in JOINING_KEYS):
            found["warnings"].append(f"{key} is blank, so the case's range was used.")
    return _unjudged(case, task, "") | found | {"omitted": as_dicts(specimen.case._omitted)}
