"""The figures that a study may limit or seek, whether they are one tube's or its bank's.

In a bank, a metal temperature is that of the hottest place, and not that at the two inlets.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from finjoint.case.case import Case, contents_of, is_bank, model_of
from finjoint.messages import message
from finjoint.results.quantities import BANK_QUANTITIES, OUTCOMES, ErrorBound, Quantity
from finjoint.simulation.notices import MarginAtInlets
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve, solve_for

if TYPE_CHECKING:
    from finjoint.studies.bank.metal import Extreme

MARGIN = "temperature_margin_K"
# Two of a bank's figures are the extremes of these figures of a tube.
_TUBE_FIGURE_OF = {"hottest_tip_C": "tip_temperature_C", "hottest_tube_C": "max_tube_temperature_C"}


@dataclass(frozen=True)
class Outcomes:
    """Some figures of a case, by name. `result` is one tube at the case's two temperatures."""

    result: Result
    values: dict[str, float | None]
    hottest_rows: dict[str, int] = field(default_factory=dict)  # for a bank's metal temperatures
    coldest: dict[str, "Extreme"] = field(default_factory=dict)
    is_rated: bool = False  # whether the whole bank had to be rated

    def error_of(self, name: str) -> float:
        return error_bound(OUTCOMES[name], self.values[name] or 0.0, self.result)


def error_bound(quantity: Quantity, value: float, result: Result) -> float:
    """Return a bound on the solver's error in a figure with this `value`, in the figure's unit."""
    of_a_ratio = 2 * result.heat_rate_error
    match quantity.error:
        case ErrorBound.EXACT:
            return 0.0
        case ErrorBound.TEMPERATURE:
            return result.tip_temperature_error_K
        case ErrorBound.ONE_SOLVE:
            return result.heat_rate_error * abs(value)
        case ErrorBound.TWO_SOLVES:
            return of_a_ratio * abs(value)
        case ErrorBound.LOSS:
            return 2 * of_a_ratio
        case ErrorBound.RESISTANCE:
            shortfall = abs(1 - (result.joint_efficiency or 0))
            return of_a_ratio * abs(value) / max(shortfall, of_a_ratio)
        case ErrorBound.DUTY_LOST:
            bank = contents_of(result.case)
            length = bank.rows * bank.tubes_per_row * result.case.value("tube.length")
            return of_a_ratio * abs(result.heat_rate_W_per_m) * length


def outcomes_of(
    case: Case,
    names: Collection[str],
    *,
    with_coldest: bool = False,
    at_inlets: bool = False,
    result: Result | None = None,
) -> Outcomes:
    """Return the figures with these `names`, rating the bank only if they need it.

    `with_coldest` adds the metal temperatures at a bank's coldest place. With `at_inlets`, and no
    figure of the bank among the `names`, the metal temperatures are those of one tube even in a
    bank. Pass the case's `result` if it is already solved.
    """
    result = result or solve_for(case, names)
    model = model_of(case)
    figures = vars(result) | {"weld_coverage": model.weld_coverage}
    figures["longest_skip_turns"] = model.turns_in_a_skip if has_skip_length(case) else None
    metal_names = []
    if is_bank(case) and not at_inlets and model.driving_difference != 0:
        metal_names = [name for name in names if OUTCOMES[name].is_of_metal]
    if not (metal_names or needs_a_bank(names)):
        return Outcomes(result, {name: figures[name] for name in names})
    from finjoint.studies.bank.metal import is_hottest_at_the_inlets
    from finjoint.studies.bank.rating import rate_for

    if not (needs_a_bank(names) or with_coldest) and is_hottest_at_the_inlets(case, result):
        values = {name: figures[name] for name in names}
        return Outcomes(result, values, hottest_rows=dict.fromkeys(metal_names, 1))
    bank = rate_for(case, names, result, is_coldest_wanted=with_coldest)
    figures |= {name: getattr(bank.rating, name) for name in BANK_QUANTITIES}
    figures["inside_outlet_quality"] = bank.steam_share
    hottest_rows = {}
    for name in names:
        if hottest := bank.hottest.get(_TUBE_FIGURE_OF.get(name, name)):
            figures[name], hottest_rows[name] = hottest.value, hottest.row
    values = {name: figures[name] for name in names}
    return Outcomes(result, values, hottest_rows, bank.coldest, is_rated=True)


def needs_a_bank(names: Collection[str]) -> bool:
    return any(name in BANK_QUANTITIES for name in names)


def has_skip_length(case: Case) -> bool:
    """Whether the longest skip is known, as a value or as a range."""
    contents = contents_of(case)
    return contents.has("joint.skip_length") or "joint.skip_length" in contents.uncertainties


def is_metal_temperature(name: str) -> bool:
    return OUTCOMES[_TUBE_FIGURE_OF.get(name, name)].is_of_metal


def means_a_magnitude(case: Case, name: str, number: float) -> bool:
    """Whether a limit or a target is a positive number for a heat rate that is negative."""
    if not OUTCOMES[name].is_heat or number <= 0:
        return False
    model = model_of(case)
    if model.is_heated_and_cooled:
        return (outcomes_of(case, [name]).values[name] or 0.0) < 0
    return model.driving_difference < 0


def solve_with_warnings(case: Case, name: str, warnings: Sequence[str] = ()) -> Result:
    """Solve in full the case that a search on the figure `name` ended at, adding its `warnings`.

    In a bank, one more warning says where a metal temperature was taken.
    """
    result = solve(case)
    warnings = [*result.warnings, *warnings]
    if is_metal_temperature(name) and is_bank(case):
        outcomes = outcomes_of(case, [name], result=result)
        if name in outcomes.hottest_rows:
            warnings.append(_about_the_hottest_place(outcomes, name))
            if name == MARGIN:
                result = replace(result, temperature_margin_K=outcomes.values[name])
                warnings = [text for text in warnings if not isinstance(text, MarginAtInlets)]
    return replace(result, warnings=tuple(warnings))


def _about_the_hottest_place(outcomes: Outcomes, name: str) -> str:
    figures = "other figures" if name == MARGIN else f"own figures, {name} among them,"
    return message(
        "In a bank {name} is taken at the hottest place, which is in row {row}: {value}. The "
        "tube's {figures} are at the two inlet temperatures.",
        name=name,
        figures=figures,
        row=outcomes.hottest_rows[name],
        value=OUTCOMES[name].amount(outcomes.values[name] or 0.0, "z.1f"),
    )
