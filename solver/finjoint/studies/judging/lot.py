"""The verdict on each row of an inspection, with an account of all that was not judged."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from finjoint.case.case import Case, contents_of
from finjoint.case.sound import JOINING_KEYS
from finjoint.case.tables.sheet import Row
from finjoint.case.tables.table import ONLY_COPIED, Table, unused_column
from finjoint.errors import CaseError, SolveError
from finjoint.messages import join, lines
from finjoint.parsing.arguments import as_count
from finjoint.parsing.omissions import Omission, as_dicts
from finjoint.runtime.processes import MOST_WORKERS, run_tasks, worker_count
from finjoint.runtime.progress import tell_stage
from finjoint.studies.judging.remark_objections import objections_to_asides, objections_to_cells
from finjoint.studies.judging.specimens import Specimen, specimen_of, values_used
from finjoint.studies.judging.table_objections import (
    copied_cells,
    objections_to_other_sizes,
    objections_to_sheet,
    objections_to_split_rows,
    remarks_in,
)
from finjoint.studies.judging.verdict import verdict_on

# One entry of a judgement's `specimens`.
type Entry = dict[str, Any]

_MOST_SPECIMENS = 1000
_OF_A_TRACING = ("joint.shapes", "joint.trace_accuracy")
_ALSO_OF_THE_JOINT = ("joint.fillet", "sleeve.contact_pressure", "sleeve.bond_resistance")
_WORST_FIRST = ("reject", "undecided", "accept")


class Lot(NamedTuple):
    verdict: str
    objections: list[str]  # to accepting the lot, whatever the verdicts on its specimens
    specimens: list[Entry]
    omitted: list[Omission]
    worst: Entry
    worst_case: Case


class Amended(NamedTuple):
    """A row with what is known of its specimen from elsewhere, such as a tracing."""

    row: Row
    objections: Sequence[str] = ()
    warnings: Sequence[str] = ()


# This takes a specimen's name and its row.
type Amend = Callable[[str, Row], Amended]


class _Task(NamedTuple):
    """A row to judge, with the objections and warnings that the table itself gives it."""

    number: int
    row: Row
    table_keys: list[str]  # of all the sheets that are read
    objections: list[str]
    warnings: list[str]
    as_read: Row  # the row before any tracing was added to it


def judge_lot(
    case: Case,
    source: str | os.PathLike[str],
    table: Table,
    seed: int,
    jobs: int | None,
    amend: Amend | None = None,
) -> Lot:
    """The lot has its worst specimen's verdict, but is not accepted if anything was left out."""
    if table.size > _MOST_SPECIMENS:
        raise CaseError(f"{source}: has {table.size} specimens; the limit is {_MOST_SPECIMENS}")
    tasks = list(_tasks(case, table))
    if amend:
        tasks = [_amended(task, amend) for task in tasks]
    specimens = _judge_all(case, tasks, seed, jobs)
    judged = [entry for entry in specimens if not entry["error"]]
    if not judged:
        fault = f"{source}: no row could be judged. The first, {specimens[0]['name']}: "
        raise CaseError(fault + specimens[0]["error"])
    worst = min(judged, key=_rank)
    omitted = list(dict.fromkeys(_omissions(table, specimens)))
    objections = list(_objections_to_the_lot(specimens, omitted))
    verdict = "undecided" if objections and worst["verdict"] == "accept" else worst["verdict"]
    worst_case = specimen_of(case, tasks[worst["row"] - 1].row).case
    return Lot(verdict, objections, specimens, omitted, worst, worst_case)


def _tasks(case: Case, table: Table) -> Iterator[_Task]:
    split_row_objections = objections_to_split_rows(case, list(table.rows()))
    table_objections = [*objections_to_other_sizes(case, table), *objections_to_asides(case, table)]
    number = 0
    for sheet in table.sheets:
        sheet_objections = [*objections_to_sheet(case, sheet, table.keys), *table_objections]
        cells = copied_cells(sheet)
        for row in sheet.rows():
            row_objections, row_warnings = remarks_in(sheet, row, cells)
            row_objections += objections_to_cells(case, sheet, row)
            objections = [*sheet_objections, *row_objections, *split_row_objections[number]]
            number += 1
            yield _Task(number, row, table.keys, objections, [*row_warnings, *table.warnings], row)


def name_of(row: Row, number: int) -> str:
    return next(filter(None, row.carried.values()), f"row {number}")


def _amended(task: _Task, amend: Amend) -> _Task:
    row, objections, warnings = amend(name_of(task.row, task.number), task.row)
    keys = list(dict.fromkeys([*task.table_keys, *row.changes]))
    objections, warnings = [*task.objections, *objections], [*task.warnings, *warnings]
    return _Task(task.number, row, keys, objections, warnings, task.row)


