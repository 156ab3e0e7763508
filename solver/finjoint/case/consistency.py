"""Checks that a case's values fit together."""

import math

from finjoint.case.draft import Draft, needs
from finjoint.case.geometry import seat_key, seat_length, shape_keys, weld_keys, weld_of, weld_width
from finjoint.case.model import SHORTEST_ARC
from finjoint.messages import amount, message, with_places
from finjoint.parsing.kinds import WELD_WIDTH
from finjoint_mesh.errors import MeshError, ShapeError
from finjoint_mesh.geometry.section import section_of

_MOST_SLENDER = 1e6
_NARROWEST_WELD = WELD_WIDTH.limits[0]
# The key to blame for a dimension that a ShapeError names. Any other dimension is a key of [joint].
_KEY_OF_DIMENSION = {
    "radius": "tube.outer_diameter",
    "height": "fin.height",
    "thickness": "fin.tip_thickness",
    "lean": "fin.tilt",
    "groove": "joint.groove_depth",
    "count": "fin.count",
    "cut_depth": "fin.cut_depth",
}
_DEPOSITS = [f"fouling.{place}thickness" for place in ("", "root_", "tip_", "tube_")]
_mm = WELD_WIDTH.show


def check(draft: Draft) -> None:
    """Run every check whose values could be read, so that all faults come out together."""
    earlier_faults = len(draft.faults)
    _check_wall(draft)
    _check_spacing(draft)
    _check_slenderness(draft)
    _check_penetration(draft)
    _check_below_tip(draft)
    _check_fillet(draft)
    _check_arcs(draft)
    _check_skips(draft)
    _check_skip_density(draft)
    _check_cuts(draft)
    _check_zero_film(draft)
    _check_shell_clearance(draft)
    _check_bank_clearance(draft)
    # The section means nothing until each dimension fits the others.
    if len(draft.faults) == earlier_faults:
        _check_section(draft)


@needs("tube.outer_diameter", "tube.wall")
def _check_wall(draft: Draft) -> None:
    radius = draft.values["tube.outer_diameter"] / 2
    if draft.values["tube.wall"] > 0.999 * radius:
        draft.refuse("tube.wall", "leaves no bore; it must be less than the radius, " + _mm(radius))


@needs("fin.thickness")
def _check_spacing(draft: Draft) -> None:
    values = draft.values
    if not values.knows("tube.outer_diameter" if "fin.count" in values else "fin.pitch"):
        return
    if "fin.count" in values:
        # A fin may be as thick as the chord of its share of the tube, or of a third at most.
        half_angle = min(math.pi / values["fin.count"], math.pi / 3)
        key = "fin.count"
        room = 2 * values.root_radius * math.sin(half_angle)
    else:
        key = "fin.density" if "fin.density" in values else "fin.pitch"
        room = values["fin.pitch"]
    if values["fin.thickness"] >= room * (1 - 1e-5):
        draft.refuse(
            key,
            message(
                "leaves room for fins under {room} thick, but fin.thickness is {thickness}",
                room=_mm(room),
                thickness=_mm(values["fin.thickness"]),
            ),
        )


@needs("fin.height", "fin.thickness")
def _check_slenderness(draft: Draft) -> None:
    for key in ("fin.height", "tube.outer_diameter"):
        if (
            key in draft.values
            and draft.values[key] > _MOST_SLENDER * draft.values["fin.thickness"]
        ):
            draft.refuse(key, f"must be at most {_MOST_SLENDER:g} times fin.thickness")
            return


@needs("joint.penetration", "fin.thickness")
def _check_penetration(draft: Draft) -> None:
    values = draft.values
    if not values.knows(seat_key(values)):
        return
    width, seat = weld_width(values), seat_length(values)
    if width > seat + _NARROWEST_WELD:
        whole = "fin.thickness" if seat == values["fin.thickness"] else "the width of the root"
        draft.refuse("joint.penetration", f"must be at most {whole}, " + _mm(seat))
    elif 0 < width < _NARROWEST_WELD * (1 - 1e-9):
        draft.refuse(
            "joint.penetration", "must be 0, or a weld at least " + _mm(_NARROWEST_WELD) + " wide"
        )


@needs("fin.height")
def _check_below_tip(draft: Draft) -> None:
    height = draft.values["fin.height"]
    for key, reason in (
        ("joint.gap", "leaves no fin"),
        ("joint.fillet", "reaches the tip"),
        ("fouling.tube_thickness", "buries the fins and plugs the passage"),
    ):
        if key in draft.values and draft.values[key] > 0.999 * height:
            draft.refuse(key, f"{reason}; it must be less than fin.height, " + _mm(height))


@needs("joint.fillet", "joint.gap")
def _check_fillet(draft: Draft) -> None:
    gap = draft.values["joint.gap"]
    if 0 < draft.values["joint.fillet"] < gap + _NARROWEST_WELD:
        draft.refuse(
            "joint.fillet",
            "is too small to close the gap's opening; it must be more than joint.gap, " + _mm(gap),
        )


@needs("joint.coverage", "joint.skips", "tube.outer_diameter")
def _check_arcs(draft: Draft) -> None:
    values = draft.values
    share = min(values["joint.coverage"], 1 - values["joint.coverage"])
    if 0 < share * 2 * math.pi * values.root_radius / values["joint.skips"] < SHORTEST_ARC:
        draft.refuse(
            "joint.coverage", "with joint.skips it gives arcs under " + _mm(SHORTEST_ARC) + " long"
        )


