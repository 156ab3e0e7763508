"""Warnings about a case that can be solved, but may not be what its author meant."""

import math
from collections.abc import Iterator, Mapping

from finjoint.case.draft import Draft
from finjoint.case.keys import CORRELATION_FACTORS, measure_of
from finjoint.case.mechanics import doubts_about_mechanics
from finjoint.case.notices import Notice
from finjoint.case.thousands import could_be_thousands
from finjoint.case.values import Values
from finjoint.conduction.conductivity import Conductivity
from finjoint.elasticity.material import Curve
from finjoint.messages import Marked, amount, join, message, place
from finjoint.parsing.kinds import WELD_WIDTH
from finjoint.parsing.materials import Material
from finjoint.parsing.numerals import thousands_or_decimals
from finjoint.parsing.units import ATMOSPHERE, is_marked_absolute
from finjoint_mesh.geometry.areas import areas_of
from finjoint_mesh.geometry.dimensions import FinnedTube
from finjoint_mesh.geometry.section import section_of

# Between a bank's tubes a flue gas is a thin layer, and its emissivity seldom passes this.
_MOST_GAS_EMISSIVITY = 0.3
# No margin on a correlation is this severe, so a smaller factor is likely the margin itself.
_LEAST_LIKELY_FACTOR = 0.5
# In W/(m²·K): a gas at under two atmospheres gives no such film across a finned bank.
_GREATEST_GAS_FILM = 300.0


class Unusual(Marked):
    """The warning that a value is outside its usual range. It starts with the key."""


class LopsidedChannel(Marked):
    """The warning that a channel's two fins differ, while a result has the tip of only one."""


def warnings_about(draft: Draft, idle_keys: Mapping[str, Notice]) -> list[str]:
    return [
        *_unusual_values(draft),
        *dict.fromkeys(notice.text for notice in idle_keys.values()),
        *_assumptions(draft),
        *(_about_the_tracing(draft) if draft.shape.tracings else ()),
        *factors_that_may_be_margins(draft.values),
        *film_beyond_a_gas(draft.values),
        *_about_the_emissivity(draft),
        *doubts_about_mechanics(draft),
        *radiation_beyond_the_gas(draft.values, draft.shape),
    ]


def _unusual_values(draft: Draft) -> Iterator[str]:
    values = draft.values
    for key in draft.given:
        measure = measure_of(key)
        if key not in values or key == "joint.penetration":
            continue
        if measure is None:
            if could_be_thousands(key, draft.given[key]):
                yield f"{draft.quote(key)} {thousands_or_decimals(draft.given[key])}."
            continue
        value = values[key].conductivity if isinstance(values[key], Material) else values[key]
        numbers = value.values if isinstance(value, Conductivity | Curve) else [value]
        low, high = measure.usual
        if max(numbers) > high or 0 < min(numbers) < low:
            warning = message(
                "{given} is outside the usual range, {low} to {high}: check its unit.",
                given=draft.quote(key),
                low=measure.show(low),
                high=measure.show(high),
            )
            yield Unusual(warning)
        # A pitch of an inch or more that dwarfs the fins may be meant as fins per length.
        elif key == "fin.pitch" and numbers[0] >= max(0.0254, 3 * values["fin.height"]):
            yield (
                f"{draft.quote(key)} was read as the distance between fins. "
                "For fins per length, give fin.density."
            )
        elif measure.could_be_thousands(draft.given[key]):
            yield message(
                "{given} was read with a decimal point, as {value}, but {doubt}.",
                given=draft.quote(key),
                value=measure.show(numbers[0]),
                doubt=thousands_or_decimals(draft.given[key]),
            )


def assumed_metals(given: Mapping[str, object], values: Values) -> Iterator[str]:
    """Yield a warning for each metal whose name could mean several alloys."""
    for key, name in given.items():
        if isinstance(values.get(key), Material) and values[key].is_assumed:
            yield (
                f'{key} = "{name}" was taken as {values[key].name}, but other metals go by that '
                f'name too. Write "{values[key].name}" if that is meant.'
            )


def draught_as_a_pressure(given: Mapping[str, object], values: Values) -> Iterator[str]:
    """Warn of a gas near a vacuum, unless its pressure is marked as absolute."""
    key = "outside.flow.pressure"
    if values[key] < ATMOSPHERE / 2 and not is_marked_absolute(str(given[key])):
        yield (
            f'{key} = "{given[key]}" was read as absolute. If it is a draught, add (g) to its '
            "unit; if it is absolute, add (a)."
        )


def factors_that_may_be_margins(values: Values) -> Iterator[str]:
    for key in CORRELATION_FACTORS:
        if (factor := values.get(key, 1.0)) < _LEAST_LIKELY_FACTOR:
            yield (
                f"{key} multiplies the correlation's figure by {factor:.3g}. For a margin of "
                f"{100 * factor:.3g} %, write {1 + factor:.3g} or {1 - factor:.3g}."
            )


