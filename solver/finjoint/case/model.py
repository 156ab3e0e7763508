"""A case as the solver and the analytical models see it: checked, in SI, with kelvin."""

from dataclasses import dataclass, replace

from finjoint.conduction.conductivity import Conductivity
from finjoint.conduction.problem import STEFAN_BOLTZMANN
from finjoint_mesh.areas import Areas, areas_of
from finjoint_mesh.arrays import Floats
from finjoint_mesh.dimensions import Deposit, FinnedTube

CELSIUS_ZERO = 273.15


@dataclass(frozen=True)
class Fluid:
    """The fluid on one side of the tube."""

    temperature: float
    film_coefficient: float
    fouling_resistance: float = 0.0
    emissivity: float = 0.0
    film_tip_ratio: float = 1.0

    def coefficient_at(self, surface_temperature: float, film_share: float = 1.0) -> float:
        """Heat flux per kelvin between fluid and surface: film, fouling and radiation together.

        `film_share` is the local film over the mean one.
        """
        film = film_share * self.film_coefficient
        gas, wall = self.temperature, surface_temperature
        radiation = self.emissivity * STEFAN_BOLTZMANN * (gas + wall) * (gas**2 + wall**2)
        return film / (1 + film * self.fouling_resistance) + radiation


@dataclass(frozen=True)
class Materials:
    """Conductivities, named as the regions of a mesh. Those of absent parts are never read."""

    tube: Conductivity
    sleeve: Conductivity
    fin: Conductivity
    weld: Conductivity
    gap: Conductivity
    deposit: Conductivity


@dataclass(frozen=True)
class Model:
    shape: FinnedTube
    materials: Materials
    bond_resistance: float
    inside: Fluid
    outside: Fluid
    contact_resistance: float = 0.0

    @property
    def temperature_difference(self) -> float:
        return self.outside.temperature - self.inside.temperature

    @property
    def is_linear(self) -> bool:
        materials, weld = self.materials, self.shape.weld
        used = [materials.tube, materials.sleeve, materials.fin, materials.weld, materials.deposit]
        if (
            weld.is_partial
            or weld.is_interrupted
            or any(fill == "gap" for fill, _ in self.shape.tracings)
        ):
            used.append(materials.gap)
        return not self.outside.emissivity and all(material.is_constant for material in used)

    @property
    def areas(self) -> Areas:
        return areas_of(self.shape)

    def film_share[T: (float, Floats)](self, reach: T) -> T:
        """The outside film over its mean, at a `reach` from 0 (root surface) to 1 (tip)."""
        rise = self.outside.film_tip_ratio - 1
        if rise == 0:
            return 1 + 0 * reach
        mean_reach = self.areas.fin_reach * self.areas.fin / self.areas.outside
        return (1 + rise * reach) / (1 + rise * mean_reach)

    # Each of these gives the model itself if it lacks that defect.

    def with_perfect_bond(self) -> "Model":
        return replace(self, bond_resistance=0.0) if self.bond_resistance else self

    def without_fouling(self) -> "Model":
        resistance = self.inside.fouling_resistance + self.outside.fouling_resistance
        if resistance == 0 and self.shape.deposit == Deposit():
            return self
        return replace(
            self,
            shape=replace(self.shape, deposit=Deposit()),
            materials=replace(self.materials, deposit=self.materials.tube),
            inside=replace(self.inside, fouling_resistance=0.0),
            outside=replace(self.outside, fouling_resistance=0.0),
        )

    def with_sound_joint(self) -> "Model":
        fin = self.materials.fin
        has_other_metal = self.shape.weld.has_gap and self.materials.weld != fin
        if self.shape.has_sound_joint and not has_other_metal:
            return self
        materials = replace(self.materials, weld=fin, gap=fin)
        return replace(
            self, shape=self.shape.made_sound(), materials=materials, contact_resistance=0.0
        )
