"""From a case's values to the dimensions and shapes of its tube."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from finjoint.parsing.kinds import WELD_WIDTH
from finjoint_mesh.dimensions import Deposit, FinnedTube, Segments, Shape, Weld
from finjoint_mesh.shapes.contact import Contact
from finjoint_mesh.shapes.foot import Foot
from finjoint_mesh.shapes.groove import Groove
from finjoint_mesh.shapes.tilt import Tilt

FEET = ("l-foot", "overlapped", "u-foot")
# Of the fin's thickness: half of the narrowest weld in Figure 14.
_SNAP = 0.005
# Of the fin's thickness too: a few pixels of an ordinary macro-section.
_TRACE_ACCURACY = 0.02
PITCH_KEYS = ("fin.pitch", "fin.density", "fin.spacing", "fin.count")

type Values = Mapping[str, Any]


def root_radius(values: Values) -> float:
    return float(values["tube.outer_diameter"] / 2 + values.get("sleeve.thickness", 0.0))


def is_single_fin(values: Values) -> bool:
    """On a tube that is held at one temperature, a fin passes the same heat at any pitch."""
    return "tube.temperature" in values and not any(key in values for key in PITCH_KEYS)


def pitch(values: Values) -> float:
    if is_single_fin(values):
        return 1.0  # so that a metre of tube has that one fin
    if "fin.count" in values:
        return 2 * math.pi * root_radius(values) / int(values["fin.count"])
    return float(values["fin.pitch"] if "fin.pitch" in values else 1 / values["fin.density"])


def weld_width(values: Values) -> float:
    amount, is_share = values["joint.penetration"]
    return float(amount * seat_length(values) if is_share else amount)


def weld_of(values: Values) -> Weld:
    if "joint.model" not in values:
        return Weld()
    coverage, share = values.get("joint.coverage", 1.0), 1.0
    if "joint.gap" in values:
        # The last ten nanometres are the rounding of a converted unit, and cost under 1e-9.
        is_full = seat_length(values) - weld_width(values) < WELD_WIDTH.limits[0]
        share = (
            0.0 if coverage == 0 else 1.0 if is_full else weld_width(values) / seat_length(values)
        )
    is_leaning = bool(values.get("fin.tilt")) and values.get("joint.kind") not in FEET
    return Weld(
        share=share,
        gap=values.get("joint.gap", 0.0),
        position=values["joint.position"],
        lumped=values["joint.model"] == "lumped",
        fillet=values["joint.fillet"] if coverage else 0.0,
        coverage=coverage,
        skips=values.get("joint.skips", 1),
        is_wedge=is_leaning and "joint.gap" in values,
    )


def shape_of(values: Values) -> FinnedTube:
    uniform = values.get("fouling.thickness", 0.0)
    return FinnedTube(
        kind=values["fin.kind"],
        radius=root_radius(values),
        # A tube that is held at one temperature is given a wall, of a metal that does not resist.
        wall=values["tube.outer_diameter"] / 4
        if "tube.temperature" in values
        else values["tube.wall"],
        sleeve=values.get("sleeve.thickness", 0.0),
        height=values["fin.height"],
        thickness=values["fin.thickness"],
        tip_thickness=values["fin.tip_thickness"],
        pitch=pitch(values),
        weld=weld_of(values),
        deposit=Deposit(
            root=values.get("fouling.root_thickness", uniform),
            tip=values.get("fouling.tip_thickness", uniform),
            tube=values.get("fouling.tube_thickness", 0.0),
        ),
        segments=_segments(values),
        has_open_tip=values.get("fin.tip") != "insulated",
        extras=tuple(_extras(values)),
    )


def contact_resistance(values: Values) -> float:
    if "joint.contact_conductance" in values:
        return float(1 / values["joint.contact_conductance"])
    return float(values.get("joint.contact_resistance", 0.0))


def seat_length(values: Values) -> float:
    """What a penetration is a share of: the fin's end as seen from the tube, or its foot."""
    kind = values.get("joint.kind")
    if kind in FEET:
        return pitch(values) if kind == "overlapped" else size_of(values, "joint.foot_length")
    return float(values["fin.thickness"] * math.cos(values.get("fin.tilt", 0.0)))


def size_of(values: Values, key: str) -> float:
    """One of the FOLLOWERS, which if not given follow from the other values."""
    return float(values[key] if key in values else FOLLOWERS[key](values))


FOLLOWERS: dict[str, Callable[[Values], float]] = {
    "tube.inner_diameter": lambda values: values["tube.outer_diameter"] - 2 * values["tube.wall"],
    "fin.outer_diameter": lambda values: 2 * (root_radius(values) + values["fin.height"]),
    "fin.pitch": pitch,
    "fin.density": lambda values: 1 / pitch(values),
    "fin.spacing": lambda values: pitch(values) - values["fin.thickness"],
    "joint.contact_resistance": contact_resistance,
    "joint.contact_conductance": lambda values: 1 / values["joint.contact_resistance"],
    "joint.foot_length": pitch,
    "joint.foot_thickness": lambda values: values["fin.thickness"],
    "joint.snap": lambda values: _SNAP * values["fin.thickness"],
    "joint.trace_accuracy": lambda values: _TRACE_ACCURACY * values["fin.thickness"],
}


def _segments(values: Values) -> Segments | None:
    if "fin.cut_depth" not in values:
        return None
    return Segments(values["fin.segment_width"], min(values["fin.cut_depth"], values["fin.height"]))


def _extras(values: Values) -> Iterator[Shape]:
    kind = values.get("joint.kind")
    if kind in FEET:
        yield Foot(
            kind, size_of(values, "joint.foot_length"), size_of(values, "joint.foot_thickness")
        )
    if kind == "embedded":
        yield Groove(values["joint.groove_depth"])
    if values.get("fin.tilt"):
        yield Tilt(values["fin.tilt"])
    if contact_resistance(values):
        weld = weld_of(values)
        is_spot_welded = "joint.gap" in values and not weld.has_gap
        yield Contact(tuple(weld.bridges) if is_spot_welded else ())
    if "joint.shapes" in values:
        from finjoint_mesh.shapes.traced import Traced  # it loads shapely

        yield Traced(values["joint.shapes"], size_of(values, "joint.snap"))
