"""R_s, on the fin's root area, for the joint that a model has."""

import math
from collections.abc import Mapping

from finjoint.analytic.fins import straight_fin
from finjoint.analytic.joints import joint_resistance
from finjoint.case.model import Model
from finjoint_mesh.shapes.contact import Contact
from finjoint_mesh.shapes.foot import Foot
from finjoint_mesh.shapes.groove import Groove
from finjoint_mesh.shapes.tilt import Tilt

# In metres. A contact beside a weld is taken as a gap this thin, filled to suit.
_HAIRLINE = 1e-9


def root_resistance(model: Model, k: Mapping[str, float], share: float) -> float:
    """With a weld over this `share` of the root; `k` has the parts' conductivities."""
    shape, thickness = model.shape, model.shape.thickness
    if foot := shape.extra(Foot):
        return _through_foot(model, foot, k, share)
    if (groove := shape.extra(Groove)) and model.contact_resistance:
        # What is in the groove is a fin too, with the contact for its film.
        film = 1 / model.contact_resistance
        buried = straight_fin(
            height=groove.depth, thickness=thickness, conductivity=k["fin"], film=film
        )
        return thickness / buried.conductance
    return _across_gap(model, k, share, thickness)


def _across_gap(model: Model, k: Mapping[str, float], share: float, width: float) -> float:
    shape, weld = model.shape, model.shape.weld
    gap, filling = weld.gap, k["gap"]
    if weld.is_wedge and (tilt := shape.extra(Tilt)):
        gap += shape.thickness * math.sin(tilt.angle) / 2
    if gap == 0 and (contact := shape.extra(Contact)):
        if not contact.welds and not weld.fillet:
            return model.contact_resistance
        gap, filling = _HAIRLINE, _HAIRLINE / model.contact_resistance
        share = share if contact.welds else min(1.0, weld.throat / width)
    resistance = joint_resistance(
        share=share,
        gap=gap,
        thickness=width,
        fin_conductivity=k["fin"],
        tube_conductivity=k["sleeve" if shape.sleeve else "tube"],
        gap_conductivity=filling,
        position=weld.position,
        constriction=not weld.lumped,
    )
    if share == 0:
        return resistance
    # A weld of another metal adds its own length to the path through it.
    in_weld = gap / share * (1 / k["weld"] - 1 / k["fin"])
    return resistance + in_weld / (1 + filling * (1 - share) / (share * k["weld"])) ** 2


def _through_foot(model: Model, foot: Foot, k: Mapping[str, float], share: float) -> float:
    """The foot is a fin along the tube, which the joint under it cools as a film would."""
    thickness, weld = model.shape.thickness, model.shape.weld
    length = model.shape.pitch if foot.kind == "overlapped" else foot.length
    reach = (length / 2 if foot.kind == "u-foot" else length) - thickness  # beyond one fin
    along_foot = k["fin"] * foot.thickness
    contact = model.shape.extra(Contact)
    is_welded = share > 0 and (weld.has_gap or bool(contact and contact.welds))
    under = weld.gap / k["gap"] if weld.has_gap else model.contact_resistance
    if under == 0 or (is_welded and share == 1):
        return 0.0
    if not is_welded:
        decay = math.sqrt(1 / (under * along_foot))
        return thickness / (
            thickness / under + along_foot * decay * math.tanh(decay * max(reach, 0))
        )
    # Heat runs along the foot from the fin's middle to the nearest weld, and then down it.
    places = [thickness / 2, length - thickness / 2] if foot.kind == "u-foot" else [thickness / 2]
    spans = [((start + 1) / 2 * length, (end + 1) / 2 * length) for start, end in weld.bridges]
    detour = sum(
        min(max(start - place, place - end, 0) for start, end in spans) for place in places
    ) / len(places)
    welded_width = min(share * length / len(places), thickness + foot.thickness)
    through_weld = detour / along_foot + weld.gap / (k["weld"] * welded_width)
    return thickness * through_weld / (1 + through_weld * thickness / under)
