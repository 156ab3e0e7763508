"""The chance that some figures all meet their limits, from solves at quasi-random draws.

A polynomial surrogate is fitted to a first set of solves, and evaluated on a large population of
draws. It is then tested on fresh draws, and on those where it is most likely to mislead. That gives
three estimates of the chance, of which the one with the least error is taken:

1. the surrogate's own, with an error from its worst misfit;
2. the surrogate's, corrected by its mistakes on the fresh draws (a control variate);
3. the share of the fresh draws that pass (plain Monte Carlo).

Fresh draws are added until that error is small enough. Arrays of figures are (draw, figure).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import beta, gamma, qmc

from finjoint.errors import CaseError, SolveError
from finjoint.messages import lines
from finjoint.studies.judging.surrogate import Surrogate, polynomial_terms
from finjoint_mesh.arrays import Floats

# A chance of at least ACCEPT accepts a tube, and one of at most REJECT rejects it.
ACCEPT, REJECT = 0.95, 0.05
# Solving stops at the first of these errors, or at the second if the verdict still hangs on it.
_TARGET_ERROR, _FINEST_ERROR = 0.02, 0.01
_POPULATION = 2**14
# This is two standard errors of a chance of one half that is counted on the whole population.
_POPULATION_ERROR = _POPULATION**-0.5
# The number of fresh draws that have been solved after each round.
_ROUNDS = (32, 192, 256, 384, 512, 1024)
_SLOW_ROUNDS = (8, 32, 64, 128)
# The surrogate is taken to be out by at most this many times the worst misfit that was seen.
_MISFIT_FACTOR = 3
# The surrogate is tested in both tails of each input, and at these quantiles of the margin to the
# limits, which lie just beyond those that decide a verdict.
_INPUT_QUANTILES = (0.01, 0.99)
_MARGIN_QUANTILES = (0.01, 0.04, 0.96)
# Each use of draws has a Sobol sequence of its own, so that no test repeats a fitted point.
_FOR_POPULATION, _FOR_FIT, _FOR_TEST = range(3)


class Chance(NamedTuple):
    value: float
    error: float  # the true chance lies within this, with a confidence of about 95 %
    is_from_surrogate: bool = False

    @property
    def least(self) -> float:
        return self.value - self.error

    @property
    def most(self) -> float:
        return self.value + self.error

    @property
    def straddles_a_threshold(self) -> bool:
        """Whether the error reaches across the threshold of a verdict."""
        return any(abs(self.value - threshold) < self.error for threshold in (ACCEPT, REJECT))


class Criteria(NamedTuple):
    """What each figure must lie between, and a bound on the solver's error in it."""

    least: Floats
    most: Floats
    solver_error: Floats

    def hold(self, figures: Floats, slack: Floats | float = 0.0) -> Any:
        """Whether each figure passes, with its limits widened by `slack`. NaN never does."""
        return (figures >= self.least - slack) & (figures <= self.most + slack)

    def passes(self, figures: Floats, slack: Floats | float = 0.0) -> Floats:
        """Return 1 for each draw whose figures all pass, and 0 for the others."""
        return np.asarray(self.hold(figures, slack).all(axis=1), dtype=float)

    def loss_and_gain(self, figures: Floats, error: Floats) -> tuple[float, float]:
        """Return how far an `error` in the figures could lower and raise the share that passes."""
        strict, nominal, lenient = (
            float(self.passes(figures, slack).mean()) for slack in (-error, 0.0, error)
        )
        return nominal - strict, lenient - nominal


class Statistics(NamedTuple):
    """Each field has a value for each figure, and is reported under its own name."""

    mean: Floats
    standard_deviation: Floats
    low: Floats  # the 5th percentile
    high: Floats  # the 95th
    pass_probability: Floats
    fit_error: Floats  # the surrogate's worst misfit


def _mean_deviation_low_high(figures: Floats) -> Floats:
    low, high = np.percentile(figures, [5, 95], axis=0)
    return np.array([figures.mean(axis=0), figures.std(axis=0), low, high])


class Failure(NamedTuple):
    """A draw without an answer: its tube is impossible, or else could not be solved."""

    is_impossible: bool
    reason: str


