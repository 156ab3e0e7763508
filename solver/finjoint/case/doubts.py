"""Warnings about a case that can be solved, but may not be what its author meant."""

from collections.abc import Iterator

from finjoint.case.geometry import contact_resistance
from finjoint.case.keys import measure_of
from finjoint.case.reading import Reading
from finjoint.case.values.materials import Material
from finjoint.case.values.numerals import thousands_or_decimals
from finjoint_mesh.areas import areas_of
from finjoint_mesh.dimensions import FinnedTube


def doubts_about(reading: Reading) -> list[str]:
    shape = reading.shape
    return [
        *_unusual(reading),
        *_idle_joint_keys(reading, shape),
        *_too_bright(reading, shape),
        *_idle_flow_keys(reading),
    ]


def _unusual(reading: Reading) -> Iterator[str]:
    values = reading.values
    for key in reading.given:
        measure = measure_of(key) if key in values and key != "joint.penetration" else None
        if measure is None:
            continue
        is_material = isinstance(values[key], Material)
        numbers = values[key].conductivity.values if is_material else [values[key]]
        (low, high), show = measure.usual, measure.show
        if max(numbers) > high or 0 < min(numbers) < low:
            yield (
                f"{reading.quote(key)} is outside the usual range, {show(low)} to {show(high)}: "
                "check its unit."
            )
        elif key == "fin.pitch" and numbers[0] >= max(0.0254, 3 * values["fin.height"]):
            yield (
                f"{reading.quote(key)} was read as the distance between fins. "
                "For fins per length, give fin.density."
            )
        elif measure.could_be_thousands(reading.given[key]):
            yield (
                f"{reading.quote(key)} was read with a decimal point, as {show(numbers[0])}, but "
                f"{thousands_or_decimals(reading.given[key])}."
            )


def _idle_joint_keys(reading: Reading, shape: FinnedTube) -> Iterator[str]:
    values, weld = reading.values, shape.weld
    has_contact = contact_resistance(values) > 0
    if not (weld.has_gap or has_contact) and (weld.share < 1 or weld.coverage < 1):
        yield (
            "joint.gap is 0, which is perfect contact, so the unwelded part of the joint "
            "conducts as if it were welded. Give the gap's real opening."
        )
    if weld.skips > 1 and not reading.has("joint.coverage"):
        yield "joint.skips has no effect without joint.coverage, which is 100 % by default."
    if weld.position != "centre" and not weld.fillet:
        if weld.lumped:
            yield "joint.position has no effect on a lumped joint without a fillet."
        elif "joint.gap" not in values:
            yield "joint.position has no effect without joint.penetration or joint.fillet."
    if weld.lumped and not weld.has_gap and ("joint.gap" not in values or has_contact):
        yield "joint.model has no effect without a gap."
    if shape.extras:
        yield from _idle_on_the_section(reading, shape)
    elif not (weld.fillet or (weld.has_gap and weld.share)):
        yield from _idle_weld_metal(reading)


def _idle_weld_metal(reading: Reading) -> Iterator[str]:
    for key in filter(reading.has, ("joint.weld_conductivity", "joint.weld_material")):
        yield f"{key} has no effect, because the joint has no weld metal."


def _idle_on_the_section(reading: Reading, shape: FinnedTube) -> Iterator[str]:
    from finjoint_mesh.section import section_of

    section = section_of(shape)
    if contact_resistance(reading.values) and "contact" not in map(
        section.surface_of, section.edges
    ):
        yield "The joint's contact resistance has no effect, because no fin metal touches the tube."
    if not any(face.fill.region in ("weld", "fillet", "lumped_joint") for face in section.faces):
        yield from _idle_weld_metal(reading)
    for name in section.idle_parts:
        yield f"joint.shapes: {name} changes nothing; check its points and its unit."


def _too_bright(reading: Reading, shape: FinnedTube) -> Iterator[str]:
    emissivity = reading.values.get("outside.emissivity")
    if emissivity and emissivity > (most := shape.envelope_area / areas_of(shape).outside):
        yield (
            f"{reading.quote('outside.emissivity')} lets the fins radiate more than the openings "
            f"between them can pass. It is an effective value, here at most {most:.2g}, because "
            "fins mostly see each other. Give the metal's own as outside.surface_emissivity."
        )


def _idle_flow_keys(reading: Reading) -> Iterator[str]:
    uses = ("tube.length", "inside.flow.total_mass_flow", "inside.flow.volume_flow")
    if reading.has("outside.flow.tubes_per_row") and not any(map(reading.has, uses)):
        yield "outside.flow.tubes_per_row has no effect without tube.length."
