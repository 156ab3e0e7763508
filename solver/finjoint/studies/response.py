"""One result as a function of one input."""

import math
from functools import cache

from finjoint.case.case import Case, is_bank
from finjoint.errors import CaseError, SolveError
from finjoint.parsing.kinds import Measure
from finjoint.simulation.solve import prepare
from finjoint.studies.outcomes import outcomes_of

_ROUND_OFF = 1e-7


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

    def is_defined(self, value: float) -> bool:
        """A tube that can exist may still be one of a bank that cannot be rated."""
        try:
            self._solved(value)
        except (CaseError, SolveError) as error:
            if not is_bank(self.case):
                raise
            self.refusal = self.refusal or CaseError(str(error))
            return False
        return not math.isnan(self(value))

    def __call__(self, value: float) -> float:
        """NaN where the result is undefined."""
        outcome = self._solved(value).values[self.name]
        if outcome is None and self.name == "temperature_margin_K":
            raise CaseError("temperature_margin_K: needs fin.temperature_limit in the case")
        return math.nan if outcome is None else float(outcome)

    def error_at(self, value: float) -> float:
        """A bound on the solver's error in the result, which is never quite 0."""
        outcomes = self._solved(value)
        return max(outcomes.error_of(self.name), _ROUND_OFF * abs(self(value)))
