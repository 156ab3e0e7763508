"""The closest analytical model of a whole case: Eq. 21 with the fin and joint that it has."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from finjoint.analytic.attachments import root_resistance
from finjoint.analytic.fins import FinSolution, annular_fin, serrated_fin, straight_fin, varying_fin
from finjoint.analytic.joints import channel_constriction
from finjoint.analytic.tubes import welded_tube_conductance
from finjoint.case.model import Model
from finjoint_mesh.arrays import Floats
from finjoint_mesh.shapes.foot import Foot
from finjoint_mesh.shapes.groove import Groove

PARTS = ("tube", "sleeve", "fin", "weld", "gap", "deposit", "surface")
_ALONG = (np.arange(8) + 0.5) / 8
# In kelvin. Properties that are this far out change a heat rate by about 1e-5.
_SETTLED = 0.01
MOST_STEPS = 200


@dataclass(frozen=True)
class Network:
    """The thermal resistances of a metre of tube, with properties at fixed temperatures.

    `joint` is the mean R_s, and `hottest_joint` that behind the tip's reported temperature.
    """

    model: Model
    fin: FinSolution
    film: float
    ambient: float
    inner_resistance: float
    bare_conductance: float
    joint: float
    hottest_joint: float

    @property
    def fin_conductance(self) -> float:
        return self.fin.conductance * self.model.shape.fin_length

    def conductance(self, joint: float) -> float:
        return welded_tube_conductance(
            inner_resistance=self.inner_resistance,
            bare_conductance=self.bare_conductance,
            fin_conductance=self.fin_conductance,
            root_area=self.model.shape.root_area,
            joint_resistance=joint,
        )

    @cached_property
    def heat_rate(self) -> float:
        return self.conductance(self.joint) * (self.ambient - self.model.inside.temperature)

    @cached_property
    def root_temperature(self) -> float:
        return self.model.inside.temperature + self.heat_rate * self.inner_resistance

    def _fin_base_excess(self, joint: float) -> float:
        drop = 1 + joint * self.fin_conductance / self.model.shape.root_area
        return (self.ambient - self.root_temperature) / drop

    def fin_temperature(self, x: Floats) -> Floats:
        excess = self._fin_base_excess(self.hottest_joint) * self.fin.excess(x)
        return self.ambient - excess

    def equivalent_joint(self, joint_efficiency: float) -> float | None:
        """The R_s that gives this ratio to the sound joint's heat rate, if any does."""
        outer = 1 / (joint_efficiency * self.conductance(0.0)) - self.inner_resistance
        through_fin = 1 / outer - self.bare_conductance if outer > 0 else 0.0
        if through_fin <= 0:
            return None
        return self.model.shape.root_area * (1 / through_fin - 1 / self.fin_conductance)

    def mean_temperatures(self) -> dict[str, float]:
        model, root = self.model, self.root_temperature
        gas, base = self.ambient, self._fin_base_excess(self.joint)
        fin = gas - base * float(self.fin.excess(_ALONG * model.shape.height).sum()) / len(_ALONG)
        surface = gas - self.heat_rate / (self.film * model.areas.outside)
        bore_film = model.inside.coefficient_at(model.inside.temperature)
        bore = model.inside.temperature + self.heat_rate / (bore_film * model.shape.plain.bore_area)
        tube = bore if model.shape.sleeve else (bore + root) / 2
        joint = (root + gas - base) / 2
        means = tube, root, fin, fin, joint, (fin + surface) / 2, surface
        return dict(zip(PARTS, means, strict=True))


