"""A tube's limited figures, as it is written and over the draws of its uncertain inputs."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from finjoint.case.case import Case, is_bank, model_of
from finjoint.case.keys import SKIP_KEYS
from finjoint.errors import CaseError, SolveError
from finjoint.studies.judging.inputs import Uncertain
from finjoint.studies.judging.limits import Limit, checks_of
from finjoint.studies.judging.sampling import Ranges, Sampled, Sampler, without_uncertainty
from finjoint.studies.outcomes import Outcomes, outcomes_of


class Trial:
    """`altered` is applied to the case after each draw. See `outcomes_of` for `at_inlets`."""

    def __init__(
        self,
        case: Case,
        limits: Mapping[str, Limit],
        inputs: list[Uncertain],
        at_inlets: bool = False,
        altered: Callable[[Case], Case] = lambda case: case,
    ) -> None:
        self.case, self.limits, self.inputs = case, limits, inputs
        self.at_inlets, self.altered = at_inlets, altered
        self.checks = checks_of(case, limits, is_bank(case) and not at_inlets)

    @cached_property
    def as_written(self) -> Outcomes:
        outcomes = self._outcomes_of(self.case)
        if undefined := [name for name, value in outcomes.values.items() if value is None]:
            raise CaseError(f"limits.{undefined[0]}: this case has no such figure")
        return outcomes

    def figures_of(self, outcomes: Outcomes) -> list[float]:
        """One for each check."""
        figures = []
        for name, _, _, is_coldest in self.checks:
            value = outcomes.values[name]
            if value is None:
                raise SolveError(f"{name} is undefined")
            figures.append(outcomes.coldest.get(name, value) if is_coldest else value)
        return figures

    @cached_property
    def ranges(self) -> Ranges:
        errors = [self.as_written.error_of(check.name) for check in self.checks]
        least, most = np.array([(check.least, check.most) for check in self.checks]).T
        return Ranges(least, most, np.array(errors))

    @property
    def passes_as_written(self) -> bool:
        return bool(self.ranges.hold(np.array(self.figures_of(self.as_written))).all())

    @property
    def is_slow(self) -> bool:
        """Whether a draw takes a whole bank, or a solve in 3D."""
        may_have_skips = any(own.name in SKIP_KEYS for own in self.inputs)
        is_solid = model_of(self.as_written.result.case).is_solid
        return self.as_written.is_rated or is_solid or may_have_skips

    def sampled(self, seed: int) -> Sampled:
        if not self.inputs:
            return without_uncertainty(np.array(self.figures_of(self.as_written)), self.ranges)
        quantiles = [own.quantile for own in self.inputs]
        return Sampler(self._figures_at, quantiles, self.ranges, seed).run(self.is_slow)

    def _outcomes_of(self, case: Case) -> Outcomes:
        coldest = [check.name for check in self.checks if check.is_coldest]
        return outcomes_of(self.altered(case), list(self.limits), coldest, self.at_inlets)

    def _figures_at(self, draw: list[float]) -> list[float]:
        changes: dict[str, object] = {}
        for own, value in zip(self.inputs, draw, strict=True):
            changes |= own.change(value)
        return self.figures_of(self._outcomes_of(self.case.replace(changes)))
