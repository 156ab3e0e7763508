"""A solved temperature field as plain arrays."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from finjoint.conduction.conductivity import Conductivity
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats
from finjoint_mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Field:
    """Kelvin at the `nodes` of each cell, shaped (cell, i, j[, k])."""

    mesh: Mesh
    nodes: lagrange.Nodes
    values: Floats
    conductivities: Mapping[str, Conductivity]
    is_revolved: bool

    def extremes(self, regions: Iterable[str]) -> tuple[float, float]:
        values = self.values[self.mesh.topology.cells_of(regions)]
        return float(values.min()), float(values.max())

    def lowest_on(self, surface: str) -> float:
        topology = self.mesh.topology
        return float(topology.on_side(self.values, topology.surfaces[surface]).min())

    @cached_property
    def means(self) -> dict[str, float]:
        """The volume mean of each region."""
        points, _ = lagrange.gauss(len(self.nodes))
        volume = self.mesh.measure(len(points))
        if self.is_revolved:
            volume = volume * self.mesh.sample(points)[0]
        volume = volume.reshape(len(volume), -1)
        sums = np.vecdot(volume, self.temperature(points).reshape(volume.shape))
        sizes, regions = volume.sum(axis=1), self.mesh.topology.regions
        return {name: float(sums[own].sum() / sizes[own].sum()) for name, own in regions.items()}

    def temperature(self, points: lagrange.Grid) -> Floats:
        return lagrange.evaluate(self.values, self.nodes, points)

    def heat_flux(self, grid: list[lagrange.Nodes]) -> Floats:
        """W/m² along each axis, for pictures only: heat rates come from the weak form."""
        # A cell's very edge may be the blunt end of a wedge, where the gradient means nothing.
        points = [tuple(0.01 + 0.98 * point for point in along) for along in grid]
        axes = range(self.mesh.topology.dimension)
        jacobian = np.stack([np.moveaxis(self.mesh.sample(points, a), 0, -1) for a in axes], -2)
        slopes = np.stack([lagrange.evaluate(self.values, self.nodes, points, a) for a in axes], -1)
        gradient = np.linalg.solve(jacobian, slopes[..., None])[..., 0]
        if len(axes) == 3:
            gradient[..., 2] /= self.mesh.sample(points)[0]
        temperature = self.temperature(points)
        for name, cells in self.mesh.topology.regions.items():
            gradient[cells] *= self.conductivities[name].over(temperature[cells])[..., None]
        return -gradient

    def plane(self, end: int) -> "Field":
        """Of a solid, the section at its first (0) or last (-1) angle. A plane field is its own."""
        if self.mesh.topology.dimension == 2:
            return self
        mesh, cells = self.mesh.plane(end)
        return replace(self, mesh=mesh, values=self.values[cells, :, :, end])

    def at(self, places: Floats) -> Floats:
        """A plane field's temperature at each (x, y); NaN outside the mesh."""
        cells, inside = self.mesh.locate(places)
        return np.where(
            cells < 0, np.nan, lagrange.at_points(self.values[cells], self.nodes, inside)
        )
