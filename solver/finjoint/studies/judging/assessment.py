"""One tube against its limits, both as it is written and over draws of its uncertain inputs."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from finjoint.case.case import Case, is_bank, is_slow
from finjoint.case.keys import table_of
from finjoint.errors import CaseError, SolveError
from finjoint.results.quantities import OUTCOMES
from finjoint.simulation.result import Result
from finjoint.studies.judging.inputs import UncertainInput, changes_for
from finjoint.studies.judging.limits import Check, Limit, checks_of
from finjoint.studies.judging.sampling import (
    Criteria,
    Sampled,
    Sampler,
    sobol_draws,
    without_uncertainty,
)
from finjoint.studies.outcomes import Outcomes, outcomes_of, what_it_needs

# If none of this many draws fails, the chance of failing is under 5 %, with a confidence of 96 %.
_FEW_DRAWS = 64


@dataclass(frozen=True)
class Assessment:
    case: Case
    limits: Mapping[str, Limit]
    inputs: list[UncertainInput]
    at_inlets: bool = False  # a bank's metal is taken at its inlets, and not at its extremes
    alter: Callable[[Case], Case] | None = None  # applied to the case after each draw
    result: Result | None = None  # a known solve, which is used only for the case that it is of

    @cached_property
    def checks(self) -> list[Check]:
        return checks_of(self.case, self.limits, is_bank(self.case) and not self.at_inlets)

    @property
    def uncertain_keys(self) -> list[str]:
        return [uncertain.key for uncertain in self.inputs]

    @cached_property
    def as_written(self) -> Outcomes:
        outcomes = self._outcomes_of(self.case)
        if undefined := [name for name, value in outcomes.values.items() if value is None]:
            name = undefined[0]
            raise CaseError(f"limits.{name}: this case has no such figure" + what_it_needs(name))
        return outcomes

    @cached_property
    def at_middle_of_ranges(self) -> Case:
        """Ranges are judged in place of the case's own values, so checks of inputs look at this."""
        ranges = [uncertain for uncertain in self.inputs if uncertain.is_range]
        medians = [float(uncertain.quantile(np.array([0.5]))[0]) for uncertain in ranges]
        try:
            return self.case.replace(changes_for(ranges, medians))
        except CaseError:  # Draws that cannot exist are already counted as not passing.
            return self.case

    @property
    def passes(self) -> bool:
        """Whether the tube as it is written meets every limit."""
        return bool(self._criteria.hold(np.array(self.figures_in(self.as_written))).all())

    @property
    def is_slow(self) -> bool:
        outcomes = self.as_written
        return is_slow(outcomes.result.case, self.uncertain_keys, rates_a_bank=outcomes.is_rated)

    def with_changes(self, changes: Mapping[str, object]) -> "Assessment":
        """Return the assessment of a changed case, in which the changed keys are certain."""
        inputs = [
            uncertain
            for uncertain in self.inputs
            if changes.keys().isdisjoint([uncertain.key, table_of(uncertain.key)])
        ]
        return replace(self, case=self.case.replace(changes), inputs=inputs, result=None)

    def altered(self, case: Case) -> Case:
        return self.alter(case) if self.alter else case

    def figures_in(self, outcomes: Outcomes) -> list[float]:
        """Return the figure that each check is made on."""
        figures = []
        for check in self.checks:
            figure = outcomes.values[check.name]
            if figure is None:
                raise SolveError(f"{check.name} is undefined")
            extreme = outcomes.extreme(check.name, check.is_at_coldest)
            figures.append(extreme.value if extreme else figure)
        return figures

    def sample(self, seed: int) -> Sampled:
        if not self.inputs:
            return without_uncertainty(np.array(self.figures_in(self.as_written)), self._criteria)
        quantiles = [uncertain.quantile for uncertain in self.inputs]
        return Sampler(self._figures_at, quantiles, self._criteria, seed, self.is_slow).run()

    def drawn_cases(self) -> Iterator[Case]:
        """Yield a few draws of all the inputs together, for a check that needs no `sample`."""
        if not self.inputs:
            return
        quantiles = [uncertain.quantile for uncertain in self.inputs]
        for draw in sobol_draws(quantiles, _FEW_DRAWS, np.random.default_rng(0)).tolist():
            with suppress(CaseError):  # Draws that cannot exist are already counted as not passing.
                yield self.case.replace(changes_for(self.inputs, draw))

    @property
    def _criteria(self) -> Criteria:
        return Criteria(
            least=np.array([check.least for check in self.checks]),
            most=np.array([check.most for check in self.checks]),
            solver_error=np.array(
                [self.as_written.error_of(check.name, check.is_at_coldest) for check in self.checks]
            ),
        )

    def _outcomes_of(self, case: Case) -> Outcomes:
        case = self.altered(case)
        return outcomes_of(
            case,
            list(self.limits),
            at_both_ends=any(
                check.is_at_coldest != OUTCOMES[check.name].is_of_cold_end for check in self.checks
            ),
            at_inlets=self.at_inlets,
            result=self.result if self.result and self.result.case == case else None,
        )

    def _figures_at(self, draw: list[float]) -> list[float]:
        case = self.case.replace(changes_for(self.inputs, draw))
        return self.figures_in(self._outcomes_of(case))
