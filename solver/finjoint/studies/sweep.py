"""Solve a case over a grid of values, or for each row of a table."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any

from finjoint.case.case import Case, model_of, require_case
from finjoint.case.keys import SKIP_KEYS
from finjoint.case.reading import from_text
from finjoint.case.tables.sheet import Row
from finjoint.case.tables.table import TableOptions
from finjoint.errors import OUT_OF_MEMORY, CaseError, SolveError
from finjoint.parsing.arguments import as_flag, as_path
from finjoint.parsing.omissions import as_dicts
from finjoint.results.quantities import OUTCOMES
from finjoint.results.wording import in_units
from finjoint.runtime.files import require_distinct, require_file
from finjoint.runtime.ranks import mpi_ranks
from finjoint.simulation.result import SCALAR_KEYS
from finjoint.simulation.solve import solve
from finjoint.studies.grid import ANALYTIC_KEYS, Axes, Grid
from finjoint.studies.journal import Journal, open_journal
from finjoint.studies.workers import local_workers, run_tasks

type Task = tuple[int, Row]
# A row of the output, and the shapes that its own drawing leaves out.
type Solved = tuple[dict[str, Any], list[dict[str, str]]]

_TEXT_COLUMNS = ("inside_correlation", "outside_correlation", "warnings", "error")


class Rows(list[dict[str, Any]]):
    """A sweep's rows. `omitted` lists what its table and drawings held, but it did not use."""

    def __init__(self, rows: Iterable[dict[str, Any]] = ()) -> None:
        super().__init__(rows)
        self.omitted: list[dict[str, str]] = []


def sweep(
    case: Case,
    vary: Axes | None = None,
    *,
    table: str | os.PathLike[str] | None = None,
    encoding: str | None = None,
    csv: str | os.PathLike[str] | None = None,
    resume: bool = False,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    xlsx: str | os.PathLike[str] | None = None,
    units: str = "si",
    bank: bool = False,
    columns: Mapping[str, str] | None = None,
    sheets: Iterable[str] | None = None,
) -> Rows:
    """One row for each point, in order, with the columns of the sweep's CSV.

    `vary` maps a key to its values, or to a range such as "1 %:100 %:25:log". A row that fails
    has its message under "error". With `csv`, rows are saved as they finish and `resume` goes on
    from them; `xlsx` gets them all at the end. `units="us"` adds columns, and rewords messages.
    With `bank`, each point's whole bank is rated too. `columns` maps the table's own headers to
    keys, and `sheets` names those of a workbook; the list's `omitted` has all that was not used.
    `progress` is told the rows done and their total. Under mpiexec, rank 0 gets the rows
    and the other ranks an empty list.
    """
    require_case(case)
    resume, csv = as_flag("resume", resume), None if csv is None else as_path("csv", csv)
    if progress is not None and not callable(progress):
        raise CaseError("progress: must be a function of the rows done and their total")
    with mpi_ranks() as (is_leader, ranks):
        if not is_leader:
            return Rows()
        options = TableOptions(encoding, columns, sheets)
        grid = Grid({} if vary is None else vary, table, options, units, as_flag("bank", bank))
        if csv is None and resume:
            raise CaseError("resume needs the csv file to go on from.")
        if csv is not None:
            require_distinct(csv, table)
        book = None if xlsx is None else require_workbook(as_path("xlsx", xlsx), csv, table)
        workers = workers_for(case, grid, jobs)
        with nullcontext() if csv is None else open_journal(csv, case, grid, resume) as journal:
            saved = journal.rows() if journal else ()
            rows = Rows(_typed(row, grid) for row in saved if not row["error"])
            rows.omitted = journal.omitted if journal else as_dicts([*grid.omitted, *case._omitted])
            for row, omitted in run_sweep(case, grid, journal, workers, ranks):
                rows.omitted += [own for own in omitted if own not in rows.omitted]
                rows.append(dict.fromkeys(grid.columns) | row)
                if progress:
                    progress(len(rows), grid.size)
    rows.sort(key=lambda row: row["row"])
    if book:
        from finjoint.output.workbook import as_workbook, write_workbook

        write_workbook(book, as_workbook(grid.columns, rows, rows.omitted))
    return rows


