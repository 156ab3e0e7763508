"""Give a model the film coefficients that its flows produce.

A film depends on the temperature of its wall, which the analytical model supplies.
"""

from dataclasses import replace
from typing import Any

from scipy.optimize import brentq

from finjoint.analytic.network import Network, closest_network
from finjoint.case.model import Model
from finjoint.errors import CaseError, SolveError
from finjoint.films.bore import Bore
from finjoint.films.correlations import Correlated, Flow
from finjoint.films.gas import Gas, gas_properties
from finjoint_mesh.dimensions import Deposit

_SETTLED = 1e-6


def with_films(
    model: Model, inside: Flow, outside: Flow
) -> tuple[Model, dict[str, str], list[str]]:
    """The model with its coefficients, the correlation used on each side, and warnings."""
    if outside.get("arrangement") == "still" and model.temperature_difference == 0:
        raise CaseError(
            'outside.flow.arrangement = "still": free convection needs inside.temperature '
            "and outside.temperature to differ"
        )
    bore = Bore(model.shape, inside, model.inside.temperature) if inside else None
    gas = Gas(model.shape, outside, model.outside.temperature) if outside else None
    films = _settled_films(model, bore, gas)
    warnings = [f"{side.title()}: {text}" for side, film in films.items() for text in film.warnings]
    if gas:
        warnings += [f"Outside: {text}" for text in gas.fluid.warnings]
        if model.shape.deposit != Deposit():
            warnings.append(
                "Outside: The film is that of the clean passage; the deposit narrows it."
            )
    return _with(model, films), {side: film.name for side, film in films.items()}, warnings


def mass_flows(model: Model, inside: Flow, outside: Flow) -> dict[str, str]:
    """Changes to a case that put a mass in place of each velocity, at the case's temperatures."""
    changes = {}
    if "velocity" in inside:
        density = Bore(model.shape, inside, model.inside.temperature).fluid.density
        area = model.shape.plain.bore_section
        changes["inside.flow.mass_flow"] = f"{inside['velocity'] * density * area:.12e} kg/s"
    if "velocity" in outside:
        density = gas_properties(outside, model.outside.temperature).density
        changes["outside.flow.mass_flux"] = f"{outside['velocity'] * density:.12e} kg/m2s"
    return changes


def _with(model: Model, films: dict[str, Correlated]) -> Model:
    fluids: dict[str, Any] = {
        side: replace(getattr(model, side), film_coefficient=film.coefficient)
        for side, film in films.items()
    }
    return replace(model, **fluids)


def _settled_films(model: Model, bore: Bore | None, gas: Gas | None) -> dict[str, Correlated]:
    sides = {"inside": bore, "outside": gas}
    films = {name: side.film(model.inside.temperature) for name, side in sides.items() if side}
    if model.temperature_difference == 0:
        return films
    for _ in range(100):
        network, before = closest_network(_with(model, films)), dict(films)
        if bore:
            films["inside"] = bore.film(_bore_temperature(bore, network))
        if gas:
            films["outside"] = gas.film(network.mean_temperatures()["surface"])
        if all(abs(films[s].coefficient / before[s].coefficient - 1) < _SETTLED for s in films):
            return films
    raise SolveError("The film coefficients did not settle; give them instead of the flows.")


def _bore_temperature(bore: Bore, network: Network) -> float:
    """Where the film takes just the heat that the rest of the network brings to it."""
    model, area = network.model, network.model.shape.plain.bore_area
    fluid, gas = model.inside.temperature, model.outside.temperature
    rest = (gas - fluid) / network.heat_rate - 1 / (model.inside.film_coefficient * area)

    def surplus(wall: float) -> float:
        return (gas - wall) / rest - bore.film(wall).coefficient * area * (wall - fluid)

    return float(brentq(surplus, fluid, gas, xtol=1e-8 * abs(gas - fluid)))
