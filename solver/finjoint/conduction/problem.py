"""What the conduction core solves. Temperatures are in kelvin, everything else in SI."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from finjoint.conduction.conductivity import Conductivity
from finjoint_mesh.arrays import Floats
from finjoint_mesh.mesh import Mesh

STEFAN_BOLTZMANN = 5.670374419e-8

# A value that varies, as a function of coordinates shaped (axis, point).
type OfPlace = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Exchange:
    """How a plane mesh repeats, for radiation between its surfaces, and how finely that is done."""

    period: float  # along y, or as an angle about the origin if `is_round`
    is_round: bool
    rays: int
    rings: int


@dataclass(frozen=True)
class Film:
    """Convection from a fluid, and grey radiation with surroundings, by default as hot as it.

    With an `exchange` the surface also sees itself; without one it sees only the surroundings.
    """

    coefficient: float | OfPlace
    temperature: float
    emissivity: float = 0.0
    radiation_temperature: float | None = None
    exchange: Exchange | None = None

    @property
    def surroundings(self) -> float:
        return self.radiation_temperature or self.temperature


@dataclass(frozen=True)
class Flux:
    """Heat flux into the body."""

    value: float


@dataclass(frozen=True)
class FixedTemperature:
    value: float | OfPlace


type Condition = Film | Flux | FixedTemperature


@dataclass(frozen=True)
class Strips:
    """Beyond `radius`, a revolved body is cut into strips, each an arc of the same `width`.

    The cut edges of `regions` have the film of `surface`, through any `resistance` on them.
    """

    radius: float
    width: float
    regions: tuple[str, ...]
    surface: str
    resistance: OfPlace


@dataclass(frozen=True)
class Problem:
    """Surfaces without a condition are insulated.

    A revolved problem turns about x = 0: a full turn in 2D, the mesh's own angle in 3D.
    A plane one is a metre deep. The temperature jumps across a surface that has a resistance.
    """

    mesh: Mesh
    conductivities: Mapping[str, Conductivity]
    conditions: Mapping[str, Condition]
    resistances: Mapping[str, float] = field(default_factory=dict)
    is_revolved: bool = False
    strips: Strips | None = None

    def __post_init__(self) -> None:
        # DOLFINx integrates over an unknown tag without complaint, and gets zero.
        topology = self.mesh.topology
        if unknown := {*self.conditions, *self.resistances} - set(topology.surfaces):
            raise ValueError(f"the mesh has no surface named {sorted(unknown)}")
        if missing := set(topology.regions) - set(self.conductivities):
            raise ValueError(f"no conductivity is given for {sorted(missing)}")
        if all(isinstance(condition, Flux) for condition in self.conditions.values()):
            raise ValueError("no surface sets the level of temperature")
        if topology.dimension == 3 and not self.is_revolved:
            raise ValueError("a 3D mesh is in cylindrical coordinates, so it must be revolved")

    @cached_property
    def is_linear(self) -> bool:
        radiates = any(isinstance(c, Film) and c.emissivity for c in self.conditions.values())
        regions = self.mesh.topology.regions
        return not radiates and all(self.conductivities[name].is_constant for name in regions)
