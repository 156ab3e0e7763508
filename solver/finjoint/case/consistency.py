"""Whether the values fit together."""

import math
from collections.abc import Callable
from functools import partial

from finjoint.case.draft import Draft
from finjoint.case.geometry import (
    Values,
    contact_resistance,
    pitch,
    root_radius,
    seat_length,
    weld_of,
    weld_width,
)
from finjoint.case.idle_keys import idle_keys
from finjoint.case.model import SHORTEST_ARC
from finjoint.case.plausibility import doubts_about
from finjoint.parsing.kinds import WELD_WIDTH
from finjoint_mesh.errors import MeshError, ShapeError
from finjoint_mesh.meshers import check_shape

_MOST_SLENDER = 1e6
_mm = WELD_WIDTH.show

type Fault = tuple[str, str] | None


def _wall(values: Values) -> Fault:
    radius = values["tube.outer_diameter"] / 2
    if values["tube.wall"] > 0.999 * radius:
        return "tube.wall", f"leaves no bore; it must be less than the radius, {_mm(radius)}"
    return None


def _spacing(values: Values) -> Fault:
    room = pitch(values)
    if "fin.count" in values:
        room = 2 * root_radius(values) * math.sin(min(math.pi / values["fin.count"], math.pi / 3))
    if values["fin.thickness"] >= room * (1 - 1e-5):
        key = next((key for key in ("fin.count", "fin.density") if key in values), "fin.pitch")
        return key, (
            f"leaves room for fins under {_mm(room)} thick, "
            f"but fin.thickness is {_mm(values['fin.thickness'])}"
        )
    return None


def _slenderness(values: Values) -> Fault:
    for key in ("fin.height", "tube.outer_diameter"):
        if values[key] > _MOST_SLENDER * values["fin.thickness"]:
            return key, f"must be at most {_MOST_SLENDER:g} times fin.thickness"
    return None


def _penetration(values: Values) -> Fault:
    width, thickness, least = weld_width(values), seat_length(values), WELD_WIDTH.limits[0]
    if width > thickness + least:
        whole = "fin.thickness" if thickness == values["fin.thickness"] else "the width of the root"
        return "joint.penetration", f"must be at most {whole}, {_mm(thickness)}"
    if 0 < width < least * (1 - 1e-9):
        return "joint.penetration", f"must be 0, or a weld at least {_mm(least)} wide"
    return None


def _below_tip(key: str, reason: str) -> Callable[[Values], Fault]:
    def rule(values: Values) -> Fault:
        if values[key] > 0.999 * values["fin.height"]:
            return key, f"{reason}; it must be less than fin.height, {_mm(values['fin.height'])}"
        return None

    return rule


def _fillet(values: Values) -> Fault:
    if 0 < values["joint.fillet"] < values["joint.gap"] + WELD_WIDTH.limits[0]:
        return "joint.fillet", (
            "is too small to cover the gap's mouth; "
            f"it must be more than joint.gap, {_mm(values['joint.gap'])}"
        )
    return None


def _arcs(values: Values) -> Fault:
    share = min(values["joint.coverage"], 1 - values["joint.coverage"])
    if 0 < share * 2 * math.pi * root_radius(values) / values["joint.skips"] < SHORTEST_ARC:
        return "joint.coverage", f"with joint.skips it gives arcs under {_mm(SHORTEST_ARC)} long"
    return None


def _skips(values: Values) -> Fault:
    key = "joint.skip_length" if values.get("joint.skip_length") else "joint.coverage"
    if key == "joint.coverage" and values[key] == 1:
        return None
    weld = weld_of(values)
    if "joint.shapes" in values:
        return key, "a traced section does not show what the skips look like"
    if not (weld.has_gap or weld.fillet) and (
        "joint.gap" not in values or contact_resistance(values)
    ):
        return key, "needs a joint.gap above 0, which is what lies in the skips"
    return None


