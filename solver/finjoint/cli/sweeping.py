"""The sweep command."""

from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import click

from finjoint.cli.common import (
    PATH,
    case_options,
    note,
    pairs,
    progress_of,
    read_case,
    table_options,
    units_option,
)
from finjoint.errors import CaseError

if TYPE_CHECKING:
    from finjoint.studies.grid import Grid
    from finjoint.studies.journal import Journal


@click.command()
@click.option(
    "--vary", multiple=True, metavar="KEY=VALUES", help="A,B,C or START:STOP:COUNT[:log]."
)
@click.option(
    "--table", type=PATH, metavar="FILE", help='CSV or .xlsx, headed as in "joint.gap [mm]".'
)
@table_options
@click.option("--csv", type=PATH, metavar="FILE", help="Where the rows go, as they are solved.")
@click.option("--xlsx", type=PATH, metavar="FILE", help="A workbook of the rows, at the end.")
@click.option("--bank", is_flag=True, help="Rate each point's whole bank too.")
@click.option("--jobs", type=int, metavar="N", help="Worker processes [as many as pay off].")
@click.option("--resume", is_flag=True, help="Finish an interrupted sweep.")
@click.option("--plot", type=PATH, metavar="FILE", help="Plot to a .png, .svg or .pdf file.")
@click.option("--x", metavar="KEY", help="The plot's key [the one with most values].")
@click.option("--y", metavar="RESULT", help="The plot's result [the heat rate, or the duty].")
@case_options
@units_option
def sweep(
    path: Path,
    settings: tuple[str, ...],
    vary: tuple[str, ...],
    table: Path | None,
    encoding: str | None,
    columns: tuple[str, ...],
    sheets: tuple[str, ...],
    csv: Path | None,
    xlsx: Path | None,
    units: str,
    bank: bool,
    jobs: int | None,
    resume: bool,
    plot: Path | None,
    x: str | None,
    y: str | None,
) -> None:
    """Solve a grid of cases, or a table of them."""
    from finjoint.case.tables.mapping import columns_from_text
    from finjoint.case.tables.table import TableOptions
    from finjoint.runtime.files import require_distinct
    from finjoint.runtime.ranks import mpi_ranks
    from finjoint.studies.grid import Grid
    from finjoint.studies.journal import open_journal
    from finjoint.studies.sweep import require_workbook, run_sweep, workers_for

    csv, xlsx = _outputs(csv, xlsx)
    with mpi_ranks() as (is_leader, ranks):
        if not is_leader:
            return
        case = read_case(path, settings)
        options = TableOptions(encoding, columns_from_text(columns), sheets)
        grid = Grid(pairs("--vary", vary), table, options, units, bank)
        require_distinct(csv, path, table)
        if xlsx:
            require_workbook(xlsx, csv, table)
        if plot and plot.resolve() == csv.resolve():
            raise CaseError(f"{plot}: is named for both the plot and the rows")
        plotted, workers = _plot_keys(grid, plot, x, y), workers_for(case, grid, jobs)
        with open_journal(csv, case, grid, resume) as journal:
            # These come before the work, so that a mistake in the table costs no time.
            told = journal.omitted
            for warning in grid.table.warnings if grid.table else ():
                note(f"Warning: {warning}")
            _tell_of(told)
            try:
                with progress_of(grid.size, journal.saved) as advance:
                    for _ in run_sweep(case, grid, journal, workers, ranks):
                        advance()
            except BaseException:
                note(f"Stopped with {journal.saved} of {grid.size} rows saved; --resume goes on.")
                raise
    _tell_of(journal.omitted[len(told) :])
    _report(journal, grid.size)
    if xlsx:
        from finjoint.output.workbook import as_workbook, write_workbook

        write_workbook(xlsx, as_workbook(journal.columns, journal.rows(), journal.omitted))
        print(f"Wrote {xlsx}")
    if plot and journal.failures < grid.size:
        _write_plot(journal, grid, plot, *plotted)
    raise click.exceptions.Exit(1 if journal.failures else 0)


def _outputs(csv: Path | None, xlsx: Path | None) -> tuple[Path, Path | None]:
    """A workbook cannot be added to row by row, so its rows are first saved beside it."""
    if csv and not xlsx and csv.suffix.lower() == ".xlsx":
        csv, xlsx = None, csv
    if csv:
        return csv, xlsx
    if xlsx:
        return xlsx.with_name(xlsx.name + ".csv"), xlsx
    raise click.UsageError("Say where the rows go, with --csv FILE or --xlsx FILE.")


def _tell_of(omitted: list[dict[str, str]]) -> None:
    from finjoint.output.summary import omissions

    for line in omissions({"omitted": omitted}):
        note(line)


def _report(journal: "Journal", size: int) -> None:
    print(f"Wrote {size} rows to {journal.path}")
    if warned := sum(bool(row["warnings"]) for row in journal.rows()):
        note(f"Rows with warnings: {warned}; see the warnings column.")
    if journal.failures:
        note(f"Rows that failed: {journal.failures}; see the error column.")
        for row in islice((row for row in journal.rows() if row["error"]), 5):
            note(f"  row {row['row']}: {row['error']}")


def _plot_keys(grid: "Grid", plot: Path | None, x: str | None, y: str | None) -> tuple[str, str]:
    from finjoint.case.keys import known_key
    from finjoint.results.quantities import BANK_QUANTITIES, QUANTITIES, result_key
    from finjoint.runtime.files import require_file

    if plot is None and (x or y):
        raise CaseError("--x and --y choose what --plot FILE shows; give that too")
    if plot is not None:
        if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise CaseError(f"{plot}: a plot must end in .png, .svg or .pdf")
        require_file(plot)
    key = known_key(x) if x else max(grid.keys, key=lambda key: len(grid.axes.get(key, ())))
    if key not in grid.keys:
        raise CaseError(f"--x {key}: is not varied; the sweep varies {', '.join(grid.keys)}")
    result = result_key(
        y or ("duty_W" if grid.bank_columns else "heat_rate_W_per_m"), QUANTITIES | BANK_QUANTITIES
    )
    if result not in grid.columns:
        raise CaseError(f"--y {result}: is a result of the whole bank; add --bank")
    return key, result


def _write_plot(journal: "Journal", grid: "Grid", path: Path, x: str, y: str) -> None:
    from finjoint.output.curves import plot_sweep
    from finjoint.output.style import as_picture
    from finjoint.runtime.ownership import PICTURE, write_marked

    others = [key for key in grid.keys if key != x]
    figure = plot_sweep(journal.rows(), x, y, others, grid.table is None, grid.units)
    picture = as_picture(figure, path.suffix.lower().removeprefix("."))
    write_marked({path: picture}, PICTURE)
    print(f"Wrote {path}")
