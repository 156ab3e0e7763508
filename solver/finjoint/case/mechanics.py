"""Which cases can have a stress or a grip, and which keys those need."""

from collections.abc import Iterator

import numpy as np

from finjoint.case.draft import Draft
from finjoint.case.keys import ELASTIC_PROPERTIES, GRIP_KEYS, METAL_PREFIXES, table_of
from finjoint.case.metals import parts_in_use, property_of, source_of
from finjoint.case.values import Values
from finjoint.messages import Marked, amount, message
from finjoint.parsing.materials import metals
from finjoint.parsing.units import ATMOSPHERE
from finjoint_mesh.geometry.dimensions import FinnedTube
from finjoint_mesh.geometry.outline import MM
from finjoint_mesh.geometry.section import section_of
from finjoint_mesh.geometry.throat import weld_throat

_GRIPPING_JOINTS = ("edge", "l-foot", "overlapped")
# Handbooks agree on a metal's modulus and expansion to well within this share.
_FAR = 0.1
# A joint that is free of stress above this many kelvins has a notable stress when it is cold.
_WARM = 373.0
# A flaw that is deeper than this share of the wall takes more than a mill's usual tolerance does.
_DEEP_FLAW = 0.125
# By our estimate, a segment's base carries hoop stress up to about this share of its width.
_LEAST_RING = 0.25
# The solve raises this, and not the check of the case, so that `judge` can reject such a specimen.
NOTHING_TO_STRESS = (
    "stress: no metal holds the fin to the tube, so there is no weld to be stressed. Leave out "
    "[stress] for the heat alone"
)


class Contradicted(Marked):
    """The warning that a key, with which it starts, disagrees with the rest of the case."""


class StressLeftOut(Marked):
    """The warning that the joint has a stress which no figure covers."""


class CentredByDefault(Marked):
    """The warning that nothing says where a partial weld or a fillet lies."""


class FreeWhenHot(Marked):
    """The warning that the joint may be more stressed when it is cold."""


def check(draft: Draft) -> None:
    """The section and the metals are looked at only in a case that has no other fault."""
    if draft.has("stress") and (reason := _why_no_stress(draft)):
        draft.faults.append(f"stress: {reason}. Leave out [stress] for the heat alone")
    for key in GRIP_KEYS:
        if draft.has(key) and (reason := _why_no_grip(draft, key)):
            draft.refuse(key, reason)
    if not draft.has("sleeve.contact_pressure"):
        draft.forbid(["sleeve.gap_conductivity"], "needs sleeve.contact_pressure")
    if not draft.faults:
        draft.faults += _missing_properties(draft)


def _has_skips(values: Values) -> bool:
    has_lengths = values["joint.skip_length"] > 0 and values["joint.skip_density"] > 0
    return bool(has_lengths or values["joint.coverage"] < 1)


def _why_not_a_ring(draft: Draft) -> str:
    """Both models take the fin as a ring on a tube with a real wall."""
    if draft.values["fin.kind"] != "annular":
        return (
            f"is modelled for fins that go round the tube, and not {draft.values['fin.kind']} ones"
        )
    if _has_skips(draft.values):
        return "is modelled for a joint that is the same all round, and a weld with skips is not"
    if draft.has("tube.temperature"):
        return "needs the tube's wall and its [inside], in place of tube.temperature"
    return ""


def _why_no_stress(draft: Draft) -> str:
    values = draft.values
    if reason := _why_not_a_ring(draft):
        return reason
    if values["sleeve.bond_resistance"] or draft.has("sleeve.contact_pressure"):
        return "is modelled for welded joints, and this sleeve is only pressed on to its tube"
    if draft.faults:
        return ""
    if draft.shape.weld.lumped and draft.shape.weld.share < 1:
        return 'a lumped joint has no bridge to carry the load; it needs joint.model = "resolved"'
    is_welded = draft.has_any("joint.penetration", "joint.shapes")
    if not is_welded and weld_throat(draft.shape) == 0:
        return "is modelled for welded joints, and this fin is only pressed on"
    return ""


def _why_no_grip(draft: Draft, key: str) -> str:
    values = draft.values
    if reason := _why_not_a_ring(draft):
        return f"a grip {reason}"
    if draft.has("fin.segment_width"):
        return "a grip is modelled for solid fins, and a serrated fin's segments grip nothing"
    if table_of(key) == "sleeve":
        return ""
    if draft.has("sleeve.contact_pressure"):
        return "only one grip is modelled; give this or sleeve.contact_pressure"
    if values["joint.kind"] not in _GRIPPING_JOINTS:
        return f"needs a joint.kind that is wound on in tension: {', '.join(_GRIPPING_JOINTS)}"
    if draft.faults:
        return ""
    if not values["joint.contact_resistance"]:
        return "needs joint.contact_resistance above 0, for the contact while the fin grips"
    if weld_throat(draft.shape) > 0:
        return "is the grip of a fin that is only pressed on, and this one is welded"
    if draft.shape.weld.has_gap or "contact" not in section_of(draft.shape).layout.interfaces:
        return "needs a fin that touches its tube, and this one stands over a gap"
    return ""


