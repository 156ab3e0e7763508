"""Case in, Result out."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from finjoint.analytic.network import Network, closest_network, describe, has_model
from finjoint.case.case import Case, flow_of, model_of, require_case
from finjoint.case.model import CELSIUS_ZERO, Model
from finjoint.errors import CaseError, SolveError
from finjoint.parsing.kinds import WELD_WIDTH
from finjoint.parsing.omissions import as_dicts
from finjoint.parsing.shapes import Shapes
from finjoint.results.solved import Solved
from finjoint.runtime.helper_process import call_apart, must_solve_apart
from finjoint.simulation.notices import materials_used, warnings_about, warnings_about_the_bank
from finjoint.simulation.ratios import COMPARISONS, comparisons, own_ratios
from finjoint.simulation.result import Result
from finjoint.simulation.turns import mean_of, solve_turns
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS
from finjoint_mesh.shapes.contact import Contact
from finjoint_mesh.throat import weld_throat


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
    of_the_case = [*case._notices, *case._warnings]
    of_the_case += [str(omission) for omission in case._omitted if omission.may_hide_a_defect]
    if not any(flows):
        return Prepared(closest_network(model_of(case)), of_the_case, figures)
    from finjoint.films.coefficients import with_films

    network, found, warnings = with_films(model_of(case), *flows)
    return Prepared(network, [*of_the_case, *warnings], figures | found)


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
    result = solve_for(case, COMPARISONS)
    more = [*warnings_about_ligaments(result), *warnings_about_the_bank(case)]
    return replace(result, warnings=(*result.warnings, *more)) if more else result


def warnings_about_ligaments(result: Result) -> Iterator[str]:
    """A neck of metal that is hardly wider than a tracing's own error may not be there at all."""
    case, shape = result.case, result.case._shape
    if not shape.tracings:
        return
    from finjoint_mesh.outline import place
    from finjoint_mesh.tracing_faults import DOUBTFUL_LIGAMENT, ligaments

    found = ligaments(shape, DOUBTFUL_LIGAMENT * case.value("joint.trace_accuracy"))
    if not found:
        return
    where = "; ".join(f"{WELD_WIDTH.show(own.width, 2)} at {place(*own.place)}" for own in found)
    shapes = Shapes().write((*shape.tracings, *(own.cut for own in found)))
    try:
        without = solve_for(case.replace({"joint.shapes": shapes}), ["weld_loss"])
        answer = f"the tip would be at {without.tip_temperature_C:.0f} °C"
        if without.weld_loss is not None and result.weld_loss is not None:
            answer += (
                f", and the weld would lose {100 * without.weld_loss:.1f} % of the heat and not "
                f"{100 * result.weld_loss:.1f} %"
            )
    except (CaseError, SolveError):
        answer = "the joint could not be solved"
    yield (
        f"The tracing leaves a ligament of metal thinner than three times joint.trace_accuracy: "
        f"{where}. Without it {answer}. Check on the section that it is there."
    )


def solve_for(case: Case, keys: Collection[str] = ()) -> Result:
    """For a search that reads only some `keys`: other tubes are solved only if those need them."""
    if must_solve_apart():
        return call_apart(partial(solve_for, keys=keys), case)
    network, warnings, flow_figures = prepare(case)
    model, tolerance = network.model, case.value("solver.tolerance")
    turns = solve_turns(model, tolerance)
    estimate, faulty = mean_of(turns), turns[0]
    solution, difference = estimate.solution, model.driving_difference
    fields = [turn.estimate.solution.field for turn in turns]
    fins = [field.extremes(FIN_METAL_REGIONS)[1] for field in fields]
    hottest_fin = max(fins)
    hottest = turns[fins.index(hottest_fin)]
    hottest_tube = max(field.extremes(WALL_REGIONS)[1] for field in fields)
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
        materials=materials_used(case, solution.field),
        fused_share=_fused_share(model),
        weld_throat_mm=round(1e3 * weld_throat(model.shape), 9),
        heat_rate_W_per_fin=solution.fin_heat_rate * model.shape.pitch + 0.0
        if model.shape.kind == "annular"
        else None,
        analytic=_analytic(model, network),
        omitted=as_dicts(case._omitted),
        warnings=(*warnings, *warnings_about(case, hottest.model, hottest.estimate)),
        case=case,
        _solved=Solved(faulty.model, fields[0]),
    )


def _analytic(model: Model, network: Network) -> dict[str, object]:
    heat = tip = None
    if has_model(model):
        networks = [
            (share, network if turn is model else closest_network(turn))
            for share, turn in model.turns
        ]
        heat = sum(share * own.heat_rate for share, own in networks)
        at_tip = networks[0][1].fin_temperature(np.array([model.shape.height]))
        tip = float(at_tip[0]) - CELSIUS_ZERO
    return {
        "model": describe(model.faulty_turn) + (", mean over the turns" if model.skips else ""),
        "heat_rate_W_per_m": heat,
        "tip_temperature_C": tip,
    }


def _fused_share(model: Model) -> float:
    shape = model.shape
    if shape.tracings:
        from finjoint_mesh.fusion import fused_share

        return fused_share(shape)
    if contact := shape.extra(Contact):
        return shape.weld.share if contact.welds or shape.weld.has_gap else 0.0
    return shape.weld.share
