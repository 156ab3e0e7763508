"""A whole case as a network of resistances: Adamiec's Eq. 21, with the case's fin and joint.

Every case has a network, because the films and the nonlinear solve start from it. It stands as an
answer only if `has_model` says that it leaves none of the case's shapes out.
"""

import math
from collections.abc import Mapping

import numpy as np

from finjoint.analytic.attachments import MODELLED_SHAPES, Conductivities, mean_and_tip_resistance
from finjoint.analytic.fins import FinSolution, annular_fin, serrated_fin, straight_fin, varying_fin
from finjoint.analytic.plain_tube import bore_and_wall
from finjoint.analytic.tubes import welded_tube_conductance
from finjoint.case.model import Model
from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.shapes.foot import Foot
from finjoint_mesh.geometry.shapes.groove import Groove

type Temperatures = Mapping[str, float]  # The mean of each of PARTS, in kelvin.

PARTS = (*Conductivities._fields, "surface")
MOST_STEPS = 200
# Properties taken at temperatures that are this many kelvin out change a heat rate by about 1e-5.
_SETTLED = 0.01
_MIDPOINTS = (np.arange(8) + 0.5) / 8  # The fin's mean is taken at these shares of its height.


class Network:
    """The thermal resistances of a metre of tube, with each part's properties at a temperature."""

    def __init__(self, model: Model, temperatures: Temperatures) -> None:
        shape, tube, materials, gas = model.shape, model.shape.plain, model.materials, model.outside
        self.model = model
        self.bore_resistance, wall = bore_and_wall(model)
        k = Conductivities(
            tube=wall.at(temperatures["tube"]) if wall else math.inf,
            sleeve=materials.sleeve.at(temperatures["sleeve"]),
            fin=materials.fin.at(temperatures["fin"]),
            weld=materials.weld.at(temperatures["weld"]),
            gap=materials.gap.at(temperatures["gap"]),
            deposit=materials.deposit.at(temperatures["deposit"]),
        )
        # The inner resistance runs from the tube's fluid to the root surface, and is in m·K/W.
        self.inner_resistance = (
            self.bore_resistance
            + tube.layer(-shape.sleeve - shape.wall, -shape.sleeve) / k.tube
            + model.bond_resistance / tube.perimeter(-shape.sleeve)
            + tube.layer(-shape.sleeve, 0.0) / k.sleeve
        )

        # The outside films include fouling and radiation.
        surface = temperatures["surface"]
        self.film = gas.coefficient_at(surface)
        root_film = gas.coefficient_at(surface, model.film_share(0.0))
        tip_film = gas.coefficient_at(surface, model.film_share(1.0))
        self.root_area = shape.root_area
        bare_area = 2 * math.pi * shape.radius - self.root_area
        self.bare_conductance = bare_area / (1 / root_film + shape.deposit.tube / k.deposit)
        self.fin = _fin(model, k, root_film, tip_film)
        self.fin_conductance = self.fin.conductance * shape.fin_length
        deposit = (shape.deposit.root + shape.deposit.tip) / (2 * k.deposit)
        # These are the joint's mean R_s, and its R_s where the tip's temperature is reported.
        self.joint, self.joint_under_tip = mean_and_tip_resistance(
            model, k, self.fin.conductance, 1 / (1 / self.film + deposit)
        )

        self.ambient = gas.ambient_at(surface)
        self.heat_rate = self.conductance(self.joint) * (self.ambient - model.inside.temperature)
        self.root_temperature = model.inside.temperature + self.heat_rate * self.inner_resistance

    def conductance(self, joint: float) -> float:
        """W/(m·K) between the two fluids, with this R_s."""
        return welded_tube_conductance(
            inner_resistance=self.inner_resistance,
            bare_conductance=self.bare_conductance,
            fin_conductance=self.fin_conductance,
            root_area=self.root_area,
            joint_resistance=joint,
        )

    def _base_excess(self, joint: float) -> float:
        """The ambient temperature less the fin's, just above a joint of this R_s."""
        joint_over_fin = joint * self.fin_conductance / self.root_area
        return (self.ambient - self.root_temperature) / (1 + joint_over_fin)

    def fin_temperature(self, x: Floats) -> Floats:
        """Kelvin at x metres from the root surface."""
        return self.ambient - self._base_excess(self.joint_under_tip) * self.fin.excess(x)

    def equivalent_joint(self, joint_efficiency: float) -> float | None:
        """The R_s that gives this ratio to the sound joint's heat rate, if any does."""
        outer_resistance = 1 / (joint_efficiency * self.conductance(0.0)) - self.inner_resistance
        through_fin = 1 / outer_resistance - self.bare_conductance if outer_resistance > 0 else 0.0
        if through_fin <= 0:
            return None
        return self.root_area * (1 / through_fin - 1 / self.fin_conductance)

    def mean_temperatures(self) -> Temperatures:
        model, root = self.model, self.root_temperature
        base_excess = self._base_excess(self.joint)
        excesses = self.fin.excess(_MIDPOINTS * model.shape.height)
        fin = self.ambient - base_excess * float(excesses.sum()) / len(excesses)
        surface = self.ambient - self.heat_rate / (self.film * model.areas.outside)
        bore = model.inside.temperature + self.heat_rate * self.bore_resistance
        return {
            "tube": bore if model.shape.sleeve else (bore + root) / 2,
            "sleeve": root,
            "fin": fin,
            "weld": fin,
            "gap": (root + self.ambient - base_excess) / 2,
            "deposit": (fin + surface) / 2,
            "surface": surface,
        }