@dataclass(frozen=True)
class Sampled:
    chance: Chance
    statistics: Statistics
    shares: Floats  # (input, figure): each input's share of each figure's variance
    solver_loss: float  # how much of the chance the solver's error could take away
    solver_gain: float  # and how much it could add
    unanswered_share: float = 0.0  # the share of the draws that failed
    solves: int = 0
    failures: Sequence[Failure] = ()

    def failure_reasons(self, is_impossible: bool) -> list[str]:
        return [draw.reason for draw in self.failures if draw.is_impossible == is_impossible]

    @property
    def least_chance(self) -> float:
        return self.chance.least - self.solver_loss

    @property
    def most_chance(self) -> float:
        # A draw without an answer counts as not passing, but it must not cause a reject.
        return self.chance.most + self.solver_gain + self.unanswered_share

    @property
    def verdict(self) -> str:
        """The verdict by the chance alone, before any objection."""
        if self.least_chance >= ACCEPT:
            return "accept"
        return "reject" if self.most_chance <= REJECT else "undecided"


def without_uncertainty(figures: Floats, criteria: Criteria) -> Sampled:
    """Return the sample that consists of one solve, whose chance is 0 or 1."""
    zeros = np.zeros_like(figures)
    passing = criteria.hold(figures).astype(float)
    return Sampled(
        Chance(float(passing.all()), 0.0),
        Statistics(figures, zeros, figures, figures, passing, zeros),
        np.empty((0, len(figures))),
        *criteria.loss_and_gain(figures[None, :], criteria.solver_error),
    )


def sobol_draws(
    quantiles: Sequence[Callable[[Floats], Floats]], count: int, rng: np.random.Generator
) -> Floats:
    """Return (draw, input) from the start of a scrambled Sobol sequence."""
    points = qmc.Sobol(len(quantiles), rng=rng).random_base2(math.ceil(math.log2(count)))[:count]
    return np.column_stack([quantile(points[:, i]) for i, quantile in enumerate(quantiles)])


class _Comparison(NamedTuple):
    """The figures at some draws, by finite elements (NaN if they failed) and by the surrogate."""

    solved: Floats
    predicted: Floats


