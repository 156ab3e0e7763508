"""The discrete equations of one problem on one space: residual and matrices."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from finjoint.conduction.conductivity import Conductivity
from finjoint.conduction.matrix import as_petsc
from finjoint.conduction.numbering import every_node
from finjoint.conduction.problem import (
    STEFAN_BOLTZMANN,
    Film,
    FixedTemperature,
    Flux,
    Problem,
    Strips,
)
from finjoint.conduction.quadrature import sample_conductivities
from finjoint.conduction.radiation.enclosure import Enclosure
from finjoint.conduction.serration import edge_film
from finjoint.conduction.space import Space
from finjoint.fem.backend import COMM, PETSc
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints


class Equations:
    """The unknown is `space.excess`, the temperature less `reference`."""

    def __init__(self, problem: Problem, space: Space) -> None:
        self.problem, self.space = problem, space
        self.surfaces = problem.mesh.topology.surfaces
        self.natural: dict[str, Film | Flux] = {}
        self.held: dict[str, tuple[Ints, Floats]] = {}
        levels = []
        for name, condition in problem.conditions.items():
            if isinstance(condition, FixedTemperature):
                self.held[name] = self._held_values(name, condition)
                levels.append(float(self.held[name][1].mean()))
            else:
                self.natural[name] = condition
                levels += [condition.temperature] if isinstance(condition, Film) else []
        # Measured from the first surface's level, its heat rate is free of cancellation.
        self.reference, self.typical = levels[0], sum(levels) / len(levels)
        self.held_dofs = np.array(
            sorted({dof for dofs, _ in self.held.values() for dof in dofs}), dtype=np.int64
        )
        turn = 2 * math.pi if problem.mesh.topology.dimension == 2 else 1.0
        space.depth[:] = (0.0, turn) if problem.is_revolved else (1.0, 0.0)
        space.excess[:] = 0.0
        if strips := problem.strips:
            gas = self.natural[strips.surface]
            assert isinstance(gas, Film)
            space.strips[:] = strips.radius, strips.width, gas.temperature - self.reference
        self.varying = self._set_constant_conductivities()
        self._enclosures = {
            name: Enclosure(problem, space, self.surfaces[name], condition)
            for name, condition in self.natural.items()
            if isinstance(condition, Film) and condition.exchange
        }
        self._bonds = [self._bond(name, value) for name, value in problem.resistances.items()]

    def _set_constant_conductivities(self) -> list[tuple[Conductivity, Ints]]:
        """Returns the others, each with all the cells that have it."""
        values = self.space.conductivity.reshape(len(self.space.dofs), -1)
        varying: dict[Conductivity, list[Ints]] = {}
        for name, cells in self.problem.mesh.topology.regions.items():
            conductivity = self.problem.conductivities[name]
            if conductivity.is_constant:
                values[cells] = conductivity.values[0]
            else:
                varying.setdefault(conductivity, []).append(cells)
        return [(conductivity, np.concatenate(parts)) for conductivity, parts in varying.items()]

    @cached_property
    def _places(self) -> Floats:
        """The coordinates of each dof: (axis, dof)."""
        space = self.space
        places = np.empty((self.problem.mesh.topology.dimension, len(space.excess)))
        places[:, space.dofs] = self.problem.mesh.sample(space.nodes)
        return places

    def _held_values(self, name: str, condition: FixedTemperature) -> tuple[Ints, Floats]:
        dofs = np.unique(self.space.dofs_on(self.surfaces[name]))
        if callable(condition.value):
            return dofs, condition.value(self._places[:, dofs])
        return dofs, np.full(len(dofs), condition.value)

    def _bond(self, name: str, resistance: float) -> tuple[Any, Any]:
        """The matrix that gives an interface's jump, and the one that turns a jump into heat."""
        space, sides = self.space, self.surfaces[name]
        topology = self.problem.mesh.topology
        # Where interfaces meet, one unknown faces several, so each side's jump is kept apart.
        loose = topology.on_side(every_node(topology, len(space.nodes)), sides)
        rows, first = np.unique(loose, return_index=True)
        pairs = np.column_stack([space.dofs_on(sides).ravel(), space.dofs_across(sides).ravel()])
        jump = PETSc.Mat().createAIJ((space.dofs.size, len(space.excess)), nnz=2, comm=COMM)
        jump.setValuesRCV(
            rows.astype(PETSc.IntType)[:, None],
            pairs[first].astype(PETSc.IntType),
            np.tile([1.0, -1.0], (len(rows), 1)),
            addv=True,
        )
        jump.assemble()
        self._load(Film(1 / resistance, self.reference))
        return jump, space.loose_matrix("surface_stiffness", sides)

    def _load(self, condition: Film | Flux) -> None:
        if isinstance(condition, Flux):
            self.space.film[:] = 0.0
            self.space.surface[:] = 0.0, 0.0, 0.0, self.reference, condition.value
        else:
            ambient = condition.temperature - self.reference
            radiation = condition.emissivity * STEFAN_BOLTZMANN
            film = condition.coefficient
            self.space.film[:] = film(self._places) if callable(film) else film
            surroundings = condition.surroundings - self.reference
            self.space.surface[:] = ambient, radiation, surroundings, self.reference, 0.0

    def start_from(self, temperatures: Floats | float) -> None:
        """Set the unknown from one temperature, or from values shaped like the space's dofs."""
        self.space.excess[self.space.dofs] = temperatures - self.reference
        for dofs, values in self.held.values():
            self.space.excess[dofs] = values - self.reference
        self.update_coefficients()

    def update_coefficients(self) -> None:
        """Bring all that depends on the temperature up to date with the unknown."""
        space = self.space
        if self.varying:
            kelvin = (self.reference + space.excess)[space.dofs]
            values = space.conductivity.reshape(space.point_dofs.shape)
            sample_conductivities(self.varying, kelvin, space.nodes, values)
        if self.problem.strips:
            self._update_edges(self.problem.strips)

    def _update_edges(self, strips: Strips) -> None:
        space, film, mesh = self.space, self.natural[strips.surface], self.problem.mesh
        assert isinstance(film, Film)
        points, _ = lagrange.gauss(space.forms.points_a_side)
        cells = np.concatenate(
            [own for name, own in mesh.topology.regions.items() if name in strips.regions]
        )
        kelvin = lagrange.evaluate(
            self.reference + space.excess[space.dofs[cells]], space.nodes, points
        )
        dofs = space.point_dofs[cells]
        space.edge_film[dofs] = edge_film(
            strips, film, mesh.sample(points)[:, cells], kelvin, space.conductivity[dofs]
        )

    def surface_loss(self, condition: Film | Flux, sides: Ints) -> Floats:
        """Heat that leaves through these sides, shared out among the dofs."""
        self._load(condition)
        return self.space.vector("surface_loss", sides)

    def loss_through(self, name: str, sides: Ints | None = None) -> Floats:
        """The same for a surface that has a condition, or for some of its sides."""
        among = None if sides is None else sides[:, 0]
        loss = self.surface_loss(
            self.natural[name], self.surfaces[name] if sides is None else sides
        )
        if name in self._enclosures:
            loss -= self._enclosures[name].heat_returned(self.reference + self.space.excess, among)
        return loss

    def conduction(self, cells: Ints | None = None) -> Floats:
        """Heat that each dof conducts away through these cells."""
        return self.space.vector("conduction", cells)

    def conducted_in_cells(self, values: Floats) -> Floats:
        """The same for another field, with each cell's share kept apart: both are (cell, node)."""
        space = self.space
        excess, gas = space.excess.copy(), space.strips[2]
        space.excess[space.dofs.ravel()], space.strips[2] = values.ravel(), 0.0
        heat = space.loose_vector("conduction")
        space.excess[:], space.strips[2] = excess, gas
        return heat

    def energy_of(self, values: Floats) -> float:
        """In W·K, by the last matrix: in the cells, on the surfaces and in the bonds."""
        field = np.empty(len(self.space.excess))
        field[self.space.dofs.ravel()] = values.ravel()
        return abs(self.space.matrix.energy(field))

    def imbalance(self) -> Floats:
        """Heat that each dof loses, which is zero for a solution unless the dof is held."""
        excess = self.space.excess
        total = self.conduction() if self.problem.strips or excess.any() else np.zeros(len(excess))
        for name in self.natural:
            total += self.loss_through(name)
        for jump, conductance in self._bonds:
            heat = conductance @ (jump @ as_petsc(excess))
            jump.multTransposeAdd(heat, as_petsc(total), as_petsc(total))
        return total

    def residual(self) -> Floats:
        residual = self.imbalance()
        residual[self.held_dofs] = 0.0
        return residual

    def factorise(self) -> None:
        """Assemble the residual's derivative at fixed conductivity, which is symmetric."""
        space, matrix = self.space, self.space.matrix
        matrix.values.fill(0.0)
        space.add_to_matrix("stiffness")
        for name, condition in self.natural.items():
            self._load(condition)
            space.add_to_matrix("surface_stiffness", self.surfaces[name])
        for jump, conductance in self._bonds:
            matrix.add(conductance.ptap(jump))
        matrix.factorise(self.held_dofs)

    def correction(self, residual: Floats) -> Floats:
        """What to take from the unknown to remove a residual, by the last factor."""
        return self.space.matrix.solve(residual)