def _has_closed_form(model: Model) -> bool:
    shape = model.shape
    return (
        shape.tip_thickness == shape.thickness
        and shape.deposit.root == shape.deposit.tip
        and model.outside.film_tip_ratio == 1
        and (shape.segments is None or shape.has_open_tip)
    )


def _fin(model: Model, k: Conductivities, root_film: float, tip_film: float) -> FinSolution:
    """The fin above any foot, with its conductance and distances referred to the root surface."""
    shape, segments = model.shape, model.shape.segments
    base = 0.0
    if foot := shape.extra(Foot):
        base = foot.thickness * (2 if foot.kind == "overlapped" else 1)
    height = shape.height - base
    radius = shape.radius + base if shape.kind == "annular" else None
    deposit = shape.deposit.root / k.deposit, shape.deposit.tip / k.deposit
    even_fin = {
        "height": height,
        "thickness": shape.thickness,
        "conductivity": k.fin,
        "film": root_film,
        "deposit_resistance": deposit[0],
    }
    if not _has_closed_form(model):
        fin = varying_fin(
            height=height,
            thickness=(shape.thickness, shape.tip_thickness),
            conductivity=k.fin,
            film=root_film,
            deposit_resistance=deposit,
            root_radius=radius,
            tip_film=tip_film,
            insulated_tip=not shape.has_open_tip,
            segment_width=segments.width if segments else None,
            cut_depth=min(segments.depth, height) if segments else None,
        )
    elif radius and segments:
        width, depth = segments.width, min(segments.depth, height)
        fin = serrated_fin(root_radius=radius, segment_width=width, cut_depth=depth, **even_fin)
    elif radius:
        fin = annular_fin(root_radius=radius, insulated_tip=not shape.has_open_tip, **even_fin)
    else:
        fin = straight_fin(insulated_tip=not shape.has_open_tip, **even_fin)
    if not foot:
        return fin
    conductance = fin.conductance * (radius / shape.radius if radius else 1.0)
    return FinSolution(conductance, fin.efficiency, lambda x: fin.excess(np.maximum(x - base, 0)))


def first_temperatures(model: Model) -> Temperatures:
    """A first guess, which takes the outside film to be most of the resistance."""
    inside, difference = model.inside.temperature, model.temperature_difference
    in_wall = dict.fromkeys(("tube", "sleeve", "gap"), inside + difference / 8)
    return dict.fromkeys(PARTS, inside + difference / 2) | in_wall


def next_temperatures(guess: Temperatures, result: Temperatures, step: int) -> Temperatures | None:
    """The next guess of a fixed-point iteration, or None once a guess agrees with its result."""
    if all(abs(result[part] - guess[part]) < _SETTLED for part in PARTS):
        return None
    relaxation = 1.0 if step < 12 else 0.2  # Under strong radiation, full steps oscillate.
    return {part: guess[part] + relaxation * (result[part] - guess[part]) for part in PARTS}


def closest_network(model: Model) -> Network:
    """The network with its properties at its own mean temperatures."""
    guess = first_temperatures(model)
    network = Network(model, guess)
    if model.is_linear:
        return network
    for step in range(MOST_STEPS):
        better = next_temperatures(guess, network.mean_temperatures(), step)
        if better is None:
            break
        guess = better
        network = Network(model, guess)
    return network


def _shapes_left_out(model: Model) -> list[str]:
    kinds = (type(shape) for shape in model.shape.extras)
    return [kind.__name__.lower() for kind in kinds if kind not in MODELLED_SHAPES]


def has_model(model: Model) -> bool:
    """Whether the network accounts for every shape that the tube has."""
    return not _shapes_left_out(model)


def describe(model: Model) -> str:
    """The name of the analytical model and its assumptions, or why there is none."""
    shape, weld = model.shape, model.shape.weld
    if left_out := _shapes_left_out(model):
        what = "a traced joint" if shape.tracings else f"the {' or the '.join(left_out)}"
        return f"none, because no formula describes {what}"
    fin = "serrated" if shape.segments else "annular" if shape.kind == "annular" else "straight"
    if shape.tip_thickness != shape.thickness:
        fin = f"tapered {fin}"
    fin += " fin (Bessel)" if shape.kind == "annular" and _has_closed_form(model) else " fin"
    if shape.deposit.root or shape.deposit.tip:
        is_even = shape.deposit.root == shape.deposit.tip
        fin += f" under a {'uniform' if is_even else 'trapezoidal'} deposit"
    has_joint = (
        weld.is_partial or (weld.is_interrupted and weld.has_gap) or model.contact_resistance
    )
    source = "Young and Katz's Eq. 3" if shape.sleeve and not has_joint else "Adamiec's Eq. 21"
    is_resolved = weld.is_partial and not weld.lumped
    notes = {
        "lumped joint": weld.is_partial and weld.lumped,
        "joint with constriction": is_resolved and (weld.share or weld.fillet),
        "unwelded gap": is_resolved and not (weld.share or weld.fillet),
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
