"""One result as a function of one input."""

import math
from functools import cache

from finjoint.answer.quantities import BANK_QUANTITIES
from finjoint.case.case import Case
from finjoint.case.values.kinds import Measure
from finjoint.errors import CaseError
from finjoint.simulation.solve import prepare
from finjoint.studies.outcomes import outcomes_of


class Response:
    """The input is in SI."""

    def __init__(self, case: Case, key: str, measure: Measure, name: str) -> None:
        self.case, self.key, self.measure, self.name = case, key, measure, name
        self.refusal: CaseError | None = None
        self._solved = cache(lambda value: outcomes_of(self.case_at(value), [name]))

    def case_at(self, value: float) -> Case:
        return self.case.replace({self.key: self.measure.write(float(value))})

    def is_valid(self, value: float) -> bool:
        try:
            prepare(self.case_at(value))
        except CaseError as error:
            self.refusal = self.refusal or error
            return False
        return True

    def __call__(self, value: float) -> float:
        outcome = self._solved(value)[0][self.name]
        if outcome is None and self.name == "temperature_margin_K":
            raise CaseError("temperature_margin_K: needs fin.temperature_limit in the case")
        return math.nan if outcome is None else float(outcome)

    @property
    def _tube_length(self) -> float:
        keys = "tube.length", "outside.flow.tubes_per_row", "outside.flow.rows"
        return math.prod(map(self.case.value, keys))

    def error_at(self, value: float) -> float:
        """A bound on the solver's error in the result."""
        result = self._solved(value)[1]
        if self.name in BANK_QUANTITIES and self.name.endswith("_W"):
            duty = (
                result.heat_rate_W_per_m * self._tube_length if "lost" in self.name else self(value)
            )
            return 2 * result.heat_rate_error * abs(duty)
        if self.name.endswith(("_C", "_K")):
            return result.tip_temperature_error_K
        # A ratio of two solves has the error of both.
        is_direct = self.name.startswith(("heat_rate_W", "U_"))
        error = (1 if is_direct else 2) * result.heat_rate_error
        if self.name.startswith("equivalent"):
            return error * abs(self(value)) / max(abs(1 - (result.joint_efficiency or 0)), error)
        if self.name.endswith("_loss"):
            return 2 * error  # a small difference between ratios near 1
        return error * abs(self(value))