def network_at(model: Model, temperatures: Mapping[str, float]) -> Network:
    """The network with each part's properties at the temperature given for it."""
    shape, plain = model.shape, model.shape.plain
    k = {part: getattr(model.materials, part).at(temperatures[part]) for part in PARTS[:-1]}
    film = model.outside.coefficient_at(temperatures["surface"])
    bond, bore = -shape.sleeve, -shape.sleeve - shape.wall
    inner = 1 / (model.inside.coefficient_at(temperatures["tube"]) * plain.bore_area)
    inner += plain.layer(bore, bond) / k["tube"] + plain.layer(bond, 0.0) / k["sleeve"]
    inner += model.bond_resistance / plain.perimeter(bond)
    root_film, tip_film = (
        model.outside.coefficient_at(temperatures["surface"], model.film_share(reach))
        for reach in (0.0, 1.0)
    )
    bare = (2 * math.pi * shape.radius - shape.root_area) / (
        1 / root_film + shape.deposit.tube / k["deposit"]
    )
    fin = _fin(model, k["fin"], root_film, tip_film, k["deposit"])
    fouled_film = 1 / (1 / film + (shape.deposit.root + shape.deposit.tip) / (2 * k["deposit"]))
    ambient = model.outside.ambient_at(temperatures["surface"])
    return Network(model, fin, film, ambient, inner, bare, *_joints(model, k, fin, fouled_film))


def _varies(model: Model) -> bool:
    shape = model.shape
    return (
        shape.tip_thickness != shape.thickness
        or shape.deposit.root != shape.deposit.tip
        or model.outside.film_tip_ratio != 1
        or (shape.segments is not None and not shape.has_open_tip)
    )


def _fin(
    model: Model, conductivity: float, film: float, tip_film: float, deposit_conductivity: float
) -> FinSolution:
    """Its conductance is per metre of root on the root surface, even if it stands on a foot."""
    shape, foot = model.shape, model.shape.extra(Foot)
    base = foot.thickness * (2 if foot.kind == "overlapped" else 1) if foot else 0.0
    height, radius = shape.height - base, shape.radius + base if shape.kind == "annular" else None
    deposit = shape.deposit.root / deposit_conductivity, shape.deposit.tip / deposit_conductivity
    even = {"height": height, "thickness": shape.thickness, "conductivity": conductivity}
    even |= {"film": film, "deposit_resistance": deposit[0]}
    if _varies(model):
        fin = varying_fin(
            height=height,
            thickness=(shape.thickness, shape.tip_thickness),
            conductivity=conductivity,
            film=film,
            deposit_resistance=deposit,
            root_radius=radius,
            tip_film=tip_film,
            insulated_tip=not shape.has_open_tip,
            segment_width=shape.segments.width if shape.segments else None,
            cut_depth=min(shape.segments.depth, height) if shape.segments else None,
        )
    elif radius and shape.segments:
        width, depth = shape.segments.width, min(shape.segments.depth, height)
        fin = serrated_fin(root_radius=radius, segment_width=width, cut_depth=depth, **even)
    elif radius:
        fin = annular_fin(root_radius=radius, insulated_tip=not shape.has_open_tip, **even)
    else:
        fin = straight_fin(insulated_tip=not shape.has_open_tip, **even)
    stretch = radius / shape.radius if radius else 1.0
    return FinSolution(
        stretch * fin.conductance, fin.efficiency, lambda x: fin.excess(np.maximum(x - base, 0))
    )


def _joints(
    model: Model, k: Mapping[str, float], fin: FinSolution, film: float
) -> tuple[float, float]:
    shape, weld = model.shape, model.shape.weld

    welded = root_resistance(model, k, min(1.0, weld.share + weld.throat / shape.thickness))
    if not weld.is_interrupted:
        return welded, welded
    # Long arcs act as separate fins; short ones as a constriction round the tube.
    # Each view leaves out a path for heat, so the smaller resistance is the closer.
    own, unwelded = shape.thickness / fin.conductance, root_resistance(model, k, 0.0)
    separate = 1 / (weld.coverage / (own + welded) + (1 - weld.coverage) / (own + unwelded)) - own
    period = 2 * math.pi * shape.radius / weld.skips
    constricted = welded / weld.coverage + period * channel_constriction(weld.coverage) / k["fin"]
    mean = min(separate, constricted)
    # Round the tube an unwelded arc is itself a fin, cooled from its two welded ends.
    half_arc = (1 - weld.coverage) * period / 2 * (1 + shape.height / (2 * shape.radius))
    decay = math.sqrt(2 * film / (k["fin"] * shape.thickness))
    pull = 1 / math.cosh(min(decay * half_arc, 700))
    return mean, max(mean, 1 / (pull / (own + welded) + (1 - pull) / (own + unwelded)) - own)