def require_workbook(path: Path, csv: Path | None, table: str | os.PathLike[str] | None) -> Path:
    if path.suffix.lower() != ".xlsx" or (csv and csv.resolve() == path.resolve()):
        raise CaseError(f"{path}: a workbook needs a name of its own that ends in .xlsx")
    require_distinct(path, table)
    require_file(path)
    return path


def workers_for(case: Case, grid: Grid, jobs: int | None) -> int:
    are_slow = model_of(case).is_solid or not set(SKIP_KEYS).isdisjoint(grid.keys)
    return local_workers(jobs, grid.size, are_slow or bool(grid.bank_columns))


def run_sweep(
    case: Case, grid: Grid, journal: Journal | None, workers: int, ranks: Any
) -> Iterator[Solved]:
    """The rows that the journal lacks, as they finish, each saved before it is yielded."""
    tasks = (task for task in enumerate(grid, start=1) if not (journal and journal.has(task[0])))
    crashed = partial(_unsolved, error="The worker died twice on this row; it may lack memory.")
    for row, omitted in run_tasks(
        partial(_solve_row, case, grid.bank_columns), tasks, workers, crashed, ranks
    ):
        if grid.table and grid.table.warnings:
            row["warnings"] = " ".join([*grid.table.warnings, row["warnings"]]).strip()
        for column, key in grid.us_columns.items():
            row[column] = None if row.get(key) is None else OUTCOMES[key].shown(row[key], "us")[0]
        row |= {key: in_units(row[key], grid.units) for key in ("warnings", "error")}
        if journal:
            journal.add_omitted(omitted)
            journal.add(row)
        yield row, omitted
    if journal:
        journal.finish()


def _unsolved(task: Task, error: str) -> Solved:
    number, point = task
    error = error.replace("\n", "; ")
    return {**point.carried, **point.changes, "warnings": "", "error": error, "row": number}, []


def _solve_row(case: Case, of_bank: list[str], task: Task) -> Solved:
    point = task[1]
    if point.fault:
        return _unsolved(task, point.fault)
    try:
        varied = case.replace({key: from_text(raw) for key, raw in point.changes.items()})
        result, bank = solve(varied), {}
        if of_bank:
            from finjoint.studies.bank.rating import rate_for

            rating = rate_for(varied, of_bank, result)
            bank = {key: getattr(rating, key) for key in of_bank}
            bank["temperature_margin_K"] = rating.temperature_margin_K
            bank["warnings"] = " ".join(rating.warnings)
    except (CaseError, SolveError) as error:
        return _unsolved(task, str(error))
    except MemoryError:
        return _unsolved(task, OUT_OF_MEMORY)
    row = _unsolved(task, "")[0] | {key: getattr(result, key) for key in SCALAR_KEYS}
    row |= {f"analytic_{key}": result.analytic[key] for key in ANALYTIC_KEYS}
    row["warnings"] = " ".join(result.warnings)
    for key in point.changes:
        with suppress(CaseError):  # a choice or a table has no number
            row[f"{key}_SI"] = varied.value(key)
    return row | bank, [dict(own) for own in result.omitted]


def _typed(saved: dict[str, str], grid: Grid) -> dict[str, Any]:
    """A row read back from the CSV, with numbers as numbers again."""
    row: dict[str, Any] = dict.fromkeys(grid.columns) | saved
    for column in grid.columns[grid.columns.index(grid.keys[-1]) + 1 :]:
        cell = saved.get(column)
        if column in _TEXT_COLUMNS:
            row[column] = cell or (None if "correlation" in column else "")
        elif column == "tolerance_reached":
            row[column] = cell == "True" if cell else None
        else:
            row[column] = (int(cell) if column == "row" else float(cell)) if cell else None
    return row
