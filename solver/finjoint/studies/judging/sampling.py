"""The chance that all limits hold, from solves at quasi-random draws.

A polynomial is fitted to a first set of solves and sampled densely. Fresh solves then correct each
statistic by the difference between themselves and the polynomial, so that the answer rests on
solves and not on the fit. Where solves are slow, the fresh ones only measure the fit's error.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.stats import qmc

from finjoint.case.case import Case
from finjoint.errors import CaseError, SolveError
from finjoint.studies.judging.inputs import Uncertain
from finjoint.studies.judging.limits import Limit
from finjoint.studies.judging.surrogate import Surrogate, terms
from finjoint.studies.outcomes import outcomes_of
from finjoint_mesh.arrays import Floats

_AIM, _DENSE = 0.02, 2**14
# How many fresh solves there are in all, after each round.
_ROUNDS, _SLOW_ROUNDS = (32, 128, 256, 512, 1024), (8,)
_STATISTICS: dict[str, Callable[[Floats], Floats]] = {
    "mean": lambda values: values.mean(axis=0),
    "standard_deviation": lambda values: values.std(axis=0),
    "low": lambda values: np.percentile(values, 5, axis=0),
    "high": lambda values: np.percentile(values, 95, axis=0),
}


class Sampler:
    def __init__(
        self, case: Case, inputs: list[Uncertain], limits: Mapping[str, Limit], seed: int
    ) -> None:
        self.case, self.inputs, self.names, self.seed = case, inputs, list(limits), seed
        self.least, self.most = np.array([limit.widened() for limit in limits.values()]).T
        self.solves, self.faults = 0, Counter[str]()
        self.examples: dict[str, str] = {}

    def _draws(self, count: int, stream: int) -> Floats:
        sequence = qmc.Sobol(len(self.inputs), rng=np.random.default_rng([self.seed, stream]))
        chances = sequence.random_base2(math.ceil(math.log2(count)))[:count]
        return np.column_stack([own.quantile(chances[:, i]) for i, own in enumerate(self.inputs)])

    def _solved(self, draws: Floats) -> Floats:
        """(draw, outcome), with NaN for a draw that gives none."""
        return np.array([self._solve(draw) for draw in draws.tolist()], dtype=float)

    def _solve(self, draw: list[float]) -> list[float | None]:
        changes: dict[str, object] = {}
        for own, value in zip(self.inputs, draw, strict=True):
            changes |= own.change(value)
        self.solves += 1
        try:
            outcomes = outcomes_of(self.case.replace(changes), self.names)[0]
            if undefined := [name for name, value in outcomes.items() if value is None]:
                raise SolveError(f"{undefined[0]} is undefined")
        except (CaseError, SolveError) as error:
            kind = "impossible_draws" if isinstance(error, CaseError) else "failed_draws"
            self.faults[kind] += 1
            self.examples.setdefault(kind, str(error).splitlines()[0])
            return [math.nan] * len(self.names)
        return list(outcomes.values())

    def _holds(self, outcomes: Floats, slack: Floats | float = 0.0) -> Any:
        return (outcomes >= self.least - slack) & (outcomes <= self.most + slack)

    def _share_passing(self, outcomes: Floats, slack: Floats | float = 0.0) -> float:
        return float(self._holds(outcomes, slack).all(axis=1).mean())

    def _fit(self, population: Floats, is_slow: bool) -> Surrogate:
        unknowns = terms(population[:1]).shape[1]
        draws = self._draws(unknowns + (6 if is_slow else 24), 1)
        outcomes = self._solved(draws)
        is_solved = ~np.isnan(outcomes).any(axis=1)
        if is_solved.mean() < 0.5:
            raise CaseError(
                "uncertainty: over half of the draws give no answer. One of them: "
                + next(iter(self.examples.values()))
            )
        return Surrogate.fitted(draws[is_solved], outcomes[is_solved], population)

    def run(self, is_slow: bool) -> dict[str, Any]:
        population = self._draws(_DENSE, 0)
        surrogate = self._fit(population, is_slow)
        dense, fresh = surrogate(population), np.empty((0, len(self.names)))
        for count in _SLOW_ROUNDS if is_slow else _ROUNDS:
            draws = self._draws(count, 2)
            fresh = np.vstack([fresh, self._solved(draws[len(fresh) :])])
            fitted, is_solved = surrogate(draws), ~np.isnan(fresh).any(axis=1)
            if not is_solved.any():
                raise SolveError(
                    f"No fresh draw gave an answer: {next(iter(self.examples.values()))}"
                )
            misfit = np.abs(fresh - fitted)[is_solved]
            chance, error = self._chance(dense, fresh, fitted, misfit.max(axis=0), is_slow)
            if error <= _AIM:
                break
        statistics = {
            name: of(dense) + (0 if is_slow else of(fresh[is_solved]) - of(fitted[is_solved]))
            for name, of in _STATISTICS.items()
        }
        each = self._holds(dense).mean(axis=0)
        if not is_slow:
            each += self._holds(fresh).mean(axis=0) - self._holds(fitted).mean(axis=0)
        statistics |= {"pass_probability": np.clip(each, 0, 1), "fit_error": misfit.max(axis=0)}
        shares = surrogate.shares_of_variance(population)
        return {
            "pass_probability": min(max(chance, 0.0), 1.0),
            "sampling_error": error,
            "results": {
                name: {key: float(values[i]) for key, values in statistics.items()}
                for i, name in enumerate(self.names)
            },
            "drivers": {
                name: {own.name: float(shares[j, i]) for j, own in enumerate(self.inputs)}
                for i, name in enumerate(self.names)
            },
        }

    def _chance(
        self, dense: Floats, fresh: Floats, fitted: Floats, misfit: Floats, is_slow: bool
    ) -> tuple[float, float]:
        """The chance of passing, and about two standard errors of it."""
        chance, faults = self._share_passing(dense), self.faults.total()
        if is_slow:
            doubt = max(abs(self._share_passing(dense, side * misfit) - chance) for side in (-1, 1))
            chance *= 1 - faults / self.solves
            return chance, doubt + 2 * math.sqrt(faults) / self.solves + _DENSE**-0.5
        if not faults and self._share_passing(dense, 3 * misfit) == self._share_passing(
            dense, -3 * misfit
        ):
            return chance, _DENSE**-0.5  # no draw comes near a limit
        differences = self._holds(fresh).all(axis=1).astype(int) - self._holds(fitted).all(axis=1)
        error = 2 * math.sqrt(np.count_nonzero(differences) + 1) / len(differences)
        return chance + float(differences.mean()), error
