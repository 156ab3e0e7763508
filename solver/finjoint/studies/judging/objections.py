"""Reasons not to accept a tube whose figures pass: those figures may not be about the real one."""

from collections.abc import Iterator

import numpy as np

from finjoint.case.case import Case, contents_of
from finjoint.case.notices import NoticeKind
from finjoint.case.plausibility import LopsidedChannel
from finjoint.errors import CaseError
from finjoint.messages import message
from finjoint.parsing.kinds import WELD_WIDTH, number_and_unit
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.flow_objections import objections_about_flows
from finjoint.studies.judging.fouling_objections import objections_about_a_clean_start
from finjoint.studies.judging.limits import thermal_limits
from finjoint.studies.judging.number_objections import objections_about_numbers
from finjoint.studies.judging.phase_objections import objections_about_phases
from finjoint.studies.judging.skip_objections import objections_about_skips
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.outcomes import is_metal_temperature
from finjoint_mesh.geometry.throat import weld_throat

# A single fin describes these and its own temperatures, but no figure of the whole tube.
_FIGURES_OF_ONE_FIN = ("heat_rate_W_per_fin", "relative_fin_heat_rate", "fin_efficiency")
_FIGURES_OF_THE_TIP = (
    "tip_temperature_C",
    "hottest_tip_C",
    "tip_hoop_stress_MPa",
    "tip_deflection_mm",
)
_FILMS = {
    f"{side}.film_coefficient": f"{side}_film_coefficient_W_per_m2K"
    for side in ("inside", "outside")
}
# A case that gives one of these describes a defect, so the key must have an effect.
_DEFECT_KEYS = ("joint.shapes", "joint.skip_length", "joint.contact_resistance")


def objections_to_accepting(
    specimen: Specimen, assessment: Assessment, bounds: list[Case], seed: int
) -> Iterator[str]:
    """`bounds` are the worst and the best weld of a tracing, if the specimen has one."""
    contents = contents_of(specimen.case)
    yield from (str(omission) for omission in contents.omitted if omission.may_hide_a_defect)
    yield from contents.assumed_metals
    yield from _defects_without_effect(assessment)
    yield from _unmeasured_fillet(specimen)
    yield from _unmeasured_root(specimen)
    if specimen.has_lost_its_stress:
        yield "As measured it has no weld, so its stress could not be judged."
    if not assessment.passes:
        yield from values_outside_their_ranges(specimen, assessment)
        yield from _ranges_in_place_of_other_keys(specimen, assessment)
    yield from _facts_that_the_limits_lack(assessment)
    yield from objections_about_numbers(assessment)
    yield from _misleading_fused_share(assessment, bounds)
    yield from objections_about_flows(assessment)
    yield from objections_about_phases(assessment)
    yield from objections_about_a_clean_start(assessment)
    yield from objections_about_skips(assessment, seed)


def _defects_without_effect(assessment: Assessment) -> list[str]:
    """Object to a defect or a range that the solves ignore, as they do one over a closed gap."""
    contents = contents_of(assessment.at_middle_of_ranges)
    ranges = [uncertain for uncertain in assessment.inputs if uncertain.is_range]
    keys_that_must_act = [*_DEFECT_KEYS, *(uncertain.key for uncertain in ranges)]
    objections = set()
    for key, notice in contents.idle_keys.items():
        if notice.kind is NoticeKind.CLOSED_GAP:
            matters = bool(thermal_limits(assessment.limits))
        elif notice.kind is NoticeKind.HIDDEN_GAP:
            matters = contents.shape.weld.share != 1
        else:
            matters = key in keys_that_must_act
        if matters:
            objections.add(notice.text)
    return sorted(objections)


def _unmeasured_fillet(specimen: Specimen) -> Iterator[str]:
    """Object if a specimen may pass only by a fillet or a bead that the case gave it."""
    shape = contents_of(specimen.case).shape
    if "joint.penetration" not in specimen.measured or not (shape.weld.fillet or shape.tracings):
        return
    if any(key in specimen.measured for key in ("joint.fillet", "joint.trace", "joint.shapes")):
        return
    ends = specimen.ranges.get("joint.penetration")
    if shape.weld.share < 1 and any(tracing.fill == "weld" for tracing in shape.tracings):
        yield (
            "The case's traced bead lies over its measured weld, and may carry the heat instead. "
            "Give each specimen its own tracing, or take the bead out of the case."
        )
    elif shape.weld.share == 0 or (ends and number_and_unit(ends.low)[0] == 0):
        yield (
            "Its penetration may be 0, and then only the case's fillet or bead holds the fin. If "
            "that is there, measure it too, as joint.fillet or joint.trace."
        )