def _missing_properties(draft: Draft) -> Iterator[str]:
    values = draft.values
    purpose = "the stress" if draft.has("stress") else "the grip"
    for part in parts_in_use(values, draft.shape):
        for name in ELASTIC_PROPERTIES:
            if property_of(values, part, name) is not None:
                continue
            source = source_of(values, part, name)
            if source.endswith("material"):
                key = source.removesuffix("material") + name
                remark = f"; finjoint has none for {values[source].name}"
            else:
                key = source
                remark = f" (or name {table_of(source)}.material)"
            yield f"{key}: is missing, and {purpose} needs it{remark}"


def doubts_about_mechanics(draft: Draft) -> Iterator[str]:
    """Yield the warnings about a case that has passed its checks."""
    values = draft.values
    for part in parts_in_use(values, draft.shape):
        yield from _far_from_the_named_metal(values, METAL_PREFIXES[part])
    yield from _notched_wall(draft.shape)
    if not draft.has("stress"):
        return
    if not draft.has_any("stress.pressure_difference", "inside.flow.pressure"):
        yield "The stress is the heat's alone. For the pressure, give stress.pressure_difference."
    yield from _two_pressures(draft)
    yield from _expansions_from_two_sources(draft)
    if values["stress.free_temperature"] > _WARM:
        yield FreeWhenHot(
            "The joint is free of stress only when it is hot, so it may be more stressed when it "
            "is cold. Solve it with both fluids at room temperature too."
        )
    yield from _segments_without_a_ring(draft.shape)
    weld = draft.shape.weld
    if (weld.share < 1 or weld.fillet > 0) and not draft.has("joint.position"):
        yield CentredByDefault(
            "The weld is taken to be in the centre of the root or the foot, with any fillet on "
            "both faces. One at the side can carry several times the stress: give joint.position."
        )
    if values["fin.tilt"] and values["joint.position"] == "side":
        yield (
            "The fin is taken to lean towards its weld, which can cancel much of the bending. If "
            'it leans away, give joint.position = "other-side".'
        )
    if draft.has("sleeve"):
        yield "The stress takes the sleeve as fused to its tube, as a cladding is."
    is_seated = values["joint.kind"] != "edge" and not draft.has_any("joint.gap", "joint.shapes")
    if is_seated and not values["joint.contact_resistance"]:
        yield (
            "There is no joint.penetration, so the stress takes the fin as fused to the tube all "
            "along its foot or groove."
        )


def _notched_wall(shape: FinnedTube) -> Iterator[str]:
    flaws = [tracing for tracing in shape.tracings if tracing.fill != "weld"]
    depths = [-x / MM - shape.sleeve for flaw in flaws for x, _ in flaw.points]
    if (share := max(depths, default=0.0) / shape.wall) > _DEEP_FLAW:
        yield StressLeftOut(
            f"A traced flaw reaches {100 * share:.0f} % of the way through the tube's wall. No "
            "figure covers the stress in what is left of the wall there."
        )


def _segments_without_a_ring(shape: FinnedTube) -> Iterator[str]:
    if shape.segments and shape.height - shape.segments.depth < _LEAST_RING * shape.segments.width:
        yield StressLeftOut(
            "The ring under the fin's cuts is short beside its segments' width. Each segment is "
            "then strained along its weld, which no figure covers, so the true stress may be far "
            "higher."
        )


def overruled_expansions(values: Values) -> list[str]:
    """Return those of the fin and the tube whose own expansion overrules a named metal's."""
    return [
        part
        for part in ("fin", "tube")
        if f"{part}.expansion" in values
        and f"{part}.material" in values
        and metals()[values[f"{part}.material"].name].expansion
    ]


def _expansions_from_two_sources(draft: Draft) -> Iterator[str]:
    for part in overruled_expansions(draft.values):
        other = "tube" if part == "fin" else "fin"
        if not draft.has(f"{other}.expansion"):
            yield Contradicted(
                f"{part}.expansion is used in place of its named metal's, but the {other} keeps "
                "its own. The stress follows their difference, so take both from one source."
            )


def _two_pressures(draft: Draft) -> Iterator[str]:
    if not (draft.has("stress.pressure_difference") and draft.has("inside.flow.pressure")):
        return
    given = draft.values["stress.pressure_difference"]
    of_flows = draft.values["inside.flow.pressure"] - draft.values["outside.flow.pressure"]
    # Either pressure may have been read as gauge or as absolute, which differ by an atmosphere.
    if abs(given - of_flows) > _FAR * abs(of_flows) + ATMOSPHERE:
        warning = message(
            "stress.pressure_difference is {given}, but the pressures of the two flows differ by "
            "{of_flows}. The stress uses the first.",
            given=amount(given / 1e6, "MPa", ".3g"),
            of_flows=amount(of_flows / 1e6, "MPa", ".3g"),
        )
        yield Contradicted(warning)


def _far_from_the_named_metal(values: Values, prefix: str) -> Iterator[str]:
    """A property that is given stays when a sweep or a table changes the metal's name."""
    if prefix + "material" not in values:
        return
    metal = values[prefix + "material"].name
    for name in ("youngs_modulus", "expansion"):
        named = getattr(metals()[metal], name)
        if prefix + name in values and named:
            temperatures = np.array(named.temperatures)
            if np.abs(values[prefix + name].at(temperatures) / named.values - 1).min() > _FAR:
                yield Contradicted(
                    f"{prefix + name} is used in place of that of {metal}, and is far from it. "
                    "Check its unit."
                )
