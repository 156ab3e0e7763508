"""From a case's values to the dimensions and shapes of its tube."""

import math
from collections.abc import Iterator

from finjoint.case.values import Values
from finjoint.parsing.kinds import WELD_WIDTH
from finjoint_mesh.geometry.dimensions import Deposit, FinnedTube, Segments, Shape, Weld
from finjoint_mesh.geometry.shapes.contact import Contact
from finjoint_mesh.geometry.shapes.foot import Foot
from finjoint_mesh.geometry.shapes.groove import Groove
from finjoint_mesh.geometry.shapes.tilt import Tilt
from finjoint_mesh.geometry.shapes.traced import Traced

FEET = ("l-foot", "overlapped", "u-foot")


def seat_key(values: Values) -> str:
    """The key that gives the width over which the fin meets the tube."""
    if values["joint.kind"] == "overlapped":
        return "fin.pitch"
    return "joint.foot_length" if values["joint.kind"] in FEET else "fin.thickness"


def seat_length(values: Values) -> float:
    """What a penetration is a share of: the fin's end as seen from the tube, or its foot."""
    tilt = 0.0 if values["joint.kind"] in FEET else values["fin.tilt"]
    return float(values[seat_key(values)] * math.cos(tilt))


def weld_width(values: Values) -> float:
    amount, is_share = values["joint.penetration"]
    return float(amount * seat_length(values) if is_share else amount)


def weld_keys(values: Values) -> list[str]:
    """The keys without which `weld_of` cannot make this case's weld."""
    return ["joint.penetration", seat_key(values)] if "joint.gap" in values else []


def weld_of(values: Values) -> Weld:
    coverage = values["joint.coverage"]
    is_leaning = values["fin.tilt"] > 0 and values["joint.kind"] not in FEET
    return Weld(
        share=_welded_share(values),
        gap=values["joint.gap"],
        position=values["joint.position"],
        lumped=values["joint.model"] == "lumped",
        fillet=values["joint.fillet"] if coverage else 0.0,
        coverage=coverage,
        skips=values["joint.skips"],
        is_wedge=is_leaning and "joint.gap" in values,
    )


def _welded_share(values: Values) -> float:
    if "joint.gap" not in values:
        return 1.0
    if values["joint.coverage"] == 0:
        return 0.0
    width, seat = weld_width(values), seat_length(values)
    # An unwelded ten nanometres are the rounding of a converted unit, and cost under 1e-9.
    return 1.0 if seat - width < WELD_WIDTH.limits[0] else width / seat


def shape_keys(values: Values) -> list[str]:
    """The keys without which `shape_of` cannot make this case's shape."""
    keys = ["tube.outer_diameter", "fin.height", "fin.thickness", "fin.pitch", *weld_keys(values)]
    if "tube.temperature" not in values:
        keys.append("tube.wall")
    if "fin.cut_depth" in values:
        keys.append("fin.segment_width")
    if values["joint.kind"] == "embedded":
        keys.append("joint.groove_depth")
    return keys


def shape_of(values: Values) -> FinnedTube:
    weld = weld_of(values)
    return FinnedTube(
        kind=values["fin.kind"],
        radius=values.root_radius,
        # A held tube is drawn and meshed with a nominal wall, all of it at that temperature.
        wall=values["tube.outer_diameter"] / 4
        if "tube.temperature" in values
        else values["tube.wall"],
        sleeve=values["sleeve.thickness"],
        height=values["fin.height"],
        thickness=values["fin.thickness"],
        tip_thickness=values["fin.tip_thickness"],
        pitch=values["fin.pitch"],
        weld=weld,
        deposit=Deposit(
            root=values["fouling.root_thickness"],
            tip=values["fouling.tip_thickness"],
            tube=values["fouling.tube_thickness"],
        ),
        segments=_segments(values),
        has_open_tip=values["fin.tip"] == "open",
        extras=tuple(_extras(values, weld)),
    )


def _segments(values: Values) -> Segments | None:
    if "fin.cut_depth" not in values:
        return None
    return Segments(values["fin.segment_width"], min(values["fin.cut_depth"], values["fin.height"]))


def _extras(values: Values, weld: Weld) -> Iterator[Shape]:
    kind = values["joint.kind"]
    if kind in FEET:
        yield Foot(kind, values["joint.foot_length"], values["joint.foot_thickness"])
    if kind == "embedded":
        yield Groove(values["joint.groove_depth"])
    if values["fin.tilt"]:
        yield Tilt(values["fin.tilt"])
    if values["joint.contact_resistance"]:
        is_spot_welded = "joint.gap" in values and not weld.has_gap
        yield Contact(tuple(weld.bridges) if is_spot_welded else ())
    if "joint.shapes" in values:
        yield Traced(values["joint.shapes"], values["joint.snap"])
