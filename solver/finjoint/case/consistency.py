"""Whether the values fit together, and whether they are plausible."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from finjoint.case.keys import measure_of
from finjoint.case.reading import Reading
from finjoint.case.values.kinds import WELD_WIDTH
from finjoint.case.values.materials import Material
from finjoint.case.values.numerals import thousands_or_decimals
from finjoint_mesh.blocks.sections import faces_and_stations
from finjoint_mesh.dimensions import Deposit, FinnedTube, Weld
from finjoint_mesh.errors import ShapeError

_MOST_SLENDER = 1e6
_SHORTEST_ARC = 1e-5
_mm = WELD_WIDTH.show

type Values = Mapping[str, Any]
type Fault = tuple[str, str] | None


def root_radius(values: Values) -> float:
    return float(values["tube.outer_diameter"] / 2 + values.get("sleeve.thickness", 0.0))


def pitch(values: Values) -> float:
    if "fin.count" in values:
        return 2 * math.pi * root_radius(values) / int(values["fin.count"])
    return float(values["fin.pitch"] if "fin.pitch" in values else 1 / values["fin.density"])


def weld_width(values: Values) -> float:
    amount, is_share = values["joint.penetration"]
    return float(amount * values["fin.thickness"] if is_share else amount)


def _weld(values: Values) -> Weld:
    if "joint.gap" not in values:
        return Weld()
    coverage, thickness = values.get("joint.coverage", 1.0), values["fin.thickness"]
    # The last ten nanometres are the rounding of a converted unit, and cost under 1e-9 of the heat.
    is_full = thickness - weld_width(values) < WELD_WIDTH.limits[0]
    return Weld(
        share=0.0 if coverage == 0 else 1.0 if is_full else weld_width(values) / thickness,
        gap=values["joint.gap"],
        position=values["joint.position"],
        lumped=values["joint.model"] == "lumped",
        fillet=values["joint.fillet"] if coverage else 0.0,
        coverage=coverage,
        skips=values.get("joint.skips", 1),
    )


def shape_of(values: Values) -> FinnedTube:
    uniform = values.get("fouling.thickness", 0.0)
    return FinnedTube(
        kind=values["fin.kind"],
        radius=root_radius(values),
        wall=values["tube.wall"],
        sleeve=values.get("sleeve.thickness", 0.0),
        height=values["fin.height"],
        thickness=values["fin.thickness"],
        tip_thickness=values["fin.tip_thickness"],
        pitch=pitch(values),
        weld=_weld(values),
        deposit=Deposit(
            root=values.get("fouling.root_thickness", uniform),
            tip=values.get("fouling.tip_thickness", uniform),
            tube=values.get("fouling.tube_thickness", 0.0),
        ),
    )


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
        key = next(key for key in ("fin.count", "fin.pitch", "fin.density") if key in values)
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
    width, thickness, least = weld_width(values), values["fin.thickness"], WELD_WIDTH.limits[0]
    if width > thickness + least:
        return "joint.penetration", f"must be at most fin.thickness, {_mm(thickness)}"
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
    if 0 < share * 2 * math.pi * root_radius(values) / values["joint.skips"] < _SHORTEST_ARC:
        return "joint.coverage", f"with joint.skips it gives arcs under {_mm(_SHORTEST_ARC)} long"
    return None


def _heat_path(values: Values) -> Fault:
    if values["outside.film_coefficient"] == 0 and values["outside.emissivity"] == 0:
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


def _outline(values: Values) -> Fault:
    try:
        faces_and_stations(shape_of(values))
    except ShapeError as error:
        deposits = [f"fouling.{part}thickness" for part in ("", "root_", "tip_")]
        return {
            "radius": "tube.outer_diameter",
            "fillet": "joint.fillet",
            "height": "fin.height",
            "thickness": "fin.tip_thickness",
            "deposit": max(deposits, key=lambda key: values.get(key, 0.0)),
        }[error.dimension], str(error)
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
    _heat_path,
    _uneven_film,
    _clearance,
)


def check(reading: Reading) -> None:
    """Apply every rule whose values could be read, so that all faults come out together."""

    def passes(rule: Callable[[Values], Fault]) -> bool:
        try:
            fault = rule(reading.values)
        except KeyError:
            return True
        if fault:
            reading.refuse(*fault)
        return not fault

    # The outline means nothing until each dimension fits the others.
    if all([passes(rule) for rule in _RULES]):  # noqa: C419 (every rule must run)
        passes(_outline)
    if not reading.faults:
        reading.warnings += _doubts(reading)


def _doubts(reading: Reading) -> list[str]:
    values, doubts = reading.values, []
    for key in reading.given:
        measure = measure_of(key) if key in values and key != "joint.penetration" else None
        if measure is None:
            continue
        is_material = isinstance(values[key], Material)
        numbers = values[key].conductivity.values if is_material else [values[key]]
        (low, high), show = measure.usual, measure.show
        if max(numbers) > high or 0 < min(numbers) < low:
            doubts.append(
                f"{reading.quote(key)} is outside the usual range, {show(low)} to {show(high)}: "
                "check its unit."
            )
        elif measure.could_be_thousands(reading.given[key]):
            doubts.append(
                f"{reading.quote(key)} was read with a decimal point, as {show(numbers[0])}, but "
                f"{thousands_or_decimals(reading.given[key])}."
            )
    weld = _weld(values)
    if weld.gap == 0 and (weld.share < 1 or weld.coverage < 1):
        doubts.append(
            "joint.gap is 0, which is perfect contact, so the unwelded part of the joint "
            "conducts as if it were welded. Give the gap's real opening."
        )
    if weld.skips > 1 and not reading.has("joint.coverage"):
        doubts.append(
            "joint.skips has no effect without joint.coverage, which is 100 % by default."
        )
    shape = shape_of(values)
    most = shape.envelope_area / (shape.fin_area + shape.bare_area)
    if values["outside.emissivity"] > most:
        doubts.append(
            f"{reading.quote('outside.emissivity')} lets the fins radiate more than the openings "
            f"between them can pass. It is an effective value, here at most {most:.2g}, because "
            "fins mostly see each other."
        )
    if weld.lumped and weld.position != "centre" and not weld.fillet:
        doubts.append("joint.position has no effect on a lumped joint without a fillet.")
    return doubts
