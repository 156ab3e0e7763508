"""A polynomial fitted to some solves, which is cheap enough to sample densely."""

from dataclasses import dataclass

import numpy as np

from finjoint_mesh.arrays import Floats

_MOST_PAIRED = 8  # with more inputs than this, the products of pairs are left out


def terms(inputs: Floats) -> Floats:
    """From (draw, input), each scaled to about ±1. Cubes follow a gap's or a weld's steep end."""
    count = inputs.shape[1]
    first, second = np.triu_indices(count if count <= _MOST_PAIRED else 0, 1)
    powers = [inputs**power for power in (1, 2, 3)]
    return np.column_stack([np.ones(len(inputs)), *powers, inputs[:, first] * inputs[:, second]])


@dataclass(frozen=True)
class Surrogate:
    centre: Floats
    scale: Floats
    level: Floats
    coefficients: Floats

    @classmethod
    def fitted(cls, inputs: Floats, outcomes: Floats, population: Floats) -> "Surrogate":
        centre, scale = population.mean(axis=0), 2 * population.std(axis=0) + 1e-300
        # Measured from one solve, a result that never changes is fitted exactly.
        level = outcomes[0]
        coefficients = np.linalg.lstsq(terms((inputs - centre) / scale), outcomes - level, 1e-6)[0]
        return cls(centre, scale, level, coefficients)

    def __call__(self, inputs: Floats) -> Floats:
        return np.asarray(
            self.level + terms((inputs - self.centre) / self.scale) @ self.coefficients
        )

    def shares_of_variance(self, population: Floats) -> Floats:
        """(input, outcome): Jansen's total effects, scaled to add up to 1."""
        others, effects = np.random.default_rng(0).permutation(population), []
        for column in range(population.shape[1]):
            changed = population.copy()
            changed[:, column] = others[:, column]
            effects.append(((self(changed) - self(population)) ** 2).mean(axis=0))
        total = np.sum(effects, axis=0)
        is_varied = total > (1e-10 * self.level) ** 2
        return np.asarray(np.where(is_varied, effects / np.where(is_varied, total, 1), 0.0))
