"""What the Jacobian of a least-squares fit says about how well the data fix each input."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from finjoint_mesh.arrays import Floats

# An input is confounded with the others if they can give all but this share of its effect.
_LEAST_INDEPENDENCE = 0.03
# The Jacobian comes from differences between solves, so singular values under this share are noise.
_RANK_TOLERANCE = 2e-4
# The fit is poor if the residuals are this many times the measurements' accuracies.
_POOR_FIT = 5


@dataclass(frozen=True)
class Sensitivity:
    """Every array has a row for each measurement, which is divided by its accuracy."""

    keys: list[str]
    jacobian: Floats  # with a column for each of the keys
    residuals: Floats
    jacobian_error: Floats  # what the solver's error could add to any column

    @cached_property
    def _norms(self) -> Floats:
        return np.asarray(np.linalg.norm(self.jacobian, axis=0))

    def _has_effect(self, index: int) -> bool:
        # Nearly all of the solver's error is the same in two neighbouring solves, and cancels.
        return bool(self._norms[index] > 0.01 * np.linalg.norm(self.jacobian_error))

    @property
    def _reduced_chi(self) -> float:
        """The scatter of the residuals as a multiple of the accuracies: √(χ² / (n - p))."""
        freedom = len(self.residuals) - len(self.keys)
        return math.sqrt(self.residuals @ self.residuals / freedom) if freedom else 0.0

    def _independence(self, index: int) -> tuple[float, list[int]]:
        """Regress one input's column on the others.

        Returns the share of its effect that they cannot give, and those that give the rest.
        """
        others = [i for i in range(len(self.keys)) if i != index and self._has_effect(i)]
        columns = self.jacobian[:, others] / self._norms[others]
        column = self.jacobian[:, index] / self._norms[index]
        weights = np.linalg.lstsq(columns, column, rcond=_RANK_TOLERANCE)[0]
        confounders = [i for i, weight in zip(others, weights, strict=True) if abs(weight) > 0.1]
        return float(np.linalg.norm(column - columns @ weights)), confounders

    def standard_errors(self) -> list[float | None]:
        """Return √diag((JᵀJ)⁻¹), with None for an input that the data do not fix at all.

        The errors grow if the residuals scatter more than the accuracies. They never shrink, since
        a few residuals may be small by chance, or because the fit has absorbed a common error.
        """
        scale = max(self._reduced_chi, 1.0)
        errors: list[float | None] = []
        for index, norm in enumerate(self._norms.tolist()):
            independence = self._independence(index)[0] if self._has_effect(index) else 0.0
            errors.append(scale / (norm * independence) if independence > _RANK_TOLERANCE else None)
        return errors

    def shift_from(self, errors: Floats) -> Floats:
        """Return how far each input would move, if the measurements were out by these errors."""
        return np.asarray(np.linalg.lstsq(self.jacobian, errors, rcond=_RANK_TOLERANCE)[0])

    def warnings(self) -> list[str]:
        warnings = []
        already_named: set[int] = set()
        for index, key in enumerate(self.keys):
            if not self._has_effect(index):
                warnings.append(f"The measurements do not depend on {key}, so it is unknown.")
                continue
            independence, confounders = self._independence(index)
            if independence < _LEAST_INDEPENDENCE and index not in already_named:
                already_named.update(confounders)
                names = " and ".join(self.keys[i] for i in sorted([index, *confounders]))
                warnings.append(
                    f"The data cannot tell {names} apart: a change in one is made up for by the "
                    "rest. Measure something else as well, or fit fewer inputs."
                )
        if self._reduced_chi > _POOR_FIT:
            warnings.append(
                f"The model misses the measurements by {self._reduced_chi:.2g} times their "
                "accuracy. Check their units, and that every condition of the tests was read."
            )
        if len(self.residuals) == len(self.keys):
            warnings.append(
                "There are only as many measurements as inputs, so nothing checks the fit, and "
                "the standard errors rest on the assumed accuracies."
            )
        return warnings