def film_beyond_a_gas(values: Values) -> Iterator[str]:
    """A data sheet may give the outside film on the bare tube's area, which is far smaller."""
    if "outside.flow.rows" not in values or "outside.film_coefficient" not in values:
        return
    if "outside.flow.specific_heat" in values:
        is_thin_gas = values.get("outside.flow.density", math.inf) < 2.5
    else:
        is_thin_gas = values["outside.flow.pressure"] < 2 * ATMOSPHERE
    if is_thin_gas and values["outside.film_coefficient"] > _GREATEST_GAS_FILM:
        yield (
            "outside.film_coefficient is far more than this gas can give. It must be on the whole "
            "outer area, with the fins, and not on the bare tube's."
        )


def _assumptions(draft: Draft) -> Iterator[str]:
    shape = draft.shape
    yield from assumed_metals(draft.given, draft.values)
    yield from draught_as_a_pressure(draft.given, draft.values)
    if draft.values.is_single_fin:
        yield (
            "There is no fin.pitch, so this is a single fin, whose heat is heat_rate_W_per_fin. "
            "The figures for the whole tube are those of a metre that carries this one fin."
        )
    is_off_centre = shape.weld.share < 1 and shape.weld.position in ("side", "other-side")
    if draft.values["joint.kind"] == "u-foot" and (
        is_off_centre or shape.tracings or draft.values["fin.tilt"]
    ):
        yield LopsidedChannel(
            "The channel's two fins differ, and the profile and the figures of the tip are those "
            "of the fin at y = 0. fin.temperature_limit and the hottest metal cover both."
        )
    if draft.values["joint.skip_length"] > math.pi * shape.radius:
        yield (
            "For a skip of over half a turn the hottest tube metal is rough, because the turns "
            "are separate rings. A skip of half a turn shows better how hot a skip's ends get."
        )
    if shape.weld.is_interrupted and not draft.has("joint.skips"):
        arc = (1 - shape.weld.coverage) * 2 * math.pi * shape.radius
        yield message(
            "joint.coverage alone is taken as a skip of {arc} on every turn. "
            "Fewer and longer skips run far hotter; give the longest as joint.skip_length instead, "
            "with joint.skip_density.",
            arc=WELD_WIDTH.show(arc, 3),
        )


def _about_the_tracing(draft: Draft) -> Iterator[str]:
    from finjoint_mesh.geometry.tracing_faults import covered_voids, untraced_root

    shape = draft.shape
    for name in section_of(shape).idle_parts:
        yield f"joint.shapes: {name} changes nothing; check its points and its unit."
    accuracy = draft.values["joint.trace_accuracy"]
    for void in covered_voids(shape, accuracy):
        yield message(
            "joint.shapes: {cover} covers {void} at {place}, so that part of the void is taken as "
            "metal. If it is open, draw it after the bead.",
            cover=void.cover,
            void=void.name or "the joint.gap",
            place=place(*void.place),
        )
    if "joint.gap" not in draft.values and (spans := untraced_root(shape, accuracy)):
        yield message(
            "joint.shapes: no shape covers the fin's root {where}, so it is taken as fused "
            "there. If it is not, trace the gap. If it is, say so with joint.penetration = "
            '"100 %" and joint.gap = 0.',
            where=join(" and ", (_span(*span) for span in spans)),
        )


def _span(low: float, high: float) -> str:
    start = amount(1e3 * low, "mm", "z.3g", shows_unit=False)
    return message("from y = {start} to {end}", start=start, end=amount(1e3 * high, "mm", "z.3g"))


def _about_the_emissivity(draft: Draft) -> Iterator[str]:
    shape, emissivity = draft.shape, draft.values["outside.emissivity"]
    if emissivity and emissivity > (most := shape.envelope_area / areas_of(shape).outside):
        yield (
            f"{draft.quote('outside.emissivity')} lets the fins radiate more than the openings "
            f"between them can pass. It is an effective value, here at most {most:.2g}, because "
            "fins mostly see each other. Give the metal's own as outside.surface_emissivity."
        )


def radiation_beyond_the_gas(values: Values, shape: FinnedTube) -> Iterator[str]:
    """Warn if a tube that stands among others exchanges more radiation than the gas could."""
    if values.get("outside.flow.rows", 1) == 1 or "outside.radiation_temperature" in values:
        return
    if not (values["outside.surface_emissivity"] or values["outside.emissivity"]):
        return
    opening = shape.envelope_area / areas_of(shape).outside
    is_air = (
        values.get("outside.flow.fluid") == "air" and "outside.flow.specific_heat" not in values
    )
    if values["outside.surface_emissivity"]:
        key = "outside.surface_emissivity"
    elif values["outside.emissivity"] > (0 if is_air else _MOST_GAS_EMISSIVITY * opening):
        key = "outside.emissivity"
    else:
        return
    yield (
        f"{key} overstates the heat in a bank, where a tube sees other tubes and not walls at the "
        "gas's temperature. Leave it out, and for a flue gas set outside.flow.gas_radiation."
    )