def _replaced_cells(task: _Task) -> list[str]:
    """Return the keys whose measurements a tracing took the place of."""
    as_read = task.as_read
    return [
        key
        for key in as_read.changes
        if key in as_read.filled and as_read.changes[key] != task.row.changes[key]
    ]


def _values_reported(case: Case, task: _Task) -> dict[str, dict[str, Any]]:
    """A traced bead is laid on a sound root, whose 100 % must not pass for a measurement."""
    used = values_used(case, task.row, task.table_keys)
    for key in task.row.filled - task.as_read.filled:
        if key in _OF_A_TRACING:
            used[key]["source"] = "tracing"
        else:
            used.pop(key, None)
    for key in _replaced_cells(task):
        used[key] = values_used(case, task.as_read, [key])[key] | {"source": "not used"}
    return used


def _judge_all(case: Case, tasks: list[_Task], seed: int, jobs: int | None) -> list[Entry]:
    jobs = None if jobs is None else as_count("jobs", jobs, MOST_WORKERS)
    # A specimen takes dozens of solves, so each is worth a worker, as three slow solves are.
    workers = worker_count(jobs, 3 * len(tasks), are_slow=True)
    crashed = partial(_entry, case, error="The process died twice on this row; it may lack memory.")
    entries = []
    for entry in run_tasks(partial(_judge_row, case, seed), tasks, workers, crashed):
        entries.append(entry)
        tell_stage(f"judged {len(entries)} of {len(tasks)} specimens")
    return sorted(entries, key=lambda entry: entry["row"])


def _judge_row(case: Case, seed: int, task: _Task) -> Entry:
    try:
        specimen = specimen_of(case, task.row)
        judgement = verdict_on(specimen, seed, task.objections)
    except (CaseError, SolveError) as error:
        return _entry(case, task, str(error))
    entry = _entry(case, task) | judgement
    entry["warnings"] += [*task.warnings, *_taken_from_the_case(specimen, task)]
    omitted = list(contents_of(specimen.case).omitted)
    if replaced := _replaced_cells(task):
        what = f"the {' and '.join(replaced)} of {entry['name']}"
        omitted.append(Omission(what, "its traced bead describes the weld instead"))
    entry["omitted"] = as_dicts(omitted)
    return entry


def _entry(case: Case, task: _Task, error: str = "") -> Entry:
    """Return a specimen's entry without a verdict."""
    row = task.row
    return {
        "row": task.number,
        "name": name_of(row, task.number),
        "place": row.place,
        "notes": row.carried,
        "measured": task.as_read.changes
        | {key: raw for key, raw in row.changes.items() if key in _OF_A_TRACING},
        "used": _values_reported(case, task),
        "verdict": None,
        "reasons": [],
        "omitted": [],
        "warnings": task.warnings,
        "error": join("; ", lines(error)),
    }


def _taken_from_the_case(specimen: Specimen, task: _Task) -> Iterator[str]:
    """Warn of each part of the joint that was not measured."""
    if not any(key in task.table_keys for key in (*JOINING_KEYS, *_ALSO_OF_THE_JOINT)):
        yield "The table does not measure the joint, so the case's was used."
    elif contents_of(specimen.case).shape.weld.fillet and "joint.fillet" not in task.table_keys:
        yield "The fillet was not measured, so the case's was used."
    if not any(key in specimen.measured for key in JOINING_KEYS):
        for key in task.row.blanks:
            if key in JOINING_KEYS:
                yield f"{key} is blank, so the case's range was used."


def _rank(entry: Entry) -> tuple[int, list[float]]:
    """Order specimens by verdict and then by margin. If the least margins tie, the next decide."""
    margins = sorted(round(figures["margin"], 9) for figures in entry["results"].values())
    return _WORST_FIRST.index(entry["verdict"]), margins


def _omissions(table: Table, specimens: list[Entry]) -> Iterator[Omission]:
    yield from table.omitted
    for sheet in table.sheets:
        # The first column that is not a key names the specimens, and so it is used.
        for column in sheet.carried[1:]:
            yield unused_column(sheet, column, ONLY_COPIED)
    # A drawing's omissions have already stopped the verdicts on its own specimens.
    for entry in specimens:
        for omission in entry["omitted"]:
            yield Omission(omission["what"], omission["why"])


def _objections_to_the_lot(specimens: list[Entry], omitted: list[Omission]) -> Iterator[str]:
    if unjudged := [entry["name"] for entry in specimens if entry["error"]]:
        yield f"Not judged: {', '.join(unjudged)}."
    yield from (str(omission) for omission in omitted if omission.may_hide_a_defect)
    if not any(any(entry["measured"].values()) for entry in specimens):
        yield "Every cell under a key is blank, so nothing was measured."
