"""Named figures of a case, whether they are its tube's or its bank's.

In a bank, a metal temperature is that of the hottest place, and not that at the two inlets.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from finjoint.case.case import Case, is_bank, model_of
from finjoint.results.quantities import BANK_QUANTITIES, OUTCOMES
from finjoint.simulation.notices import AT_THE_INLETS
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve, solve_for

# The bank's own names for two of the extremes.
_HOTTEST = {"hottest_tip_C": "tip_temperature_C", "hottest_tube_C": "max_tube_temperature_C"}


@dataclass(frozen=True)
class Outcomes:
    """`result` is the solve of the case as it is written. `rows` says where a bank is hottest."""

    result: Result
    values: dict[str, float | None]
    rows: dict[str, int] = field(default_factory=dict)
    coldest: dict[str, float] = field(default_factory=dict)
    coldest_rows: dict[str, int] = field(default_factory=dict)
    is_rated: bool = False

    def error_of(self, name: str) -> float:
        """A bound on the solver's error in a figure."""
        quantity, result, value = OUTCOMES[name], self.result, self.values[name] or 0.0
        if quantity.is_exact:
            return 0.0
        if quantity.is_temperature:
            return result.tip_temperature_error_K
        if name == "duty_lost_W":
            keys = "tube.length", "outside.flow.tubes_per_row", "outside.flow.rows"
            value = result.heat_rate_W_per_m * math.prod(map(result.case.value, keys))
        # A ratio of two solves has the error of both.
        is_direct = name.startswith(("heat_rate_W", "U_"))
        error = (1 if is_direct else 2) * result.heat_rate_error
        if name.startswith("equivalent"):
            return error * abs(value) / max(abs(1 - (result.joint_efficiency or 0)), error)
        if name.endswith("_loss"):
            return 2 * error  # a small difference between ratios near 1
        return error * abs(value)


def outcomes_of(
    case: Case, names: Collection[str], coldest: Collection[str] = (), at_inlets: bool = False
) -> Outcomes:
    """`coldest` names those metal temperatures that are also wanted at a bank's coldest place.

    With `at_inlets` they are those of one tube at the case's two temperatures, even in a bank.
    """
    result, model = solve_for(case, names), model_of(case)
    known = vars(result) | {"weld_coverage": model.weld_coverage}
    known["longest_skip_turns"] = model.turns_in_a_skip if has_skip_length(case) else None
    of_metal = [name for name in names if OUTCOMES[name].is_of_metal]
    if at_inlets or not is_bank(case) or model.driving_difference == 0:
        of_metal = []
    if not (of_metal or needs_a_bank(names)):
        return Outcomes(result, {name: known[name] for name in names})
    from finjoint.studies.bank.metal import is_hottest_at_the_inlets
    from finjoint.studies.bank.rating import rate_for

    if not (needs_a_bank(names) or coldest) and is_hottest_at_the_inlets(case, result):
        return Outcomes(result, {name: known[name] for name in names}, dict.fromkeys(of_metal, 1))
    rating = rate_for(case, names, result, is_coldest_wanted=bool(coldest))
    known |= {name: getattr(rating, name) for name in BANK_QUANTITIES}
    known["inside_outlet_quality"] = rating._steam_share
    hottest = {
        name: extreme
        for name in names
        if (extreme := rating._hottest.get(_HOTTEST.get(name, name)))
    }
    return Outcomes(
        result,
        {name: hottest[name].value if name in hottest else known[name] for name in names},
        {name: extreme.row for name, extreme in hottest.items()},
        {name: extreme.value for name, extreme in rating._coldest.items()},
        {name: extreme.row for name, extreme in rating._coldest.items()},
        is_rated=True,
    )


def needs_a_bank(names: Collection[str]) -> bool:
    return not BANK_QUANTITIES.keys().isdisjoint(names)


def has_skip_length(case: Case) -> bool:
    """Whether the longest skip is known, as a value or as a range."""
    return any(
        key in case._values for key in ("joint.skip_length", "uncertainty.joint.skip_length")
    )


def is_about_metal(name: str) -> bool:
    return OUTCOMES[name].is_of_metal or name in _HOTTEST


def means_its_size(case: Case, name: str, number: float) -> bool:
    """Whether a limit or a target is a positive number for a heat that the tubes give off."""
    return OUTCOMES[name].is_heat and number > 0 > model_of(case).driving_difference


def solve_with_notes(case: Case, name: str, notes: Sequence[str]) -> Result:
    """The answer of a search on `name`. In a bank it says where a metal temperature was taken."""
    result = solve(case)
    if is_about_metal(name) and is_bank(case) and (found := outcomes_of(case, [name])).rows:
        value = f"{found.values[name]:z.1f} {OUTCOMES[name].unit}"
        where = (
            f"In a bank {name} is taken at the hottest place, which is in row {found.rows[name]}: "
            f"{value}. The tube's other figures are at the two inlet temperatures."
        )
        notes = [*notes, where]
        if name == "temperature_margin_K":
            warnings = tuple(text for text in result.warnings if text != AT_THE_INLETS)
            result = replace(result, temperature_margin_K=found.values[name], warnings=warnings)
    return replace(result, warnings=(*result.warnings, *notes))
