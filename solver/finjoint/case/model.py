"""A case as the solver and the analytical models see it: checked, in SI, with kelvin."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from finjoint.conduction.conductivity import Conductivity
from finjoint.conduction.problem import STEFAN_BOLTZMANN
from finjoint.elasticity.material import ElasticMaterial
from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.areas import Areas, areas_of
from finjoint_mesh.geometry.dimensions import Deposit, FinnedTube
from finjoint_mesh.names import WELD_REGIONS

CELSIUS_ZERO = 273.15
SHORTEST_ARC = 1e-5  # the shortest weld or skip that is meshed, in metres


@dataclass(frozen=True)
class Fluid:
    """The fluid on one side of the tube."""

    temperature: float
    film_coefficient: float
    fouling_resistance: float = 0.0
    emissivity: float = 0.0
    film_tip_ratio: float = 1.0
    radiation_temperature: float | None = None
    # With a surface emissivity the surfaces exchange radiation, and `emissivity` is only the
    # effective value that the analytical models use.
    surface_emissivity: float = 0.0

    @property
    def surroundings(self) -> float:
        """The temperature of what the surface radiates to, which is the fluid's by default."""
        return self.radiation_temperature or self.temperature

    def convection[T: (float, Floats)](self, film_share: T) -> T:
        """The coefficient of the film in series with the fouling, in W/(m²·K).

        `film_share` is the local film coefficient over the mean one.
        """
        film = film_share * self.film_coefficient
        return film / (1 + film * self.fouling_resistance)

    def radiation_at(self, surface_temperature: float) -> float:
        """The linearised coefficient of radiation, ε σ (T∞ + T)(T∞² + T²), in W/(m²·K)."""
        far, near = self.surroundings, surface_temperature
        return self.emissivity * STEFAN_BOLTZMANN * (far + near) * (far**2 + near**2)

    def coefficient_at(self, surface_temperature: float, film_share: float = 1.0) -> float:
        """Heat flux per kelvin between `ambient_at` and the surface."""
        return self.convection(film_share) + self.radiation_at(surface_temperature)

    def ambient_at(self, surface_temperature: float) -> float:
        """The one temperature that stands for both the fluid's and the surroundings'."""
        if self.surroundings == self.temperature:
            return self.temperature
        radiated = self.radiation_at(surface_temperature) / self.coefficient_at(surface_temperature)
        return self.temperature + radiated * (self.surroundings - self.temperature)


@dataclass(frozen=True)
class Materials:
    """Conductivities, named as the regions of a mesh. Those of absent parts are never read."""

    tube: Conductivity
    sleeve: Conductivity
    fin: Conductivity
    weld: Conductivity
    gap: Conductivity
    deposit: Conductivity


class Skips(NamedTuple):
    """Unwelded stretches: the length of one along the root, and how many a metre of tube has."""

    length: float
    density: float


@dataclass(frozen=True)
class Grip:
    """A fin or a sleeve that is pressed on, and can let go. See simulation/grip.py."""

    surface: str  # "contact" under a fin, or "bond" under a sleeve
    pressure: float  # as made
    resistance: float  # of that surface while there is no gap
    gap_conductivity: Conductivity
    materials: tuple[tuple[str, ElasticMaterial], ...]  # by part; a dict could not be hashed

    def material_of(self, region: str) -> ElasticMaterial:
        return dict(self.materials)[part_of(region)]


def part_of(region: str) -> str:
    """Return the part whose metal fills a region of the mesh."""
    return "weld" if region in (*WELD_REGIONS, "lumped_joint") else region


