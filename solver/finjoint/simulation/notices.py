"""What a result should tell of its solve: the warnings, and the materials that were used."""

from collections.abc import Iterator
from typing import Any

from finjoint.case.case import Case, flow_of, is_bank, materials_of
from finjoint.case.model import Model
from finjoint.conduction.field import Field
from finjoint.parsing.kinds import TEMPERATURE
from finjoint.simulation.accuracy import Estimate
from finjoint_mesh.dimensions import Deposit
from finjoint_mesh.names import FIN_METAL_REGIONS, WELD_REGIONS


class FinPastLimit(str):
    """The warning that the fin is hotter than `fin.temperature_limit`."""


class MarginAtInlets(str):
    """The warning that a margin is that of one tube at a bank's inlet temperatures."""


PAST_ITS_LIMIT = "which is past its limit"
AT_THE_INLETS = MarginAtInlets(
    "The margin to fin.temperature_limit is that of one tube at the bank's two inlet temperatures. "
    "The fins are hotter elsewhere in the bank; finjoint rate gives the margin there."
)
_REGIONS = {"fin": FIN_METAL_REGIONS, "weld": WELD_REGIONS, "gap": ("gap", "lumped_joint")}


def warnings_about(case: Case, model: Model, estimate: Estimate) -> Iterator[str]:
    field, tolerance = estimate.solution.field, case.value("solver.tolerance")
    limit = case._values.get("fin.temperature_limit")
    if limit is not None and (hottest := field.extremes(FIN_METAL_REGIONS)[1]) > limit:
        yield FinPastLimit(
            f"The fin reaches {TEMPERATURE.show(hottest, 4)}, {PAST_ITS_LIMIT}, "
            f"{TEMPERATURE.show(limit)}."
        )
    if estimate.worst > tolerance:
        cause = "the finest mesh that fits gives"
        if estimate.model_error > tolerance / 2:
            cause = (
                "the model of the segments gives"
                if model.shape.segments
                else "the view factors give"
            )
        yield (
            f"The tolerance, {tolerance:g}, was not reached: {cause} {estimate.worst:.1e}. "
            "The error estimates shown still hold."
        )
    yield from _beyond_tables(case, field)
    yield from _approximations(model)
    if flow := flow_of(case, "outside"):
        from finjoint.films.gas import wetting_warnings

        coldest = min(estimate.solution.root_temperature, field.lowest_on("outside"))
        yield from wetting_warnings(flow, model.outside.temperature, coldest)


def warnings_about_the_bank(case: Case) -> list[str]:
    """For one tube of a bank, whose fin may be hotter elsewhere than at the two inlets."""
    if not (is_bank(case) and "fin.temperature_limit" in case._values):
        return []
    inside = flow_of(case, "inside")
    is_heated = case.value("outside.temperature") >= case.value("inside.temperature")
    return [] if is_heated and (not inside or "quality" in inside) else [AT_THE_INLETS]


def _approximations(model: Model) -> Iterator[str]:
    shape = model.shape
    if model.outside.surface_emissivity and not model.has_exchange:
        yield (
            "View factors are not computed for segments or skips. The passages are taken as one "
            f"grey cavity, with an effective emissivity of {model.outside.emissivity:.3g} all "
            "over. The error estimate leaves that out."
        )
    if shape.segments and shape.weld.is_interrupted:
        yield (
            "With skips the segments are homogenised, and the error estimate allows for that. The "
            "tip is that of a segment in the middle of a skip."
        )
    if shape.segments and shape.deposit != Deposit():
        yield "The deposit is taken to coat the segments' edges, and not to bridge their slots."


def materials_used(case: Case, field: Field) -> dict[str, dict[str, Any]]:
    """For each part whose material was named: what the name was taken as, and its conductivity."""
    named = {
        part: pair
        for part, pair in materials_of(case).items()
        if pair[1].name and part in field.mesh.topology.regions
    }
    means = field.means if named else {}
    return {
        part: {
            "given": str(case._given.get(key, material.name)),
            "taken_as": material.name,
            "source": material.source,
            "conductivity_W_per_mK": material.conductivity.at(means[part]),
        }
        for part, (key, material) in named.items()
    }


def _beyond_tables(case: Case, field: Field) -> Iterator[str]:
    for part, (key, material) in materials_of(case).items():
        regions = field.mesh.topology.regions.keys() & _REGIONS.get(part, (part,))
        if material.source and regions:
            (coldest, hottest), (low, high) = field.extremes(regions), material.valid
            if coldest < low - 1e-6 or hottest > high + 1e-6:
                show = TEMPERATURE.show
                yield (
                    f"{key}: the {part} runs from {show(coldest, 4)} to {show(hottest, 4)}, but "
                    f"{material.name or 'its table'} covers {show(low)} to {show(high)}; "
                    "the conductivity is held flat outside that."
                )
