"""The keys of a case that have no effect on it."""

import math
from collections.abc import Iterator

from finjoint.case.draft import Draft
from finjoint.case.geometry import contact_resistance, size_of
from finjoint.case.notices import Notice, NoticeKind

# Some keys, and the warning about them.
type Idle = tuple[tuple[str, ...], str]

CLOSED_GAP = (
    "joint.gap is 0, which is perfect contact, so the unwelded part of the joint "
    "conducts as if it were welded. Give the gap's real opening."
)
HIDDEN_GAP = (
    "The traced bead lies over the joint that joint.penetration and joint.gap describe, so they "
    "have no effect there. Leave out the bead, or else those two and trace the gap."
)


def idle_keys(draft: Draft) -> dict[str, Notice]:
    """Each such key, with the warning that says why."""
    found = (*_of_the_joint(draft), *_of_the_flows(draft))
    kinds = {CLOSED_GAP: NoticeKind.CLOSED_GAP, HIDDEN_GAP: NoticeKind.HIDDEN_GAP}
    return {
        key: Notice(warning, kinds.get(warning, NoticeKind.OTHER))
        for keys, warning in found
        for key in keys
    }


def _of_the_joint(draft: Draft) -> Iterator[Idle]:
    values, shape = draft.values, draft.shape
    weld, has_contact = shape.weld, contact_resistance(values) > 0
    has_skips = bool(values.get("joint.skip_length"))
    if not (weld.has_gap or has_contact) and (weld.share < 1 or weld.coverage < 1 or has_skips):
        yield ("joint.penetration", "joint.coverage", "joint.skip_length"), CLOSED_GAP
    if weld.skips > 1 and not draft.has("joint.coverage"):
        yield (
            ("joint.skips",),
            "joint.skips has no effect without joint.coverage, which is 100 % by default.",
        )
    if has_skips and values["joint.skip_density"] == 0:
        yield ("joint.skip_length",), "joint.skip_length has no effect: joint.skip_density is 0."
    if draft.has("joint.skip_density") and values["joint.skip_density"] and not has_skips:
        yield ("joint.skip_density",), "joint.skip_density has no effect: joint.skip_length is 0."
    if weld.position != "centre" and not weld.fillet:
        if weld.lumped:
            why = "joint.position has no effect on a lumped joint without a fillet."
            yield ("joint.position",), why
        elif "joint.gap" not in values:
            why = "joint.position has no effect without joint.penetration or joint.fillet."
            yield ("joint.position",), why
    if weld.lumped and not weld.has_gap and ("joint.gap" not in values or has_contact):
        yield ("joint.model",), "joint.model has no effect without a gap."
    if shape.extras:
        yield from _on_the_section(draft)
    elif not (weld.fillet or (weld.has_gap and weld.share)):
        yield from _weld_metal(draft)


def _weld_metal(draft: Draft) -> Iterator[Idle]:
    for key in filter(draft.has, ("joint.weld_conductivity", "joint.weld_material")):
        yield (key,), f"{key} has no effect, because the joint has no weld metal."


def _on_the_section(draft: Draft) -> Iterator[Idle]:
    from finjoint_mesh.section import section_of

    values, section = draft.values, section_of(draft.shape)
    if contact_resistance(values) and "contact" not in map(section.surface_of, section.edges):
        yield (
            ("joint.contact_resistance", "joint.contact_conductance"),
            "The joint's contact resistance has no effect, because no fin metal touches the tube.",
        )
    if not any(face.fill.region in ("weld", "fillet", "lumped_joint") for face in section.faces):
        yield from _weld_metal(draft)
    if tracings := draft.shape.tracings:
        largest = max(math.dist(own.points[0], point) for own in tracings for point in own.points)
        if largest / 1e3 < size_of(values, "joint.trace_accuracy"):
            why = "Every traced shape is smaller than joint.trace_accuracy; check their unit."
            yield ("joint.shapes", "joint.trace"), why
    if tracings and "joint.gap" in values:
        from finjoint_mesh.tracing_faults import is_seat_hidden

        if is_seat_hidden(draft.shape, size_of(values, "joint.trace_accuracy")):
            yield ("joint.penetration", "joint.gap", "joint.position"), HIDDEN_GAP


def _of_the_flows(draft: Draft) -> Iterator[Idle]:
    key = "outside.flow.tubes_per_row"
    uses = ("tube.length", "inside.flow.total_mass_flow", "inside.flow.volume_flow")
    if draft.has(key) and not any(map(draft.has, uses)):
        yield (key,), f"{key} has no effect without tube.length."
