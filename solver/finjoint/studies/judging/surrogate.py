"""A polynomial fitted to some solves, which is cheap enough to evaluate at thousands of draws."""

import numpy as np

from finjoint_mesh.arrays import Floats

# With more inputs than this, the products of pairs of inputs are left out.
_MOST_PAIRED = 8


def polynomial_terms(inputs: Floats) -> Floats:
    """Return (draw, term): 1, three powers of each input, and the products of pairs.

    The cubes follow the steep response to a thin gap or a narrow weld.
    """
    count = inputs.shape[1]
    first, second = np.triu_indices(count if count <= _MOST_PAIRED else 0, 1)
    powers = [inputs**power for power in (1, 2, 3)]
    return np.column_stack([np.ones(len(inputs)), *powers, inputs[:, first] * inputs[:, second]])


class Surrogate:
    """A least-squares fit to the `figures` at some `draws`, for use over a `population` of them."""

    def __init__(self, draws: Floats, figures: Floats, population: Floats) -> None:
        self._centre = population.mean(axis=0)
        self._scale = 2 * population.std(axis=0) + 1e-300
        # The fit is to the differences from one solve, so that a constant figure is fitted exactly.
        self._offset = figures[0]
        differences = figures - self._offset
        self._coefficients = np.linalg.lstsq(self._terms(draws), differences, rcond=1e-6)[0]

    def _terms(self, draws: Floats) -> Floats:
        return polynomial_terms((draws - self._centre) / self._scale)

    def __call__(self, draws: Floats) -> Floats:
        return np.asarray(self._offset + self._terms(draws) @ self._coefficients)

    def shares_of_variance(self, population: Floats) -> Floats:
        """Return (input, figure): total Sobol indices by Jansen's estimator, scaled to add up to 1.

        An input's index is the mean square change in a figure when that input alone is redrawn.
        """
        redrawn = np.random.default_rng(0).permutation(population)
        figures = self(population)
        effects = []
        for column in range(population.shape[1]):
            changed = population.copy()
            changed[:, column] = redrawn[:, column]
            effects.append(((self(changed) - figures) ** 2).mean(axis=0))
        total = np.sum(effects, axis=0)
        # A figure that varies only by round-off has no shares, where SciPy's sobol_indices has.
        is_varied = total > (1e-10 * self._offset) ** 2
        return np.asarray(effects / np.where(is_varied, total, np.inf))
