"""The fit command."""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from finjoint.cli.common import (
    PATH,
    case_options,
    pairs,
    read_case,
    result_options,
    show_result,
    table_options,
)
from finjoint.errors import CaseError
from finjoint.results.reportable import figures_of

if TYPE_CHECKING:
    from finjoint.output.study_report import StudyReport
    from finjoint.studies.fitting.fit import Fit


@click.command()
@click.option("--table", type=PATH, required=True, metavar="FILE", help="A row for each test.")
@click.option(
    "--vary", multiple=True, required=True, metavar="KEY[=LOW:HIGH]", help="An input to fit."
)
@click.option(
    "--accuracy",
    multiple=True,
    metavar="RESULT=VALUE",
    help="How well a column was measured [1 K, or 1 %].",
)
@table_options
@case_options
@result_options
def fit(
    path: Path,
    settings: tuple[str, ...],
    table: Path,
    vary: tuple[str, ...],
    accuracy: tuple[str, ...],
    encoding: str | None,
    columns: tuple[str, ...],
    sheets: tuple[str, ...],
    as_json: bool,
    out: Path | None,
    units: str,
) -> None:
    """Fit inputs to a table of measurements."""
    case = read_case(path, settings, out)
    bounds: dict[str, list[str] | None] = {}
    for text in vary:
        key, _, ends = text.partition("=")
        if key in bounds:
            raise CaseError("--vary: names a key twice")
        bounds[key] = ends.split(":") if ends else None
    from finjoint.case.tables.mapping import columns_from_text
    from finjoint.studies.fitting.fit import fit as search

    best = search(
        case,
        table,
        bounds,
        accuracy=pairs("--accuracy", accuracy),
        encoding=encoding,
        columns=columns_from_text(columns),
        sheets=sheets,
    )
    answer = _describe(best, units)
    if not as_json:
        print(answer, end="\n\nThe case with these values:\n")
    study = _fit_report(best, answer, units) if out else None
    result = replace(best.result, omitted=best.omitted)
    show_result(result, figures_of(best) if as_json else None, units, out, path.name, study)


def _describe(best: "Fit", units: str) -> str:
    """The fitted values with their standard errors, the size of the residuals, and any warnings."""
    from finjoint.case.keys import measure_of
    from finjoint.output.inputs import change_in_input, input_in_units
    from finjoint.output.summary import wrapped
    from finjoint.results.quantities import quantity_measured_by
    from finjoint.results.units import in_units

    lines = []
    for key, estimate in best.fitted.items():
        measure = measure_of(key)
        assert measure is not None
        value, unit = input_in_units(measure, estimate["value"], units)
        error = estimate["standard_error"]
        spread = "?" if error is None else f"{change_in_input(measure, error, units):.2g}"
        lines.append(f"{key} = {value:.5g} ± {spread} {unit}".strip())
    lines.append("Each ± is one standard error. It leaves out any error common to all the tests.")
    lines.append("The model less the measurements, root mean square:")
    for name in dict.fromkeys(row["quantity"] for row in best.residuals):
        residuals = [row["residual"] for row in best.residuals if row["quantity"] == name]
        root_mean_square = math.hypot(*residuals) / math.sqrt(len(residuals))
        size, unit = quantity_measured_by(name).shown_difference(root_mean_square, units)
        lines.append(f"  {name}: {size:.2g} {unit}".rstrip())
    lines += [wrapped(f"Warning: {in_units(text, units)}") for text in best.warnings]
    return "\n".join(lines)


def _fit_report(best: "Fit", answer: str, units: str) -> "StudyReport":
    from finjoint.output.study_report import StudyReport
    from finjoint.output.style import as_png
    from finjoint.runtime.files import csv_text

    rows = [list(best.residuals[0]), *(list(row.values()) for row in best.residuals)]
    picture = as_png(best.plot_residuals(units))
    files = {"residuals.csv": csv_text(rows).encode(), "residuals.png": picture}
    return StudyReport(
        question=f"Which values of {' and '.join(best.fitted)} best explain the measurements?",
        answer=answer,
        subject="The tube with these values",
        keys=figures_of(best),
        files=files,
        pictures={"Residuals of the fit": picture},
    )
