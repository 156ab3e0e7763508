"""Commands that search: find and optimise."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from finjoint.cli.common import case_options, pairs, read_case, result_options, show
from finjoint.errors import CaseError

if TYPE_CHECKING:
    from finjoint.studies.find import Found


@click.command()
@click.option("--vary", multiple=True, required=True, metavar="KEY", help="The input to find.")
@click.option(
    "--target",
    multiple=True,
    required=True,
    metavar="RESULT=VALUE",
    help="Such as relative_fin_heat_rate=0.95.",
)
@click.option("--between", nargs=2, metavar="A B", help="Search only this range.")
@case_options
@result_options
def find(
    path: Path,
    settings: tuple[str, ...],
    vary: tuple[str, ...],
    target: tuple[str, ...],
    between: tuple[str, str] | None,
    as_json: bool,
    out: Path | None,
    units: str,
) -> None:
    """Find the input that gives a target result."""
    if len(vary) > 1 or len(target) > 1:
        raise CaseError("find takes one --vary and one --target")
    [(name, value)] = pairs("--target", target).items()
    case = read_case(path, settings, out)
    from finjoint.studies.find import find as search

    found = search(case, vary[0], name, value, between)
    from finjoint.output.extras import Extras

    answer = _describe(found, name, units)
    if not as_json:
        print(answer, end="\n\n")
    question = f"What {found.key} gives {name} = {value}?"
    extras = Extras(question, answer, "The tube with that value", keys=found.to_dict())
    show(found.result, found.to_dict() if as_json else None, units, out, path.name, extras)


def _describe(found: "Found", target: str, units: str) -> str:
    from finjoint.case.geometry import FEET, seat_length
    from finjoint.case.keys import measure_of
    from finjoint.results.quantities import BANK_QUANTITIES, OUTCOMES, input_unit, result_key
    from finjoint.results.wording import in_units

    measure, name = measure_of(found.key), result_key(target, OUTCOMES)
    if measure is None:
        return f"{found.key} = {found.value}"
    unit = input_unit(measure, units)
    value = measure.from_si(found.value, unit)

    def span(change: float) -> str:
        return f"{abs(measure.from_si(found.value + change, unit) - value):.2g} {unit}".strip()

    text = f"{found.key} = {value:.5g} {unit}".strip()
    if found.key == "joint.penetration":
        whole = "foot" if found.result.case._values.get("joint.kind") in FEET else "thickness"
        text += (
            f", {100 * found.value / seat_length(found.result.case._values):.4g} % of the {whole}"
        )
    if name in BANK_QUANTITIES or name not in vars(found.result):
        return f"{text}\nThe solver's error moves this by at most {span(found.uncertainty)}."
    is_temperature = name.endswith(("_C", "_K"))
    step = 1.0 if is_temperature else 0.01 * getattr(found.result, name)
    return (
        f"{text}\nThe solver's error moves this by at most {span(found.uncertainty)}.\n"
        f"A change of {in_units('1 K', units) if is_temperature else '1 %'} in the target "
        f"moves it by about {span(found.sensitivity * step)}."
    )


@click.command()
@click.option("--metal", metavar="AMOUNT", help='Most heat from "600 cm3/m" or "4 kg/m".')
@click.option("--duty", metavar="HEAT", help='Least metal for a heat rate, such as "20 kW/m".')
@click.option("--min-thickness", metavar="LENGTH", help="The thinnest fin allowed.")
@click.option("--max-height", metavar="LENGTH", help="The tallest fin allowed.")
@case_options
@result_options
def optimise(
    path: Path,
    settings: tuple[str, ...],
    as_json: bool,
    out: Path | None,
    units: str,
    **goal: str | None,
) -> None:
    """Find the best fin height and thickness."""
    case = read_case(path, settings, out)
    from finjoint.output.extras import Extras
    from finjoint.results.quantities import LENGTH, QUANTITIES
    from finjoint.studies.optimise import optimise as search

    best = search(case, **goal)
    lines = [
        "{} = {:.4g} {}".format(label, *quantity.shown(value, units))
        for label, quantity, value in (
            ("fin.height", LENGTH, 1e3 * best.height_m),
            ("fin.thickness", LENGTH, 1e3 * best.thickness_m),
            ("fin metal", QUANTITIES["fin_volume_m3_per_m"], best.result.fin_volume_m3_per_m),
        )
    ]
    if best.limited_by:
        lines.append(f"Limited by {best.limited_by}.")
    if not as_json:
        print(*lines, "", sep="\n")
    question = f"Which fin gives the most heat from {goal['metal'] or 'the same amount'} of metal?"
    if goal["duty"]:
        question = f"Which fin gives {goal['duty']} with the least metal?"
    extras = Extras(question, "\n".join(lines), "The tube with that fin", keys=best.to_dict())
    show(best.result, best.to_dict() if as_json else None, units, out, path.name, extras)
