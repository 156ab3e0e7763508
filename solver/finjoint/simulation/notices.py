"""What a result reports beside its figures: the warnings, and the materials that were used."""

from collections.abc import Iterator
from typing import Any

from finjoint.case.case import Case, contents_of, flow_of, materials_of
from finjoint.case.model import CELSIUS_ZERO, Model
from finjoint.conduction.field import Field
from finjoint.messages import Marked, message
from finjoint.parsing.kinds import TEMPERATURE
from finjoint.simulation.accuracy import Estimate
from finjoint_mesh.geometry.dimensions import Deposit
from finjoint_mesh.names import FIN_METAL_REGIONS, WELD_REGIONS

# The regions that each part's material fills, where that is not just the region of its own name.
_REGIONS = {"fin": FIN_METAL_REGIONS, "weld": WELD_REGIONS, "gap": ("gap", "lumped_joint")}


class FinPastLimit(Marked):
    """The warning that the fin is hotter than `fin.temperature_limit`."""


class AboutDew(Marked):
    """A warning of dew or frost. In a bank only that of the coldest place is given."""


class AboutIce(Marked):
    """The warning of ice in the bore. In a bank only that of the coldest bore is given."""


class MarginAtInlets(str):
    """The warning that a margin is that of one tube at a bank's inlet temperatures."""


def warnings_about(
    case: Case, model: Model, estimate: Estimate, hottest_fin: float
) -> Iterator[str]:
    """The warnings that follow from a solve. `hottest_fin` is in kelvin."""
    contents, field = contents_of(case), estimate.solution.field
    limit = contents.temperature_limit
    if limit is not None and hottest_fin > limit:
        warning = message(
            "The fin reaches {hottest}, which is past its limit, {limit}.",
            hottest=TEMPERATURE.show(hottest_fin, 4),
            limit=TEMPERATURE.show(limit),
        )
        yield FinPastLimit(warning)
    if estimate.tolerance_met > contents.tolerance:
        if estimate.model_error <= contents.tolerance / 2:
            cause = "the finest mesh that fits gives"
        elif model.shape.segments:
            cause = "the model of the segments gives"
        else:
            cause = "the view factors give"
        yield (
            f"The tolerance, {contents.tolerance:g}, was not reached: {cause} "
            f"{estimate.tolerance_met:.1e}. The error estimates shown still hold."
        )
    yield from _beyond_tables(case, field)
    yield from _approximations(model)


def warnings_about_dew(case: Case, coldest_metal: float) -> Iterator[str]:
    if flow := flow_of(case, "outside"):
        from finjoint.films.dew import wetting_warnings

        gas = case.value("outside.temperature")
        yield from map(AboutDew, wetting_warnings(flow, gas, coldest_metal))


def warnings_about_ice(case: Case, bore: float) -> Iterator[str]:
    """`bore` is the metal's temperature in kelvin, which a clean tube would show to the water."""
    flow = flow_of(case, "inside")
    if not flow or bore >= CELSIUS_ZERO:
        return
    from finjoint.films.properties import is_water, named_as

    if is_water(flow) or named_as(flow):
        warning = message(
            "The bore, at {bore}, is below freezing. Ice may form on it, which is not modelled.",
            bore=TEMPERATURE.show(bore, 3),
        )
        yield AboutIce(warning)


def warnings_about_the_bank(case: Case) -> Iterator[str]:
    """One tube at a bank's two inlet temperatures has neither its hottest metal nor its coldest.

    It has the hottest only if hot gas meets a fluid at one temperature.
    """
    contents = contents_of(case)
    figure = "stress" if contents.has_stress else "grip" if contents.grip_key else ""
    if not contents.is_bank:
        if figure and contents.has("outside.flow.rows"):
            yield MarginAtInlets(
                f"The {figure} is that of one tube at the case's two temperatures. For the worst "
                "place in the bank, give tube.length and outside.flow.tubes_per_row."
            )
        return
    inside = flow_of(case, "inside")
    is_cooled = case.value("outside.temperature") < case.value("inside.temperature")
    is_hotter_elsewhere = is_cooled or (inside and "quality" not in inside)
    if contents.temperature_limit is not None and is_hotter_elsewhere:
        yield MarginAtInlets(
            "The margin to fin.temperature_limit is that of one tube at the bank's two inlet "
            "temperatures. The fins are hotter elsewhere in the bank; finjoint rate gives the "
            "margin there."
        )
    if figure:
        yield MarginAtInlets(
            f"The {figure} is that of one tube at the bank's two inlet temperatures. It may be "
            "worse elsewhere in the bank; finjoint rate gives it there."
        )
    if "SO3" in flow_of(case, "outside").get("composition", ()):
        yield MarginAtInlets(
            "The margin to the dew point is that of one tube at the bank's two inlet temperatures. "
            "The metal is colder elsewhere in the bank; finjoint rate gives the margin there."
        )


def _beyond_tables(case: Case, field: Field) -> Iterator[str]:
    for part, (key, material) in materials_of(case).items():
        regions = field.mesh.topology.regions.keys() & _REGIONS.get(part, (part,))
        if not (material.source and regions):
            continue
        coldest, hottest = field.extremes(regions)
        low, high = material.valid
        if coldest < low - 1e-6 or hottest > high + 1e-6:
            yield message(
                "{key}: the {part} runs from {coldest} to {hottest}, but {table} covers {low} to "
                "{high}; the conductivity is held flat outside that.",
                key=key,
                part=part,
                coldest=TEMPERATURE.show(coldest, 4),
                hottest=TEMPERATURE.show(hottest, 4),
                table=material.name or "its table",
                low=TEMPERATURE.show(low),
                high=TEMPERATURE.show(high),
            )


def _approximations(model: Model) -> Iterator[str]:
    shape = model.shape
    if model.outside.surface_emissivity and not model.has_view_factors:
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
    return {
        part: {
            "given": str(contents_of(case).given.get(key, material.name)),
            "taken_as": material.name,
            "source": material.source,
            "conductivity_W_per_mK": material.conductivity.at(field.mean([part])),
        }
        for part, (key, material) in materials_of(case).items()
        if material.name and part in field.mesh.topology.regions
    }
