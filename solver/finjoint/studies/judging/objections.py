"""Reasons not to accept a tube whose figures pass: those figures may not be about the real one."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from finjoint.case.case import Case
from finjoint.case.geometry import is_single_fin
from finjoint.case.idle_keys import CLOSED_GAP, HIDDEN_GAP
from finjoint.case.judging import LIMITS, WELD_STANDARD
from finjoint.case.plausibility import assumed_metals
from finjoint.case.replacing import COVERAGE_REPLACED, FLOW_REPLACED, SKIP_LENGTH_REPLACED
from finjoint.errors import CaseError
from finjoint.parsing.kinds import WELD_WIDTH, number_and_unit
from finjoint.results.quantities import OUTCOMES, result_key
from finjoint.studies.judging.assessment import Trial
from finjoint.studies.judging.skip_objections import objections_about_skips
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.outcomes import is_about_metal
from finjoint_mesh.throat import weld_throat

# A limit on any other figure is about the whole tube, which a single fin does not describe.
_OF_ONE_FIN = ("heat_rate_W_per_fin", "relative_fin_heat_rate", "fin_efficiency")
_DEFECTS = ("joint.shapes", "joint.skip_length", "joint.contact_resistance")


def objections_to(specimen: Specimen, trial: Trial, seed: int) -> Iterator[str]:
    case = specimen.case
    yield from (str(omission) for omission in case._omitted if omission.may_hide_a_defect)
    yield from assumed_metals(case._given, case._values)
    yield from _about_idle_inputs(trial)
    yield from _about_an_unmeasured_fillet(specimen)
    if not trial.passes_as_written:
        yield from values_outside_their_ranges(specimen, trial)
    yield from _about_the_limits(trial)
    yield from _about_limits_without_a_unit(case)
    yield from _about_the_fused_share(trial)
    yield from objections_about_skips(trial, seed)


def _about_an_unmeasured_fillet(specimen: Specimen) -> Iterator[str]:
    shape, ends = specimen.case._shape, specimen.ranges.get("joint.penetration")
    may_be_unwelded = shape.weld.share == 0 or (ends and number_and_unit(ends.low)[0] == 0)
    is_the_cases = {"joint.fillet", "joint.trace", "joint.shapes"}.isdisjoint(specimen.measured)
    has_bead = shape.weld.fillet or shape.tracings
    if "joint.penetration" in specimen.measured and may_be_unwelded and has_bead and is_the_cases:
        yield (
            "Its penetration may be 0, and then only the case's fillet or bead holds the fin. If "
            "that is there, measure it too, as joint.fillet or joint.trace."
        )


def _thermal_limits(trial: Trial) -> list[str]:
    return [name for name in trial.limits if not OUTCOMES[name].is_exact]


def _about_idle_inputs(trial: Trial) -> Iterator[str]:
    """A defect without effect, with each range at its middle, since that is what is judged."""
    ranged, case = [own for own in trial.inputs if own.is_range], trial.case
    middles = [own.change(float(own.quantile(np.array([0.5]))[0])) for own in ranged]
    with suppress(CaseError):  # draws that cannot exist are counted as not passing
        case = case.replace({key: value for own in middles for key, value in own.items()})
    keys = [*_DEFECTS, *(own.name for own in ranged)]
    reasons = {case._idle[key] for key in keys if key in case._idle}
    reasons |= {CLOSED_GAP, HIDDEN_GAP} & set(case._idle.values())
    if case._shape.weld.share == 1:
        reasons.discard(HIDDEN_GAP)
    if not _thermal_limits(trial):
        reasons.discard(CLOSED_GAP)
    yield from sorted(reasons)


def values_outside_their_ranges(specimen: Specimen, trial: Trial) -> Iterator[str]:
    """A warning for each. It is an objection if the tube fails with the value as it is written."""
    for own in trial.inputs:
        if own.is_range and own.name not in specimen.ranges:
            low, high = own.quantile(np.array([0.0, 1 - 1e-12]))
            with suppress(CaseError):  # the case need not have a value of its own
                if not low * (1 - 1e-9) <= specimen.case.value(own.name) <= high * (1 + 1e-9):
                    yield (
                        f"The chance is for the range of {own.name} in [uncertainty], but the "
                        "case's own value lies outside that range. Make them agree."
                    )


def _about_the_limits(trial: Trial) -> Iterator[str]:
    case, thermal = trial.case, _thermal_limits(trial)
    is_limited = any(map(is_about_metal, thermal)) or "fin.temperature_limit" in case._values
    if is_limited and FLOW_REPLACED in case._notices:
        yield FLOW_REPLACED
    of_the_tube = [name for name in thermal if name not in _OF_ONE_FIN and not is_about_metal(name)]
    if of_the_tube or "weld_coverage" in trial.limits:
        yield from (
            own for own in (COVERAGE_REPLACED, SKIP_LENGTH_REPLACED) if own in case._notices
        )
    if of_the_tube and is_single_fin(case._values):
        yield f"{of_the_tube[0]} is a figure of the whole tube, so it needs fin.pitch."


def _about_limits_without_a_unit(case: Case) -> Iterator[str]:
    """A bare number is read in °C, which is doubtful if the case's own temperatures are not."""
    if re.search(r"(?i)(c|℃|celsius)\W*$", str(case._given["outside.temperature"])):
        return
    for key, bounds in case._values.items():
        table, _, name = key.partition(".")
        if table == LIMITS and name != WELD_STANDARD and not all(own.unit for own in bounds):
            name = result_key(name, OUTCOMES)
            if OUTCOMES[name].unit == "°C":
                yield f"The limit on {name} has no unit, and the case is not in °C; give it one."


def _about_the_fused_share(trial: Trial) -> Iterator[str]:
    """The fused share sees only what lies at the root surface, and only if that is described."""
    case, shape = trial.case, trial.case._shape
    if "fused_share" not in trial.limits:
        return
    if shape.tracings:
        throat = weld_throat(shape)
        if throat < trial.limits["fused_share"].least * shape.thickness * (1 - 1e-9):
            yield (
                f"The root is fused, but a void away from it leaves a throat of only "
                f"{WELD_WIDTH.show(throat, 2)}. Check the tracing's axes, and limit weld_throat_mm."
            )
    elif case._values.get("joint.kind", "edge") != "edge" and "joint.gap" not in case._values:
        yield "The fused share is limited, but this fin has no joint.penetration to judge."