def _skip_density(values: Values) -> Fault:
    turns = math.ceil(values["joint.skip_length"] / (2 * math.pi * root_radius(values)) - 1e-6)
    if turns * values["joint.skip_density"] * pitch(values) > 1 + 1e-6:
        return "joint.skip_density", (
            f"leaves no room for skips of {_mm(values['joint.skip_length'])}, with one at most on "
            f"each turn; it must be at most {1 / (turns * pitch(values)):.4g} /m"
        )
    return None


def _cuts(values: Values) -> Fault:
    start, height = values["fin.height"] - values["fin.cut_depth"], values["fin.height"]
    joint = max(values.get("joint.gap", 0.0), values.get("joint.fillet", 0.0))
    if start < joint - 1e-12:
        return (
            "fin.cut_depth",
            f"must be at most {_mm(height - joint)}, where the fin meets its joint",
        )
    if values["fin.segment_width"] > root_radius(values) + start:
        return "fin.segment_width", "must be less than the radius at which the cuts start"
    return None


def _heat_path(values: Values) -> Fault:
    if values["outside.film_coefficient"] == 0 and not (
        values.get("outside.emissivity") or values.get("outside.surface_emissivity")
    ):
        return "outside.film_coefficient", "must be above 0, unless outside.emissivity is"
    return None


def _uneven_film(values: Values) -> Fault:
    if values["outside.film_coefficient"] == 0 and values["outside.film_tip_ratio"] != 1:
        return "outside.film_tip_ratio", "has no meaning when outside.film_coefficient is 0"
    return None


def _clearance(values: Values) -> Fault:
    across = 2 * (root_radius(values) + values["fin.height"])
    clash = f"is too small for fins that measure {_mm(across)} over their tips"
    if values["outside.flow.arrangement"] == "shell":
        is_clear = values["outside.flow.shell_diameter"] >= across * (1 - 1e-9)
        return None if is_clear else ("outside.flow.shell_diameter", clash)
    sideways, ahead = (
        values[f"outside.flow.{way}_pitch"] for way in ("transverse", "longitudinal")
    )
    if values["outside.flow.arrangement"] == "staggered":
        ahead = min(math.hypot(ahead, sideways / 2), 2 * ahead)
    if sideways < across * (1 - 1e-9):
        return "outside.flow.transverse_pitch", clash
    return ("outside.flow.longitudinal_pitch", clash) if ahead < across * (1 - 1e-9) else None


def _outline(draft: Draft, values: Values) -> Fault:
    try:
        check_shape(draft.shape)
    except ShapeError as error:
        deposits = [f"fouling.{part}thickness" for part in ("", "root_", "tip_", "tube_")]
        return {
            "radius": "tube.outer_diameter",
            "fillet": "joint.fillet",
            "height": "fin.height",
            "thickness": "fin.tip_thickness",
            "lean": "fin.tilt",
            "groove": "joint.groove_depth",
            "count": "fin.count",
            "cut_depth": "fin.cut_depth",
            "deposit": max(deposits, key=lambda key: values.get(key, 0.0)),
        }.get(error.dimension, f"joint.{error.dimension}"), str(error)
    except MeshError as error:
        return "joint", f"its section cannot be drawn: {error}"
    return None


_RULES = (
    _wall,
    _spacing,
    _slenderness,
    _penetration,
    _below_tip("joint.gap", "leaves no fin"),
    _below_tip("joint.fillet", "reaches the tip"),
    _below_tip("fouling.tube_thickness", "buries the fins and plugs the passage"),
    _fillet,
    _arcs,
    _skips,
    _skip_density,
    _cuts,
    _heat_path,
    _uneven_film,
    _clearance,
)


def check(draft: Draft) -> None:
    """Apply every rule whose values could be read, so that all faults come out together."""

    def passes(rule: Callable[[Values], Fault]) -> bool:
        try:
            fault = rule(draft.values)
        except KeyError:
            return True
        if fault:
            draft.refuse(*fault)
        return not fault

    # The outline means nothing until each dimension fits the others.
    if all([passes(rule) for rule in _RULES]):  # noqa: C419 (every rule must run)
        passes(partial(_outline, draft))
    if not draft.faults:
        draft.idle = idle_keys(draft)
        draft.warnings += doubts_about(draft)
