"""Case in, Result out."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from finjoint.accuracy import Estimate, solve_to_tolerance
from finjoint.analytic.network import PARTS, Network, closest_network, describe, network_at
from finjoint.case import Case, flow_of, materials_of, model_of
from finjoint.cell import finned_cell, plain_cell
from finjoint.errors import CaseError
from finjoint.field import Field
from finjoint.inputs.values import TEMPERATURE
from finjoint.model import CELSIUS_ZERO, Model
from finjoint.result import Result, Solved
from finjoint_mesh.dimensions import Weld
from finjoint_mesh.sections import FIN_METAL_REGIONS, WALL_REGIONS

_REGIONS = {"fin": FIN_METAL_REGIONS, "gap": ("gap", "lumped_joint")}


def prepare(case: Case) -> tuple[Model, dict[str, str], list[str]]:
    """The model with its films, the correlation used on each side, and the warnings so far."""
    flows = [flow_of(case, side) for side in ("inside", "outside")]
    if not any(flows):
        return model_of(case), {}, list(case._warnings)
    from finjoint.films.coefficients import with_films

    model, correlations, warnings = with_films(model_of(case), *flows)
    return model, correlations, [*case._warnings, *warnings]


def solve(case: Case) -> Result:
    """Solve a case to its tolerance. Raises SolveError rather than return a doubtful number."""
    if not isinstance(case, Case):
        raise CaseError(f"solve takes a Case, from load_case, not a {type(case).__name__}.")
    model, correlations, warnings = prepare(case)
    tolerance = case.value("solver.tolerance")
    estimate = solve_to_tolerance(finned_cell(model), tolerance)
    solution, difference = estimate.solution, model.temperature_difference
    field, network = solution.field, closest_network(model)
    hottest_fin = field.extremes(FIN_METAL_REGIONS)[1]
    limit = case._values.get("fin.temperature_limit")
    if limit is not None and hottest_fin > limit:
        warnings.append(
            f"The fin reaches {TEMPERATURE.show(hottest_fin, 4)}, which is past its limit, "
            f"{TEMPERATURE.show(limit)}."
        )
    if estimate.worst > tolerance:
        warnings.append(
            f"The tolerance, {tolerance:g}, was not reached: the finest mesh that fits gives "
            f"{estimate.worst:.1e}. The error estimates shown still hold."
        )
    warnings += _beyond_tables(case, field)

    return Result(
        heat_rate_W_per_m=solution.heat_rate + 0.0,
        fin_heat_rate_W_per_m=solution.fin_heat_rate + 0.0,
        **_ratios(model, estimate, network, tolerance),
        outside_area_m2_per_m=model.outside_area,
        tip_temperature_C=solution.tip_temperature - CELSIUS_ZERO,
        root_temperature_C=solution.root_temperature - CELSIUS_ZERO,
        max_metal_temperature_C=max(hottest_fin, field.extremes(WALL_REGIONS)[1]) - CELSIUS_ZERO,
        temperature_margin_K=None if limit is None else limit - hottest_fin,
        heat_rate_error=estimate.heat_rate_error,
        tip_temperature_error_K=estimate.tip_error * abs(difference),
        tolerance_reached=estimate.worst <= tolerance,
        fin_volume_m3_per_m=model.shape.fin_volume,
        inside_film_coefficient_W_per_m2K=model.inside.film_coefficient,
        outside_film_coefficient_W_per_m2K=model.outside.film_coefficient,
        inside_correlation=correlations.get("inside"),
        outside_correlation=correlations.get("outside"),
        analytic={
            "model": describe(model),
            "heat_rate_W_per_m": network.heat_rate,
            "tip_temperature_C": float(network.fin_temperature(np.array([model.shape.height]))[0])
            - CELSIUS_ZERO,
        },
        warnings=tuple(warnings),
        case=case,
        _solved=Solved(model, field),
    )


def _ratios(
    model: Model, estimate: Estimate, network: Network, tolerance: float
) -> dict[str, float | None]:
    """The figures that divide by a heat rate or a temperature difference."""
    solution, shape, gas = estimate.solution, model.shape, model.outside
    if model.temperature_difference == 0:
        return {}
    weld = shape.weld
    if weld.is_partial or weld.is_interrupted or weld.fillet:
        # In 2D a tight tolerance is cheap, so the 3D solve's loose one is not passed on.
        sound_tolerance = min(tolerance, 1e-4) if weld.is_interrupted else tolerance
        sound, sound_fin = _sound_heat_rates(model.with_sound_joint(), sound_tolerance)
        if not model.is_linear:
            means = dict.fromkeys(PARTS, solution.surface_temperature)
            network = network_at(model, means | solution.field.means())
        equivalent = network.equivalent_joint(solution.heat_rate / sound)
    else:
        sound, sound_fin, equivalent = solution.heat_rate, solution.fin_heat_rate, 0.0
    root = solution.root_temperature
    ideal = (
        shape.fin_area
        * gas.coefficient_at(root, model.film_share(shape.fin_reach))
        * (gas.temperature - root)
    )
    return {
        "relative_fin_heat_rate": solution.fin_heat_rate / sound_fin,
        "joint_efficiency": solution.heat_rate / sound,
        "equivalent_joint_resistance_m2K_per_W": equivalent,
        "gain_over_plain_tube": solution.heat_rate / _plain_heat_rate(_finless(model), tolerance),
        "fin_efficiency": solution.fin_heat_rate / ideal if ideal else None,
        "U_outside_W_per_m2K": solution.heat_rate
        / (model.outside_area * model.temperature_difference),
        "energy_imbalance": estimate.imbalance,
    }


@lru_cache(maxsize=256)
def _sound_heat_rates(model: Model, tolerance: float) -> tuple[float, float]:
    solution = solve_to_tolerance(finned_cell(model), tolerance).solution
    return solution.heat_rate, solution.fin_heat_rate


def _finless(model: Model) -> Model:
    """The model with all that a plain tube lacks blanked out, so that its solve can be reused."""
    shape = replace(model.shape, height=0, thickness=0, tip_thickness=0, pitch=0, weld=Weld())
    tube = model.materials.tube
    materials = replace(model.materials, fin=tube, gap=tube)
    gas = replace(model.outside, film_tip_ratio=1.0)
    return replace(model, shape=shape, materials=materials, outside=gas)


@lru_cache(maxsize=256)
def _plain_heat_rate(model: Model, tolerance: float) -> float:
    return solve_to_tolerance(plain_cell(model), tolerance).solution.heat_rate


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