def first_temperatures(model: Model) -> dict[str, float]:
    """A guess for each part: the gas's film is most of the resistance, as a rule."""
    inside, difference = model.inside.temperature, model.temperature_difference
    in_wall = dict.fromkeys(("tube", "sleeve", "gap"), inside + difference / 8)
    return dict.fromkeys(PARTS, inside + difference / 2) | in_wall


def next_temperatures(
    last: Mapping[str, float], found: Mapping[str, float], step: int
) -> dict[str, float] | None:
    """The guess to follow the `last`, which gave the temperatures `found`; None if they agree."""
    if all(abs(found[part] - kelvin) < _SETTLED for part, kelvin in last.items()):
        return None
    weight = 1.0 if step < 12 else 0.2  # strong radiation makes full steps swing
    return {part: kelvin + weight * (found[part] - kelvin) for part, kelvin in last.items()}


@lru_cache(maxsize=8)
def closest_network(model: Model) -> Network:
    """The network at its own mean temperatures."""
    temperatures = first_temperatures(model)
    network = network_at(model, temperatures)
    for step in range(0 if model.is_linear else MOST_STEPS):
        better = next_temperatures(temperatures, network.mean_temperatures(), step)
        if better is None:
            break
        temperatures, network = better, network_at(model, better)
    return network


def has_model(model: Model) -> bool:
    """A traced joint has none. Its network leaves the tracings out, and only serves the films."""
    return not model.shape.tracings


def describe(model: Model) -> str:
    """The name of the model that `closest_network` builds."""
    if not has_model(model):
        return "none, because no formula describes a traced joint"
    shape, weld = model.shape, model.shape.weld
    fin = "serrated" if shape.segments else "annular" if shape.kind == "annular" else "straight"
    if shape.tip_thickness != shape.thickness:
        fin = f"tapered {fin}"
    fin += " fin (Bessel)" if shape.kind == "annular" and not _varies(model) else " fin"
    if shape.deposit.root or shape.deposit.tip:
        even = shape.deposit.root == shape.deposit.tip
        fin += f" under a {'uniform' if even else 'trapezoidal'} deposit"
    has_joint = (
        weld.is_partial or (weld.is_interrupted and weld.has_gap) or model.contact_resistance
    )
    source = "Young and Katz's Eq. 3" if shape.sleeve and not has_joint else "Adamiec's Eq. 21"
    notes = {
        "lumped joint": weld.is_partial and weld.lumped,
        "joint with constriction": weld.is_partial and not weld.lumped and weld.share + weld.fillet,
        "unwelded gap": weld.is_partial and not weld.lumped and not weld.share + weld.fillet,
        "contact resistance": model.contact_resistance,
        "foot as a fin along the tube": shape.extra(Foot),
        "groove as a fin in the wall": shape.extra(Groove),
        "wedge at its mean opening": weld.is_wedge,
        "fillet as a weld of its throat's width": has_joint and weld.fillet,
        "interrupted weld": has_joint and weld.is_interrupted,
        "bond in series": has_joint and model.bond_resistance,
        "film linear from root to tip": model.outside.film_tip_ratio != 1,
        "insulated tip": not shape.has_open_tip,
        "passage as a grey cavity": model.outside.surface_emissivity,
        "properties at mean temperatures": not model.is_linear,
    }
    return ", ".join([f"{source}: {fin}", *(note for note, applies in notes.items() if applies)])
