"""The keys and the warnings that a stress or a grip adds to a result."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from finjoint.case.case import Case, contents_of, materials_of
from finjoint.case.keys import METAL_PREFIXES
from finjoint.case.model import CELSIUS_ZERO, part_of
from finjoint.conduction.field import Field
from finjoint.elasticity.material import ElasticMaterial
from finjoint.elasticity.overlap import overlap_of_crack, overlap_of_gap
from finjoint.messages import Marked, amount, message, place
from finjoint.parsing.kinds import TEMPERATURE
from finjoint.parsing.materials import COLD_DAY, metals
from finjoint.results.quantities import PARTS_OF_TOTAL_STRESS
from finjoint.simulation.accuracy import Estimate
from finjoint.simulation.grip import SettledGrip
from finjoint.simulation.result import GripDetails, Result, solved_of
from finjoint_mesh.geometry.shapes.foot import Foot
from finjoint_mesh.geometry.throat_cuts import has_sliver, is_throat_far_up
from finjoint_mesh.metal import CONTACTS

if TYPE_CHECKING:
    from finjoint.simulation.stress import Stress

_AUSTENITIC = ("austenitic", "iron-nickel")
_FERRITIC = ("carbon", "low-alloy", "ferritic")
# Austenitic steel expands over this many times as much as ferritic, and no two ferritic ones do.
_UNLIKE_EXPANSION = 1.25
# Faces may pass through each other by this many metres, which is less than their roughness.
_NEGLIGIBLE_OVERLAP = 1e-8
_WARMEST_ROOM = CELSIUS_ZERO + 25
# An expansion is a mean from 20 °C, so a table that starts this high covers a room too.
_FIRST_MEAN = CELSIUS_ZERO + 100
_TOTAL = "weld_total_stress_MPa"
_SECOND_STATE = "The grip has a second stable state"


class FacesOverlap(Marked):
    """The warning that the two faces of a gap pass through each other."""


class MoreStressedSection(Marked):
    """The warning that some section is more stressed than the figures say."""


class ThroatFarUp(Marked):
    """The warning that the throat does not carry the force from which its stress is found."""


def with_stress(result: Result, estimate: Estimate) -> Result:
    """Solve the stress on a result's temperatures, which `estimate` has, and add it."""
    # A process that hands its solves to another must not start PETSc, which this import does.
    from finjoint.simulation.stress import stress_in

    contents, solved = contents_of(result.case), solved_of(result)
    stress = stress_in(solved.model, contents.loads, estimate, contents.tolerance)
    parts = {"pressure": stress.from_pressure, "heat": stress.from_heat}
    alone = {key: parts[load][_TOTAL] for key, load in PARTS_OF_TOTAL_STRESS.items()}
    figures: dict[str, Any] = stress.figures | alone
    return replace(
        _with_metals(result, _warnings_about_the_stress(result.case, stress)),
        **figures,
        errors=stress.errors | dict.fromkeys(alone, stress.errors[_TOTAL]),
        stress_parts=parts,
        tolerance_reached=result.tolerance_reached and stress.tolerance_met <= stress.tolerance,
        _solved=solved._replace(stress=stress.solved),
    )


def with_grip(result: Result, grip: SettledGrip) -> Result:
    state = grip.state
    is_surely_open = state.gap > grip.gap_error
    return replace(
        _with_metals(result, _warnings_about_the_grip(grip)),
        contact_gap_um=1e6 * state.gap,
        contact_pressure_MPa=max(state.pressure, 0.0) / 1e6 if state.gap == 0 else 0.0,
        errors={
            "contact_gap_um": 1e6 * grip.gap_error,
            "contact_pressure_MPa": 0.0 if is_surely_open else grip.shut.pressure_error / 1e6,
        },
        _grip=GripDetails(grip.shut.pressure / 1e6, grip.other.resistance if grip.other else None),
    )


def _with_metals(result: Result, warnings: Iterable[str]) -> Result:
    """Add the properties that were used, and `warnings` with those about the properties."""
    field = solved_of(result).field
    return replace(
        result,
        elastic_properties=_properties_used(result.case, field),
        warnings=(*result.warnings, *warnings, *_beyond_tables(result.case, field)),
    )


def has_second_state(warnings: Iterable[str]) -> bool:
    """Whether a tube's warnings, or those of a bank's rows, tell of a second stable state."""
    return any(_SECOND_STATE in warning for warning in warnings)


def _warnings_about_the_grip(grip: SettledGrip) -> Iterator[str]:
    if other := grip.other:
        solution = other.estimate.solution
        yield message(
            _SECOND_STATE + ", which is open: a gap of {gap}, a heat rate of "
            "{heat} and a tip at {tip}. The figures are those reached by warming from cold. A fin "
            "that lets go once, as in a sudden rise of the gas's temperature, stays open.",
            gap=amount(1e6 * other.gap, "µm", ".3g"),
            heat=amount(solution.heat_rate, "W/m", ".0f"),
            tip=amount(solution.tip_temperature - CELSIUS_ZERO, "°C", ".0f"),
        )