def _unmeasured_root(specimen: Specimen) -> Iterator[str]:
    """A root is fused unless the case says otherwise, so it would hold a fin with no fillet."""
    contents = contents_of(specimen.case)
    has_no_fillet = "joint.fillet" in specimen.measured and not contents.shape.weld.fillet
    is_root_described = contents.has("joint.gap") or contents.contact_resistance
    if has_no_fillet and not (is_root_described or contents.shape.tracings):
        yield "It has no fillet, and nothing says that its root is fused. Give joint.penetration."


def values_outside_their_ranges(specimen: Specimen, assessment: Assessment) -> Iterator[str]:
    """Each is always a warning, and also an objection if the tube fails as it is written."""
    for uncertain in assessment.inputs:
        if not uncertain.is_range or uncertain.key in specimen.ranges:
            continue
        try:
            value = specimen.case.value(uncertain.key)
        except CaseError:  # The case need not have a value of its own, but a flow gives its film.
            film = _FILMS.get(uncertain.key)
            if film is None or (value := getattr(assessment.as_written.result, film)) is None:
                continue
        low, high = uncertain.quantile(np.array([0.0, 1 - 1e-12]))
        if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
            yield (
                f"The chance is for the range of {uncertain.key} in [uncertainty], but the "
                "case's own value lies outside that range. Make them agree."
            )


def _ranges_in_place_of_other_keys(specimen: Specimen, assessment: Assessment) -> Iterator[str]:
    """A range on a mass flow, say, cannot be compared with the case's own volume flow."""
    for uncertain in assessment.inputs:
        if uncertain.is_range and uncertain.key not in specimen.ranges:
            try:
                specimen.case.value(uncertain.key)
            except CaseError:
                yield (
                    f"The tube as written fails, and the range of {uncertain.key} in [uncertainty] "
                    "may not include what the case says. Give that key a value in the case too."
                )


def _facts_that_the_limits_lack(assessment: Assessment) -> Iterator[str]:
    """Object if a limited figure depends on an input that was displaced, or never given."""
    contents = contents_of(assessment.case)
    thermal = thermal_limits(assessment.limits)
    not_temperatures = [name for name in thermal if not is_metal_temperature(name)]
    figures_of_the_tube = [name for name in not_temperatures if name not in _FIGURES_OF_ONE_FIN]
    if figures_of_the_tube or "weld_coverage" in assessment.limits:
        about_skips = (NoticeKind.COVERAGE_REPLACED, NoticeKind.SKIP_LENGTH_REPLACED)
        yield from (notice.text for notice in contents.notices if notice.kind in about_skips)
    if figures_of_the_tube and contents.is_single_fin:
        yield f"{figures_of_the_tube[0]} is a figure of the whole tube, so it needs fin.pitch."
    if not assessment.limits.keys().isdisjoint(_FIGURES_OF_THE_TIP):
        warnings = contents_of(assessment.at_middle_of_ranges).warnings
        yield from (warning for warning in warnings if isinstance(warning, LopsidedChannel))


def _misleading_fused_share(assessment: Assessment, bounds: list[Case]) -> Iterator[str]:
    """The fused share sees only what lies at the root surface, and only if that is described."""
    if "fused_share" not in assessment.limits:
        return
    contents = contents_of(assessment.case)
    if contents.shape.tracings:
        throat = min(weld_throat(contents_of(weld).shape) for weld in [assessment.case, *bounds])
        required = assessment.limits["fused_share"].least * contents.shape.thickness
        if throat < required * (1 - 1e-9):
            yield message(
                "The root is fused, but with the tracing's points moved by joint.trace_accuracy, a "
                "void leaves a throat of only {throat}. Check its axes, and limit weld_throat_mm.",
                throat=WELD_WIDTH.show(throat, 2),
            )
    elif contents.joint_kind != "edge" and not contents.has("joint.gap"):
        yield "The fused share is limited, but this fin has no joint.penetration to judge."
