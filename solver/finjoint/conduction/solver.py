"""Solve a conduction problem and measure the solution."""

from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

import numpy as np

from finjoint.conduction.equations import Equations
from finjoint.conduction.estimate import Errors, errors_left
from finjoint.conduction.field import Field
from finjoint.conduction.iteration import solve_nonlinear
from finjoint.conduction.problem import Flux, OfPlace, Problem
from finjoint.conduction.space import Space
from finjoint.errors import OUT_OF_MEMORY, SolveError
from finjoint.fem.backend import PETSc, without_petsc_options
from finjoint_mesh.topology import Topology

# Recent plane spaces are kept, with their factors, up to this many unknowns in all.
_KEPT_UNKNOWNS = 100_000
_spaces: OrderedDict[tuple[Topology, int, tuple[str, ...], bool], Space] = OrderedDict()
_lock = RLock()
_PETSC_ERR_MEM = 55


class Solution:
    """A solved problem. Its methods work only inside the `solved` block that made it."""

    def __init__(
        self, equations: Equations, guess: Field | OfPlace | None, accuracy: float
    ) -> None:
        self._equations = equations
        problem, space = equations.problem, equations.space
        self.steps = 0
        if problem.is_linear:
            equations.start_from(equations.reference)
            self._solve_linear()
        else:
            if isinstance(guess, Field):
                equations.start_from(guess.temperature(space.nodes))
            else:
                start = guess(problem.mesh.sample(space.nodes)) if guess else equations.typical
                equations.start_from(start)
            self.steps = solve_nonlinear(equations, accuracy)
            self._balance()
        if not np.isfinite(space.excess).all():
            raise SolveError("The linear solver broke down: the temperatures are not finite.")
        values = equations.reference + space.excess[space.dofs]
        self.field = Field(
            problem.mesh, space.nodes, values, problem.conductivities, problem.is_revolved
        )

    def _solve_linear(self) -> None:
        """Factorise once. Very thin cells leak heat by round-off, which further passes remove."""
        equations, space = self._equations, self._equations.space
        equations.factorise()
        for _ in range(8):
            space.excess -= equations.correction(equations.residual())
            self.heat_rates = self._heat_rates()
            if self._is_balanced():
                return

    def _balance(self) -> None:
        """Shift all temperatures alike, by the little that makes the energy balance exact."""
        space = self._equations.space
        self.heat_rates = self._heat_rates()
        if self._is_balanced() or self._equations.held:
            return
        slope = space.matrix.energy(np.ones(len(space.excess)))
        for _ in range(4):
            surplus = sum(self.heat_rates.values())
            shift = surplus / slope
            space.excess += shift
            self.heat_rates = self._heat_rates()
            if self._is_balanced() or sum(self.heat_rates.values()) == surplus:
                return
            slope = (surplus - sum(self.heat_rates.values())) / shift

    def _is_balanced(self) -> bool:
        rates = self.heat_rates.values()
        return abs(sum(rates)) <= 1e-9 * max(map(abs, rates))

    def _heat_rates(self) -> dict[str, float]:
        """Watts into the body through each surface that has a condition."""
        equations = self._equations
        rates = {name: -float(equations.loss_through(name).sum()) for name in equations.natural}
        if strips := equations.problem.strips:
            rates[strips.surface] -= float(equations.conduction().sum())  # through the cut edges
        if equations.held:
            supplied = equations.imbalance()
            for name, (dofs, _) in equations.held.items():
                rates[name] = float(supplied[dofs].sum())
                supplied[dofs] = 0.0  # a corner that two surfaces share counts once
        return rates

    def errors(self, surface: str, node: tuple[int, ...]) -> Errors:
        return errors_left(self._equations, surface, node)

    def mean_temperature(self, surface: str) -> float:
        equations = self._equations
        areas = equations.surface_loss(Flux(-1.0), equations.surfaces[surface])
        return equations.reference + float(areas @ equations.space.excess / areas.sum())

    def heat_leaving(self, regions: tuple[str, ...], surfaces: tuple[str, ...]) -> float:
        """Watts out of regions that lie beyond some inner surfaces, from their own residual."""
        equations = self._equations
        dofs, cells, sides = equations.space.border(regions, surfaces)
        residual = equations.conduction(cells)
        for name in equations.natural:
            if name in sides:
                residual += equations.loss_through(name, sides[name])
        return -float(residual[dofs].sum())


@contextmanager
def _naming_failures() -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        raise SolveError(OUT_OF_MEMORY) from error
    except PETSc.Error as error:
        message = OUT_OF_MEMORY if error.ierr == _PETSC_ERR_MEM else f"PETSc failed: {error}"
        raise SolveError(message) from error


@contextmanager
def solved(
    problem: Problem, degree: int, guess: Field | OfPlace | None = None, accuracy: float = 1e-10
) -> Iterator[Solution]:
    """Solve with elements of `degree`. A Field that is given must be on the same mesh.

    A nonlinear solve may start from a `guess`, and stops at a relative `accuracy`.
    """
    mesh, form_of_space = problem.mesh, (degree, tuple(problem.resistances), bool(problem.strips))
    key = mesh.topology, *form_of_space
    with _lock, without_petsc_options(), _naming_failures():
        space = _spaces.pop(key, None)
        if space is None:
            _make_room(len(mesh.topology.cells) * degree**mesh.topology.dimension)
            space = Space(mesh, *form_of_space)
        try:
            space.move_to(mesh.points)
            yield Solution(Equations(problem, space), guess, accuracy)
        except BaseException:
            space.matrix.release()
            raise
        if mesh.topology.dimension == 2 and len(space.excess) <= _KEPT_UNKNOWNS:
            _spaces[key] = space
        else:
            space.matrix.release()


def _make_room(unknowns: int) -> None:
    """Forget the spaces that were used longest ago."""
    kept = sum(len(space.excess) for space in _spaces.values())
    while _spaces and kept + unknowns > _KEPT_UNKNOWNS:
        _, space = _spaces.popitem(last=False)
        space.matrix.release()
        kept -= len(space.excess)