def _check_skips(draft: Draft) -> None:
    values = draft.values
    if draft.has("joint.fillet") and "joint.fillet" not in values:
        return  # An unreadable fillet has a fault of its own, and might have held the fin.
    has_skips = values["joint.skip_length"] > 0 or values["joint.coverage"] < 1
    if not has_skips or not values.knows(*weld_keys(values)):
        return
    key = "joint.skip_length" if values["joint.skip_length"] else "joint.coverage"
    weld = weld_of(values)
    # A gap of 0 without a contact resistance is not refused, but warned of as having no effect.
    is_only_warned_of = "joint.gap" in values and not values["joint.contact_resistance"]
    if "joint.shapes" in values:
        draft.refuse(key, "a traced section does not show what the skips look like")
    elif not (weld.has_gap or weld.fillet or is_only_warned_of):
        draft.refuse(key, "needs a joint.gap above 0, which is what lies in the skips")


@needs("joint.skip_length", "joint.skip_density", "tube.outer_diameter")
def _check_skip_density(draft: Draft) -> None:
    values = draft.values
    if not values.knows("fin.pitch"):
        return
    length, pitch = values["joint.skip_length"], values["fin.pitch"]
    turns = math.ceil(length / (2 * math.pi * values.root_radius) - 1e-6)
    if turns * values["joint.skip_density"] * pitch > 1 + 1e-6:
        draft.refuse(
            "joint.skip_density",
            message(
                "leaves no room for skips of {length}, with one at most on each turn; "
                "it must be at most {most}",
                length=_mm(length),
                most=amount(1 / (turns * pitch), "/m", ".4g"),
            ),
        )


@needs("fin.cut_depth", "fin.height")
def _check_cuts(draft: Draft) -> None:
    values = draft.values
    uncut_height = values["fin.height"] - values["fin.cut_depth"]
    joint_height = max(values["joint.gap"], values["joint.fillet"])
    if uncut_height < joint_height - 1e-12:
        deepest = values["fin.height"] - joint_height
        draft.refuse(
            "fin.cut_depth", "must be at most " + _mm(deepest) + ", where the fin meets its joint"
        )
    elif (
        values.knows("fin.segment_width", "tube.outer_diameter")
        and values["fin.segment_width"] > values.root_radius + uncut_height
    ):
        draft.refuse("fin.segment_width", "must be less than the radius at which the cuts start")


@needs("outside.film_coefficient")
def _check_zero_film(draft: Draft) -> None:
    values = draft.values
    if values["outside.film_coefficient"] > 0:
        return
    if not (values["outside.emissivity"] or values["outside.surface_emissivity"]):
        draft.refuse("outside.film_coefficient", "must be above 0, unless outside.emissivity is")
    if values["outside.film_tip_ratio"] != 1:
        draft.refuse("outside.film_tip_ratio", "has no meaning when outside.film_coefficient is 0")


@needs(
    "outside.flow.arrangement", "outside.flow.shell_diameter", "tube.outer_diameter", "fin.height"
)
def _check_shell_clearance(draft: Draft) -> None:
    if draft.values["outside.flow.arrangement"] == "shell":
        key = "outside.flow.shell_diameter"
        _clears_the_fins(draft, key, draft.values[key])


@needs(
    "outside.flow.arrangement",
    "outside.flow.transverse_pitch",
    "outside.flow.longitudinal_pitch",
    "tube.outer_diameter",
    "fin.height",
)
def _check_bank_clearance(draft: Draft) -> None:
    arrangement = draft.values["outside.flow.arrangement"]
    if arrangement == "shell":
        return
    sideways = draft.values["outside.flow.transverse_pitch"]
    ahead = draft.values["outside.flow.longitudinal_pitch"]
    if arrangement == "staggered":
        # The nearest tube is in the next row, half a pitch aside, or two rows straight ahead.
        ahead = min(math.hypot(ahead, sideways / 2), 2 * ahead)
    if _clears_the_fins(draft, "outside.flow.transverse_pitch", sideways):
        _clears_the_fins(draft, "outside.flow.longitudinal_pitch", ahead)


def _clears_the_fins(draft: Draft, key: str, distance: float) -> bool:
    """Whether the fins fit within `distance`. If they do not, `key` is refused."""
    diameter = 2 * (draft.values.root_radius + draft.values["fin.height"])
    is_clear = bool(distance >= diameter * (1 - 1e-9))
    if not is_clear:
        draft.refuse(
            key, "is too small for fins that measure " + _mm(diameter) + " over their tips"
        )
    return is_clear


@needs("fin.kind", "fin.tip_thickness")
def _check_section(draft: Draft) -> None:
    values = draft.values
    if not values.knows(*shape_keys(values)):
        return
    try:
        section_of(draft.shape)
    except ShapeError as error:
        if error.dimension == "deposit":
            key = max(_DEPOSITS, key=lambda deposit: values.get(deposit, 0.0))
        else:
            key = _KEY_OF_DIMENSION.get(error.dimension, f"joint.{error.dimension}")
        draft.refuse(key, with_places(error.parts))
    except MeshError as error:
        draft.refuse("joint", f"its section cannot be drawn: {error}")
