"""Reasons not to accept a stress or a grip that rests on a doubtful input, or on a missing one."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from finjoint.case.case import contents_of
from finjoint.case.judging import UNCERTAINTY
from finjoint.case.keys import ELASTIC_PROPERTIES, GRIP_KEYS, METAL_PREFIXES, table_of
from finjoint.case.mechanics import Contradicted, overruled_expansions
from finjoint.case.plausibility import Unusual
from finjoint.results.quantities import OUTCOMES, STRESS_QUANTITIES
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.fouling_objections import fails_when_clean, ways_to_clean
from finjoint.studies.judging.percentile import highest_likely

PRESSURE = "stress.pressure_difference"
_RAISED_BY_PRESSURE = {"tube_hoop_stress_MPa", "weld_total_stress_from_pressure_MPa"}
# A slip in the unit of one of these, such as MPa for GPa, scales a stress or a grip with it.
_OF_MECHANICS = (
    *GRIP_KEYS,
    PRESSURE,
    *(prefix + name for prefix in METAL_PREFIXES.values() for name in ELASTIC_PROPERTIES),
)
# By our estimate, a grip over this share of the fin's modulus would stretch most fins for good.
_MOST_GRIP = 1 / 1200
# In W/(m·K), this is about the conductivity of hot hydrogen, which no other gas reaches.
_MOST_OF_A_GAS = 0.5
# These figures are of the fin's joint to its sleeve, whatever the bond under that sleeve does.
_OF_THE_JOINT_ALONE = {
    "joint_efficiency",
    "relative_fin_heat_rate",
    "weld_loss",
    "fused_share",
    "weld_throat_mm",
    *(name for name in OUTCOMES if name.startswith("equivalent_joint_resistance")),
}
_FILM_FACTOR = "outside.flow.film_factor"


def objections_about_inputs(assessment: Assessment) -> Iterator[str]:
    contents = contents_of(assessment.at_middle_of_ranges)
    unusual = (warning for warning in contents.warnings if isinstance(warning, Unusual))
    yield from (warning for warning in unusual if warning.startswith(_OF_MECHANICS))
    if key := contents.grip_key:
        modulus = max(contents.elastic_materials["fin"].youngs_modulus.values)
        drawn = assessment.at_middle_of_ranges
        grip = highest_likely(drawn, assessment.inputs, lambda case: case.value(key))
        if grip > _MOST_GRIP * modulus:
            yield f"{key} may be more than such a fin can hold without yielding; check it."
        gas = f"{table_of(key)}.gap_conductivity"
        if min(contents.values[gas].conductivity.values) > _MOST_OF_A_GAS:
            yield f"{gas} is more than a gas has, and a gap that opens holds gas. Check its unit."
        if table_of(key) == "sleeve" and assessment.limits.keys() <= _OF_THE_JOINT_ALONE:
            yield "No limit would show a sleeve that lets go. Limit bond_efficiency or the heat."
    if assessment.limits.keys() & STRESS_QUANTITIES:
        yield from _inputs_that_were_not_given(assessment)


class Doubt(NamedTuple):
    """Changes that take a doubtful input out of a case, and what to say if the tube then fails."""

    changes: Mapping[str, object]
    objection: str


def doubts_about_inputs(assessment: Assessment) -> Iterator[Doubt]:
    for warning in contents_of(assessment.case).warnings:
        if isinstance(warning, Contradicted):
            objection = warning + " With the other value the tube fails, so make the two agree."
            yield Doubt(_without(warning.split()[0]), objection)
    of_flows = [key for key in assessment.uncertain_keys if key.endswith(".flow.pressure")]
    if of_flows and PRESSURE in contents_of(assessment.case).given:
        yield Doubt(
            _without(PRESSURE),
            f"The stress uses {PRESSURE}, and so not the spread of {of_flows[0]}, with which the "
            "tube may fail. Leave out the first, or make the two agree.",
        )
    # A grip that lets go changes every figure, whichever of them is limited.
    if assessment.limits.keys() & STRESS_QUANTITIES or contents_of(assessment.case).judged_grip_key:
        yield from _favourable_inputs(assessment)


def _without(*keys: str) -> dict[str, object]:
    return dict.fromkeys([*keys, *(f"{UNCERTAINTY}.{key}" for key in keys)])


def _favourable_inputs(assessment: Assessment) -> Iterator[Doubt]:
    """Each of these may be right, but is easily given without a thought for the stress or grip."""
    contents = contents_of(assessment.case)
    if overruled := [f"{part}.expansion" for part in overruled_expansions(contents.values)]:
        yield Doubt(
            _without(*overruled),
            "The tube passes with the expansions that were given, but not with those of its named "
            "metals. If yours are the true ones, give each metal's properties and not its name.",
        )
    if _FILM_FACTOR in contents.given:
        objection = f"The tube passes only by {_FILM_FACTOR}, a margin that eases the joint."
        yield Doubt(_without(_FILM_FACTOR), objection)
    for clean in ways_to_clean(assessment):
        yield Doubt(clean, fails_when_clean(clean))


def _inputs_that_were_not_given(assessment: Assessment) -> Iterator[str]:
    """The defaults of these inputs can make a stress far less than the real one."""
    given = {*contents_of(assessment.case).given, *assessment.uncertain_keys}
    if given.isdisjoint([PRESSURE, "inside.flow.pressure"]):
        for name in sorted(assessment.limits.keys() & _RAISED_BY_PRESSURE):
            yield f"{name} rises with the pressure, so give stress.pressure_difference."
    if "fin.segment_width" in given and "fin.cut_depth" not in given:
        yield "The stress depends on the ring under the cuts, so give fin.cut_depth."
