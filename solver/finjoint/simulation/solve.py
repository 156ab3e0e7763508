"""Case in, Result out."""

from collections.abc import Collection, Iterator
from functools import partial

import numpy as np

from finjoint.analytic.network import Network, closest_network, describe, has_model
from finjoint.answer.solved import Solved
from finjoint.case.case import Case, flow_of, materials_of, model_of, require_case
from finjoint.case.model import CELSIUS_ZERO, Model
from finjoint.case.values.kinds import TEMPERATURE
from finjoint.conduction.field import Field
from finjoint.simulation.accuracy import solve_to_tolerance
from finjoint.simulation.cell import finned_cell
from finjoint.simulation.ratios import COMPARISONS, comparisons, own_ratios
from finjoint.simulation.result import Result
from finjoint.system.apart import call_apart, must_solve_apart
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS, WELD_REGIONS
from finjoint_mesh.shapes.contact import Contact

_REGIONS = {"fin": FIN_METAL_REGIONS, "weld": WELD_REGIONS, "gap": ("gap", "lumped_joint")}


def prepare(case: Case) -> tuple[Model, dict[str, str], list[str]]:
    """The model with its films, the correlation used on each side, and the warnings so far."""
    flows = [flow_of(case, side) for side in ("inside", "outside")]
    if not any(flows):
        return model_of(case), {}, list(case._warnings)
    from finjoint.films.coefficients import with_films

    model, correlations, warnings = with_films(model_of(case), *flows)
    return model, correlations, [*case._warnings, *warnings]


def with_mass_flows(case: Case) -> Case:
    """The same case with masses in place of velocities, so that its temperatures can change."""
    flows = [flow_of(case, side) for side in ("inside", "outside")]
    if not any("velocity" in flow for flow in flows):
        return case
    from finjoint.films.coefficients import mass_flows

    return case.replace(mass_flows(model_of(case), *flows))


def solve(case: Case) -> Result:
    """Solve a case to its tolerance. Raises SolveError rather than return a doubtful number."""
    require_case(case)
    return solve_for(case, COMPARISONS)


def solve_for(case: Case, keys: Collection[str] = ()) -> Result:
    """For a search that reads only some `keys`: other tubes are solved only if those need them."""
    if must_solve_apart():
        return call_apart(partial(solve_for, keys=keys), case)
    is_compared = not COMPARISONS.isdisjoint(keys)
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
    if flow := flow_of(case, "outside"):
        from finjoint.films.gas import wetting_warnings

        coldest = min(solution.root_temperature, field.lowest_on("outside"))
        warnings += wetting_warnings(flow, model.outside.temperature, coldest)

    return Result(
        heat_rate_W_per_m=solution.heat_rate + 0.0,
        fin_heat_rate_W_per_m=solution.fin_heat_rate + 0.0,
        **own_ratios(model, estimate),
        **(comparisons(model, solution, network, tolerance) if is_compared else {}),
        outside_area_m2_per_m=model.areas.outside,
        tip_temperature_C=solution.tip_temperature - CELSIUS_ZERO,
        root_temperature_C=solution.root_temperature - CELSIUS_ZERO,
        max_metal_temperature_C=max(hottest_fin, field.extremes(WALL_REGIONS)[1]) - CELSIUS_ZERO,
        temperature_margin_K=None if limit is None else limit - hottest_fin,
        heat_rate_error=estimate.heat_rate_error,
        tip_temperature_error_K=estimate.tip_error * abs(difference),
        tolerance_reached=estimate.worst <= tolerance,
        fin_volume_m3_per_m=model.areas.fin_volume,
        inside_film_coefficient_W_per_m2K=model.inside.film_coefficient,
        outside_film_coefficient_W_per_m2K=model.outside.film_coefficient,
        inside_correlation=correlations.get("inside"),
        outside_correlation=correlations.get("outside"),
        fused_share=_fused_share(model),
        analytic=_analytic(model, network),
        warnings=tuple(warnings),
        case=case,
        _solved=Solved(model, field),
    )


def _analytic(model: Model, network: Network) -> dict[str, object]:
    heat = tip = None
    if has_model(model):
        heat = network.heat_rate
        tip = float(network.fin_temperature(np.array([model.shape.height]))[0]) - CELSIUS_ZERO
    return {"model": describe(model), "heat_rate_W_per_m": heat, "tip_temperature_C": tip}


def _fused_share(model: Model) -> float:
    shape = model.shape
    if shape.tracings:
        from finjoint_mesh.fusion import fused_share

        return fused_share(shape)
    if contact := shape.extra(Contact):
        return shape.weld.share if contact.welds or shape.weld.has_gap else 0.0
    return shape.weld.share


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