def _warnings_about_the_stress(case: Case, stress: "Stress") -> Iterator[str]:
    if stress.tolerance_met > stress.tolerance:
        yield (
            f"The stress's tolerance, {stress.tolerance:g}, was not reached: the finest mesh gives "
            f"{stress.tolerance_met:.1e}. The error estimates shown still hold."
        )
    yield from _unlike_steels(case, stress.solved.temperature)
    yield from _overlap(case, stress)
    others, total = stress.solved.other_sections, stress.figures[_TOTAL]
    if others and others.greatest[_TOTAL] > (1 + stress.tolerance) * total + 1:
        warning = message(
            "The figures are not those of the joint's most stressed section. That one, through "
            "{where}, is pulled or bent more and has {stress} in all.",
            where=place(*(round(1e3 * length, 2) + 0.0 for length in others.middle)),
            stress=amount(others.greatest[_TOTAL], "MPa", ".3g"),
        )
        yield MoreStressedSection(warning)
    if has_sliver(contents_of(case).shape):
        yield (
            "The throat has a ligament under a twentieth of its width, whose own stress is far "
            "higher and is left out. It would yield or crack first, so solve without it too."
        )
    if is_throat_far_up(contents_of(case).shape):
        yield ThroatFarUp(
            "The throat lies far up the fin. Its direct stress is the root's force over it, and "
            "may be several times the true one. For the weld's, leave that flaw out."
        )
    foot = contents_of(case).shape.extra(Foot)
    if foot and foot.kind == "u-foot":
        yield (
            "The weld's force is that of a whole channel, with its two fins. If the throat parts "
            "only one of them, weld_stress_MPa is up to twice the true one."
        )


def _unlike_steels(case: Case, field: Field) -> Iterator[str]:
    """A metal without a name is known by its expansion."""
    named = {
        part: metals().get(material.name) for part, (_, material) in materials_of(case).items()
    }
    families = {part: metal.family for part, metal in named.items() if metal}
    temperature = field.mean(["fin"])
    materials = contents_of(case).loads.materials
    expansions = {
        part: float(materials[part].expansion.at(temperature)) for part in ("fin", "tube")
    }
    for more, less in ("fin", "tube"), ("tube", "fin"):
        if expansions[more] <= expansions[less]:
            continue
        if families.get(more) in _AUSTENITIC and families.get(less) in _FERRITIC:
            fact = f"The {more} is austenitic and the {less} is ferritic, so it expands"
        elif expansions[more] > _UNLIKE_EXPANSION * expansions[less]:
            fact = f"As austenitic steel does beside ferritic, the {more} expands"
            if more in families and less in families:
                fact = f"The {more} expands"
        else:
            continue
        yield (
            f"{fact} {100 * (expansions[more] / (expansions[less] or expansions[more]) - 1):.0f} % "
            f"more than the {less}. The weld is then stressed even where no heat flows, and every "
            "start and stop takes it through that range."
        )


def _overlap(case: Case, stress: "Stress") -> Iterator[str]:
    field = stress.solved.field
    surfaces = field.mesh.topology.surfaces
    overlaps = [overlap_of_crack(field, surfaces[name]) for name in CONTACTS if name in surfaces]
    if "gap_faces" in surfaces:
        overlaps.append(overlap_of_gap(field, surfaces["gap_faces"]))
    deepest = max(overlaps, key=lambda overlap: overlap.depth, default=None)
    if deepest and deepest.depth > _NEGLIGIBLE_OVERLAP:
        where = 1e3 * (deepest.place - contents_of(case).shape.radius)
        warning = message(
            "The two faces of a gap would pass through each other, by {depth} at {where}. Real "
            "faces would touch and share the load, which is not modelled, so the weld's stress is "
            "in doubt.",
            depth=amount(1e6 * deepest.depth, "µm", ".2g"),
            where=place(round(where.real, 3), round(where.imag, 3)),
        )
        yield FacesOverlap(warning)


def _beyond_tables(case: Case, field: Field) -> Iterator[str]:
    """Warn of each metal that is hotter or colder than its modulus or expansion is known for."""
    for part, material in contents_of(case).elastic_materials.items():
        coldest, hottest = field.extremes(_regions_of(part, field))
        curves = {"youngs_modulus": material.youngs_modulus, "expansion": material.expansion}
        for name, curve in curves.items():
            key = contents_of(case).source_of(part, name)
            low, high = curve.temperatures[0], curve.temperatures[-1]
            # A metal changes little between room temperature and a cold day.
            covers_a_room = low <= (_FIRST_MEAN if name == "expansion" else _WARMEST_ROOM)
            if key.endswith("material") or covers_a_room:
                low = min(low, COLD_DAY)
            if not curve.is_one_value and (coldest < low - 1e-6 or hottest > high + 1e-6):
                yield message(
                    "{key}: the {part} runs from {coldest} to {hottest}, but its {name} is known "
                    "from {low} to {high}, and is held flat outside that. Give {own} to cover it.",
                    key=key,
                    part=part,
                    coldest=TEMPERATURE.show(coldest, 4),
                    hottest=TEMPERATURE.show(hottest, 4),
                    name="expansion" if name == "expansion" else "Young's modulus",
                    low=TEMPERATURE.show(low),
                    high=TEMPERATURE.show(high),
                    own=METAL_PREFIXES[part] + name,
                )


def _properties_used(case: Case, field: Field) -> dict[str, Mapping[str, Any]]:
    """For each part, its properties at its mean temperature, and where they came from."""
    contents = contents_of(case)

    def used(part: str, material: ElasticMaterial) -> dict[str, Any]:
        temperature = field.mean(_regions_of(part, field))
        return {
            "youngs_modulus_GPa": float(material.youngs_modulus.at(temperature)) / 1e9,
            "expansion_per_K": float(material.expansion.at(temperature)),
            "poisson_ratio": material.poisson_ratio,
            "source": contents.elastic_source(part),
        }

    return {part: used(part, material) for part, material in contents.elastic_materials.items()}


def _regions_of(part: str, field: Field) -> list[str]:
    return [region for region in field.mesh.topology.regions if part_of(region) == part]
