"""A steady conduction problem on a mesh. Temperatures are in kelvin, and all else is in SI."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from finjoint.conduction.conductivity import Conductivity
from finjoint_mesh.arrays import Floats
from finjoint_mesh.mesh import Mesh

STEFAN_BOLTZMANN = 5.670374419e-8

# A function of position, which takes coordinates shaped (axis, ...).
type SpatialFunction = Callable[[Floats], Floats]


@dataclass(frozen=True)
class SelfView:
    """What is needed to trace view factors between the parts of a surface of a periodic mesh."""

    period: float  # along y, or as an angle about the origin if `is_rotational`
    is_rotational: bool
    rays: int
    patches: int  # about how many to divide the surface into


@dataclass(frozen=True)
class Film:
    """A Robin condition: convection from a fluid, and grey radiation from black surroundings.

    The surroundings are as hot as the fluid, unless they have a `radiation_temperature`.
    With a `self_view` the surface also exchanges radiation with itself.
    """

    coefficient: float | SpatialFunction
    temperature: float
    emissivity: float = 0.0
    radiation_temperature: float | None = None
    self_view: SelfView | None = None

    @property
    def surroundings(self) -> float:
        return self.radiation_temperature or self.temperature


@dataclass(frozen=True)
class HeatFlux:
    """A Neumann condition: the heat flux into the body."""

    value: float


@dataclass(frozen=True)
class FixedTemperature:
    """A Dirichlet condition, on a surface or throughout a region."""

    value: float | SpatialFunction


@dataclass(frozen=True)
class Serration:
    """Beyond `cut_radius`, an axisymmetric body is slit into segments of constant `width`.

    In `regions` the segments' cut edges have the film of `surface`, behind any `edge_resistance`.
    """

    cut_radius: float
    width: float
    regions: tuple[str, ...]
    surface: str
    edge_resistance: SpatialFunction


@dataclass(frozen=True)
class Problem:
    """Conductivities, conditions and contact resistances, by the names of regions and surfaces.

    A surface without a condition is insulated. A revolved problem turns about x = 0: through a full
    turn in 2D, and through the mesh's own angle in 3D. A plane problem is one metre deep.
    """

    mesh: Mesh
    conductivities: Mapping[str, Conductivity]
    conditions: Mapping[str, Film | HeatFlux | FixedTemperature]
    resistances: Mapping[str, float] = field(default_factory=dict)
    is_revolved: bool = False
    serration: Serration | None = None

    def __post_init__(self) -> None:
        topology = self.mesh.topology
        fixed_regions = self.dirichlet.keys() & topology.regions.keys()
        surfaces = {*self.conditions, *self.resistances} - fixed_regions
        if unknown := surfaces - topology.surfaces.keys():
            raise ValueError(f"the mesh has no surface named {sorted(unknown)}")
        if missing := topology.regions.keys() - self.conductivities.keys():
            raise ValueError(f"no conductivity is given for {sorted(missing)}")
        if all(isinstance(condition, HeatFlux) for condition in self.conditions.values()):
            raise ValueError("no surface sets the level of temperature")
        if topology.dimension == 3 and not self.is_revolved:
            raise ValueError("a 3D mesh is in cylindrical coordinates, so it must be revolved")

    @cached_property
    def dirichlet(self) -> dict[str, FixedTemperature]:
        return {n: c for n, c in self.conditions.items() if isinstance(c, FixedTemperature)}

    @cached_property
    def natural(self) -> dict[str, Film | HeatFlux]:
        """The natural boundary conditions, which are terms of the weak form."""
        return {n: c for n, c in self.conditions.items() if isinstance(c, Film | HeatFlux)}

    def film(self, surface: str) -> Film:
        condition = self.conditions[surface]
        if not isinstance(condition, Film):
            raise ValueError(f"the surface {surface} has no film")
        return condition

    @cached_property
    def is_linear(self) -> bool:
        radiates = any(isinstance(c, Film) and c.emissivity for c in self.conditions.values())
        regions = self.mesh.topology.regions
        return not radiates and all(self.conductivities[name].is_constant for name in regions)
