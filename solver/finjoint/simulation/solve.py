"""Case in, Result out."""

from collections.abc import Collection
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from finjoint.analytic.network import Network, closest_network, describe, has_model
from finjoint.answer.solved import Solved
from finjoint.case.case import Case, flow_of, model_of, require_case
from finjoint.case.model import CELSIUS_ZERO, Model
from finjoint.simulation.accuracy import solve_to_tolerance
from finjoint.simulation.cell import finned_cell
from finjoint.simulation.notices import materials_used, warnings_about
from finjoint.simulation.ratios import COMPARISONS, comparisons, own_ratios
from finjoint.simulation.result import Result
from finjoint.system.apart import call_apart, must_solve_apart
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS
from finjoint_mesh.shapes.contact import Contact


class Prepared(NamedTuple):
    network: Network
    warnings: list[str]
    figures: dict[str, Any]  # the result's keys that tell of the flows

    @property
    def model(self) -> Model:
        return self.network.model


def prepare(case: Case) -> Prepared:
    """The model with its films, and the analytical model that is closest to it."""
    flows = [flow_of(case, side) for side in ("inside", "outside")]
    figures = dict.fromkeys(("inside_correlation", "outside_correlation"))
    if not any(flows):
        return Prepared(closest_network(model_of(case)), list(case._warnings), figures)
    from finjoint.films.coefficients import with_films

    network, found, warnings = with_films(model_of(case), *flows)
    return Prepared(network, [*case._warnings, *warnings], figures | found)


def with_mass_flows(case: Case) -> Case:
    """The same case with masses for its speeds and volumes, so that its temperatures can change."""
    flows = [flow_of(case, side) for side in ("inside", "outside")]
    if not any(flow.keys() & {"velocity", "volume_flow"} for flow in flows):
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
    network, warnings, flow_figures = prepare(case)
    model, tolerance = network.model, case.value("solver.tolerance")
    estimate = solve_to_tolerance(finned_cell(model), tolerance)
    solution, difference = estimate.solution, model.driving_difference
    field = solution.field
    hottest_fin = field.extremes(FIN_METAL_REGIONS)[1]
    hottest_tube = field.extremes(WALL_REGIONS)[1]
    limit = case._values.get("fin.temperature_limit")
    length = case._values.get("tube.length")

    return Result(
        heat_rate_W_per_m=solution.heat_rate + 0.0,
        fin_heat_rate_W_per_m=solution.fin_heat_rate + 0.0,
        **own_ratios(model, estimate),
        **comparisons(model, solution, network, tolerance, keys),
        outside_area_m2_per_m=model.areas.outside,
        tip_temperature_C=solution.tip_temperature - CELSIUS_ZERO,
        root_temperature_C=solution.root_temperature - CELSIUS_ZERO,
        max_metal_temperature_C=max(hottest_fin, hottest_tube) - CELSIUS_ZERO,
        max_tube_temperature_C=hottest_tube - CELSIUS_ZERO,
        temperature_margin_K=None if limit is None else limit - hottest_fin,
        heat_rate_error=estimate.heat_rate_error,
        tip_temperature_error_K=estimate.tip_error * abs(difference),
        tolerance_reached=estimate.worst <= tolerance,
        fin_volume_m3_per_m=model.areas.fin_volume,
        inside_film_coefficient_W_per_m2K=None
        if model.is_tube_held
        else model.inside.film_coefficient,
        outside_film_coefficient_W_per_m2K=model.outside.film_coefficient,
        **flow_figures,
        heat_rate_W=None if length is None else solution.heat_rate * length,
        materials=materials_used(case, field),
        fused_share=_fused_share(model),
        analytic=_analytic(model, network),
        warnings=(*warnings, *warnings_about(case, model, estimate)),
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
