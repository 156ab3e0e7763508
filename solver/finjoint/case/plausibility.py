"""Warnings about a case that can be solved, but may not be what its author meant."""

import math
from collections.abc import Iterator, Mapping

from finjoint.case.draft import Draft
from finjoint.case.geometry import Values, is_single_fin, size_of
from finjoint.case.keys import measure_of
from finjoint.parsing.kinds import WELD_WIDTH
from finjoint.parsing.materials import Material
from finjoint.parsing.numerals import thousands_or_decimals
from finjoint_mesh.areas import areas_of
from finjoint_mesh.dimensions import FinnedTube


def doubts_about(draft: Draft) -> list[str]:
    shape = draft.shape
    return [
        *_unusual(draft),
        *dict.fromkeys(notice.text for notice in draft.idle.values()),
        *_assumptions(draft, shape),
        *(_about_the_tracing(draft, shape) if shape.tracings else ()),
        *_too_bright(draft, shape),
    ]


def _unusual(draft: Draft) -> Iterator[str]:
    values = draft.values
    for key in draft.given:
        measure = measure_of(key) if key in values and key != "joint.penetration" else None
        if measure is None:
            continue
        is_material = isinstance(values[key], Material)
        numbers = values[key].conductivity.values if is_material else [values[key]]
        (low, high), show = measure.usual, measure.show
        if max(numbers) > high or 0 < min(numbers) < low:
            yield (
                f"{draft.quote(key)} is outside the usual range, {show(low)} to {show(high)}: "
                "check its unit."
            )
        elif key == "fin.pitch" and numbers[0] >= max(0.0254, 3 * values["fin.height"]):
            yield (
                f"{draft.quote(key)} was read as the distance between fins. "
                "For fins per length, give fin.density."
            )
        elif measure.could_be_thousands(draft.given[key]):
            yield (
                f"{draft.quote(key)} was read with a decimal point, as {show(numbers[0])}, but "
                f"{thousands_or_decimals(draft.given[key])}."
            )


def assumed_metals(given: Mapping[str, object], values: Values) -> Iterator[str]:
    for key, name in given.items():
        if isinstance(values.get(key), Material) and values[key].is_assumed:
            yield (
                f'{key} = "{name}" was taken as {values[key].name}, but other metals go by that '
                f'name too. Write "{values[key].name}" if that is meant.'
            )


def _assumptions(draft: Draft, shape: FinnedTube) -> Iterator[str]:
    yield from assumed_metals(draft.given, draft.values)
    if is_single_fin(draft.values):
        yield (
            "There is no fin.pitch, so this is a single fin, whose heat is heat_rate_W_per_fin. "
            "The figures for the whole tube are those of a metre that carries this one fin."
        )
    if draft.values.get("joint.skip_length", 0.0) > math.pi * shape.radius:
        yield (
            "For a skip of over half a turn the hottest tube metal is rough, because the turns "
            "are separate rings. A skip of half a turn shows better how hot a skip's ends get."
        )
    if shape.weld.is_interrupted and not draft.has("joint.skips"):
        arc = (1 - shape.weld.coverage) * 2 * math.pi * shape.radius
        yield (
            f"joint.coverage alone is taken as a skip of {WELD_WIDTH.show(arc, 3)} on every turn. "
            "Fewer and longer skips run far hotter; give the longest as joint.skip_length instead, "
            "with joint.skip_density."
        )


def _about_the_tracing(draft: Draft, shape: FinnedTube) -> Iterator[str]:
    from finjoint_mesh.outline import place
    from finjoint_mesh.section import section_of
    from finjoint_mesh.tracing_faults import covered_voids, untraced_root

    for name in section_of(shape).idle_parts:
        yield f"joint.shapes: {name} changes nothing; check its points and its unit."
    accuracy = size_of(draft.values, "joint.trace_accuracy")
    for void in covered_voids(shape, accuracy):
        yield (
            f"joint.shapes: {void.cover} covers {void.name or 'the joint.gap'} at "
            f"{place(*void.place)}, so that part of the void is taken as metal. If it is open, "
            "draw it after the bead."
        )
    if "joint.gap" not in draft.values and (spans := untraced_root(shape, accuracy)):
        where = " and ".join(
            f"from y = {1e3 * low:z.3g} to {1e3 * high:z.3g} mm" for low, high in spans
        )
        yield (
            f"joint.shapes: no shape covers the fin's root {where}, so it is taken as fused "
            "there. If it is not, trace the gap. If it is, say so with joint.penetration = "
            '"100 %" and joint.gap = 0.'
        )


def _too_bright(draft: Draft, shape: FinnedTube) -> Iterator[str]:
    emissivity = draft.values.get("outside.emissivity")
    if emissivity and emissivity > (most := shape.envelope_area / areas_of(shape).outside):
        yield (
            f"{draft.quote('outside.emissivity')} lets the fins radiate more than the openings "
            f"between them can pass. It is an effective value, here at most {most:.2g}, because "
            "fins mostly see each other. Give the metal's own as outside.surface_emissivity."
        )