@dataclass
class Sampler:
    figures_at: Callable[[list[float]], Sequence[float]]  # may raise CaseError or SolveError
    quantiles: Sequence[Callable[[Floats], Floats]]  # each input's inverse distribution function
    criteria: Criteria
    seed: int
    is_slow: bool
    solves: int = 0
    failures: list[Failure] = field(default_factory=list)

    def run(self) -> Sampled:
        population = self._draws(_POPULATION, _FOR_POPULATION)
        surrogate = self._fit_surrogate(population)
        predicted = surrogate(population)
        critical_draws = self._critical_draws(population, predicted)
        critical = _Comparison(self._solve(critical_draws), surrogate(critical_draws))
        solved = np.empty((0, predicted.shape[1]))
        for count in _SLOW_ROUNDS if self.is_slow else _ROUNDS:
            draws = self._draws(count, _FOR_TEST)
            solved = np.vstack([solved, self._solve(draws[len(solved) :])])
            if not _is_answered(solved).any():
                raise SolveError("No fresh draw gave an answer: " + self.failures[0].reason)
            fresh = _Comparison(solved, surrogate(draws))
            misfits = [tested.solved - tested.predicted for tested in (fresh, critical)]
            misfit = np.nanmax(np.abs(np.vstack(misfits)), axis=0)
            chances = [
                self._corrected_chance(predicted, fresh, critical),
                self._counted_chance(solved),
            ]
            if not self.failures:  # The surrogate alone knows nothing of draws that fail.
                chances.append(self._surrogate_chance(predicted, misfit))
            chance = min(chances, key=lambda chance: chance.error)
            if self._is_settled(chance):
                break
        return Sampled(
            chance,
            self._statistics(predicted, None if chance.is_from_surrogate else fresh, misfit),
            surrogate.shares_of_variance(population),
            *self.criteria.loss_and_gain(predicted, self.criteria.solver_error),
            unanswered_share=len(self.failures) / self.solves,
            solves=self.solves,
            failures=self.failures,
        )

    def _draws(self, count: int, use: int) -> Floats:
        return sobol_draws(self.quantiles, count, np.random.default_rng([self.seed, use]))

    def _solve(self, draws: Floats) -> Floats:
        figures = np.full((len(draws), len(self.criteria.least)), math.nan)
        for index, draw in enumerate(draws.tolist()):
            self.solves += 1
            try:
                figures[index] = self.figures_at(draw)
            except (CaseError, SolveError) as error:
                self.failures.append(Failure(isinstance(error, CaseError), lines(str(error))[0]))
        return figures

    def _fit_surrogate(self, population: Floats) -> Surrogate:
        coefficients = polynomial_terms(population[:1]).shape[1]
        draws = self._draws(coefficients + (6 if self.is_slow else 16), _FOR_FIT)
        figures = self._solve(draws)
        is_answered = _is_answered(figures)
        if is_answered.mean() < 0.5:
            fault = "uncertainty: over half of the draws give no answer. One of them: "
            raise CaseError(fault + self.failures[0].reason)
        return Surrogate(draws[is_answered], figures[is_answered], population)

    def _critical_draws(self, population: Floats, predicted: Floats) -> Floats:
        """Return the draws in the tails, which decide a verdict but which a few fresh ones miss."""
        margins = np.minimum(predicted - self.criteria.least, self.criteria.most - predicted)
        by_margin = np.argsort((margins / (predicted.std(axis=0) + 1e-30)).min(axis=1))
        chosen = [by_margin[int(quantile * _POPULATION)] for quantile in _MARGIN_QUANTILES]
        for by_input in np.argsort(population, axis=0).T:
            chosen += [by_input[int(quantile * _POPULATION)] for quantile in _INPUT_QUANTILES]
        return population[chosen]

    def _surrogate_chance(self, predicted: Floats, misfit: Floats) -> Chance:
        error = max(self.criteria.loss_and_gain(predicted, _MISFIT_FACTOR * misfit))
        chance = float(self.criteria.passes(predicted).mean())
        return Chance(chance, error + _POPULATION_ERROR, is_from_surrogate=True)

    def _corrected_chance(
        self, predicted: Floats, fresh: _Comparison, critical: _Comparison
    ) -> Chance:
        def mistakes(tested: _Comparison) -> Floats:
            return self.criteria.passes(tested.solved) - self.criteria.passes(tested.predicted)

        chance = float(self.criteria.passes(predicted).mean() + mistakes(fresh).mean())
        count = np.count_nonzero(mistakes(fresh)) + np.count_nonzero(mistakes(critical))
        # Mistakes are rare events, so the error is from the upper end of a 95 % Poisson interval.
        error = float(gamma.ppf(0.975, count + 1) - count) / len(fresh.solved)
        return Chance(min(max(chance, 0.0), 1.0), max(error, _POPULATION_ERROR))

    def _counted_chance(self, solved: Floats) -> Chance:
        draws, passed = len(solved), int(self.criteria.passes(solved).sum())
        # This is Clopper and Pearson's 95 % interval, for which SciPy's binomtest takes 8 ms.
        low = beta.ppf(0.025, passed, draws - passed + 1) if passed else 0.0
        high = beta.ppf(0.975, passed + 1, draws - passed) if passed < draws else 1.0
        chance = passed / draws
        return Chance(chance, float(max(chance - low, high - chance)))

    def _is_settled(self, chance: Chance) -> bool:
        if chance.straddles_a_threshold:
            return chance.error <= _FINEST_ERROR
        # Where a solve takes seconds, any error will do that leaves the verdict beyond doubt.
        return self.is_slow or chance.error <= _TARGET_ERROR

    def _statistics(
        self, predicted: Floats, fresh: _Comparison | None, misfit: Floats
    ) -> Statistics:
        """Return the surrogate's statistics, corrected by its errors on any `fresh` draws."""
        summary = _mean_deviation_low_high(predicted)
        passing = self.criteria.hold(predicted).mean(axis=0)
        if fresh is not None:
            is_answered = _is_answered(fresh.solved)
            summary += _mean_deviation_low_high(fresh.solved[is_answered])
            summary -= _mean_deviation_low_high(fresh.predicted[is_answered])
            passing += self.criteria.hold(fresh.solved).mean(axis=0)
            passing -= self.criteria.hold(fresh.predicted).mean(axis=0)
        mean, deviation, low, high = summary
        return Statistics(mean, deviation, low, high, np.clip(passing, 0, 1), misfit)


def _is_answered(figures: Floats) -> Any:
    return ~np.isnan(figures).any(axis=1)