@dataclass(frozen=True)
class Model:
    """One finned tube with its materials and its two fluids. Resistances are in m²·K/W."""

    shape: FinnedTube
    materials: Materials
    bond_resistance: float
    inside: Fluid
    outside: Fluid
    contact_resistance: float = 0.0
    is_tube_held: bool = False  # at `inside.temperature`; its wall and inner film are not read
    skips: Skips | None = None  # with skips, `shape` is that of a turn that has none
    grip: Grip | None = None

    @property
    def turns_in_a_skip(self) -> float:
        """The length of one skip, in turns of the fin."""
        return self.skips.length / (2 * math.pi * self.shape.radius) if self.skips else 0.0

    @property
    def weld_coverage(self) -> float:
        """The welded share of the root's length."""
        if self.skips is None:
            return self.shape.weld.coverage
        return 1 - self.skips.length * self.skips.density / self.shape.fin_length

    @property
    def turns(self) -> tuple[tuple[float, "Model"], ...]:
        """Each kind of turn with its share of the tube's length, the least welded first.

        A skip longer than a turn is so many unwelded turns, and one with the remainder.
        """
        if self.skips is None:
            return ((1.0, self),)
        shortest = SHORTEST_ARC / (2 * math.pi * self.shape.radius)
        unwelded_turns = math.floor(self.turns_in_a_skip + shortest)
        remainder = self.turns_in_a_skip - unwelded_turns
        skips_per_turn = self.skips.density * self.shape.pitch
        shares = {0.0: unwelded_turns * skips_per_turn}  # by the turn's coverage
        if remainder >= shortest:
            shares[1 - remainder] = skips_per_turn
        shares[1.0] = 1 - sum(shares.values())
        return tuple(
            (share, self._turn_with(coverage))
            for coverage, share in shares.items()
            if share > 1e-12
        )

    def _turn_with(self, coverage: float) -> "Model":
        weld = replace(self.shape.weld, coverage=coverage)
        if coverage == 0:
            weld = replace(weld, share=0.0, fillet=0.0)
        return replace(self, shape=replace(self.shape, weld=weld), skips=None)

    @property
    def faulty_turn(self) -> "Model":
        """The least welded turn, which pictures, meshes and the tip's temperature show."""
        return self.turns[0][1]

    @property
    def is_3d(self) -> bool:
        """Whether any turn needs a solve in 3D."""
        return any(turn.shape.weld.is_interrupted for _, turn in self.turns)

    @property
    def temperature_difference(self) -> float:
        return self.outside.temperature - self.inside.temperature

    @property
    def radiant_difference(self) -> float:
        """How much hotter the radiating surroundings are than the fluid in the tube."""
        return self.outside.surroundings - self.inside.temperature

    @property
    def driving_difference(self) -> float:
        """The greater of the gas's and the surroundings' difference from the fluid in the tube."""
        return max(self.temperature_difference, self.radiant_difference, key=abs)

    @property
    def is_heated_and_cooled(self) -> bool:
        """Whether the gas and the surroundings lie on opposite sides of the fluid in the tube.

        The sign of `driving_difference` then does not tell which way the heat flows.
        """
        return self.temperature_difference * self.radiant_difference < 0

    @property
    def is_only_cooled(self) -> bool:
        """Whether neither the gas nor the surroundings are hotter than the fluid in the tube."""
        return max(self.temperature_difference, self.radiant_difference) <= 0

    @cached_property
    def is_linear(self) -> bool:
        """Whether there is no radiation, and no conductivity in use depends on temperature."""
        materials, weld = self.materials, self.shape.weld
        used = [materials.tube, materials.sleeve, materials.fin, materials.weld, materials.deposit]
        has_traced_gap = any(tracing.fill == "gap" for tracing in self.shape.tracings)
        if weld.is_partial or weld.is_interrupted or has_traced_gap:
            used.append(materials.gap)
        return not self.outside.emissivity and all(material.is_constant for material in used)

    @cached_property
    def areas(self) -> Areas:
        return areas_of(self.shape)

    @property
    def has_view_factors(self) -> bool:
        """Whether view factors are computed, which takes a section that is the same all round."""
        is_plane = not (self.shape.segments or self.shape.weld.is_interrupted)
        return self.outside.surface_emissivity > 0 and is_plane

    def cavity_emissivity(self, surface: float) -> float:
        """The effective emissivity of fins that act as one grey cavity behind their envelope.

        It is F ε / (ε + F (1 − ε)), where ε is the `surface`'s emissivity and F is the envelope's
        area over the whole outer area.
        """
        opening = min(self.shape.envelope_area / self.areas.outside, 1.0)
        return opening * surface / (surface + opening * (1 - surface))

    def film_share[T: (float, Floats)](self, height_share: T) -> T:
        """The outside film over its mean, at a `height_share` from 0 (root surface) to 1 (tip)."""
        rise = self.outside.film_tip_ratio - 1
        if rise == 0:
            return 1 + 0 * height_share
        mean_share = self.areas.fin_height_share * self.areas.fin / self.areas.outside
        return (1 + rise * height_share) / (1 + rise * mean_share)

    def with_gap_resistance(self, added: float) -> "Model":
        """The model with so much resistance added where its fin or sleeve grips."""
        assert self.grip is not None
        if self.grip.surface == "bond":
            return replace(self, bond_resistance=self.grip.resistance + added)
        return replace(self, contact_resistance=self.grip.resistance + added)

    def _grip_unless_at(self, surface: str) -> Grip | None:
        return None if self.grip and self.grip.surface == surface else self.grip

    # Each method below returns this very model if it lacks the defect, which saves a solve.

    def with_perfect_bond(self) -> "Model":
        grip = self._grip_unless_at("bond")
        if self.bond_resistance == 0 and grip is self.grip:
            return self
        return replace(self, bond_resistance=0.0, grip=grip)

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
        """The model with the joint of `FinnedTube.made_sound`, all of it in the fin's metal."""
        fin = self.materials.fin
        has_other_metal = self.shape.weld.has_gap and self.materials.weld != fin
        if self.shape.has_sound_joint and not (has_other_metal or self.skips):
            return self
        materials = replace(self.materials, weld=fin, gap=fin)
        return replace(
            self,
            shape=self.shape.made_sound(),
            materials=materials,
            contact_resistance=0.0,
            skips=None,
            grip=self._grip_unless_at("contact"),
        )
