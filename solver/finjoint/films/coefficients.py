"""Give a model the film coefficients that its flows produce.

A film depends on the temperature of its wall, which the analytical model supplies.
"""

import math
from dataclasses import replace
from typing import Any

from finjoint.analytic.network import (
    MOST_STEPS,
    Network,
    first_temperatures,
    network_at,
    next_temperatures,
)
from finjoint.analytic.roots import root_between
from finjoint.case.model import Model
from finjoint.errors import CaseError, SolveError
from finjoint.films import banks
from finjoint.films.bore import Bore
from finjoint.films.correlations import Correlated, Flow, mass_flux
from finjoint.films.gas import Gas
from finjoint_mesh.dimensions import Deposit

_SETTLED = 1e-6
# If the bore's film changes by more than this share of its last change, plain steps may diverge.
_SLOW = 0.4
_BY_DENSITY = {"velocity", "volume_flow"}


def with_films(
    model: Model, inside: Flow, outside: Flow
) -> tuple[Network, dict[str, Any], list[str]]:
    """The network of the model with its films, the result's keys for the flows, and warnings."""
    if outside.get("arrangement") == "still" and model.temperature_difference == 0:
        raise CaseError(
            'outside.flow.arrangement = "still": free convection needs inside.temperature '
            "and outside.temperature to differ"
        )
    bore = Bore(model.shape, inside, model.inside.temperature) if inside else None
    gas = Gas(model, outside) if outside else None
    films, temperatures = _settled_films(model, bore, gas)
    warnings = [f"{side.title()}: {text}" for side, film in films.items() for text in film.warnings]
    if gas:
        warnings += [f"Outside: {text}" for text in gas.fluid.warnings]
        if model.shape.deposit != Deposit():
            warnings.append(
                "Outside: The film is that of the clean passage; the deposit narrows it."
            )
    figures: dict[str, Any] = {f"{side}_correlation": film.name for side, film in films.items()}
    if gas and gas.is_bank:
        on_face, on_free_area = banks.fluxes(model.shape, outside, gas.fluid)
        figures |= {
            "face_mass_flux_kg_per_m2s": on_face,
            "free_area_mass_flux_kg_per_m2s": on_free_area,
        }
        if "mass_flux" in outside:
            warnings.append(
                "Outside: mass_flux is on the bank's face; on the least free area it is "
                f"{on_free_area:.4g} kg/(m^2*s). If yours is the mass velocity between the tubes, "
                "give it as free_area_mass_flux."
            )
    return network_at(_with(model, films), temperatures), figures, warnings


def mass_flows(model: Model, inside: Flow, outside: Flow) -> dict[str, str | None]:
    """Changes that put a mass in place of each speed or volume, at the case's temperatures."""
    changes: dict[str, str | None] = {}
    if inside.keys() & _BY_DENSITY:
        area, fluid = (
            model.shape.plain.bore_section,
            Bore(model.shape, inside, model.inside.temperature).fluid,
        )
        name = "total_mass_flow" if "volume_flow" in inside else "mass_flow"
        mass = mass_flux(inside, fluid, area) * area * inside.get("streams", 1)
        changes[f"inside.flow.{name}"] = f"{mass:.12e} kg/s"
        if inside.get("streams") == 1:
            changes["inside.flow.streams"] = "1"
    if outside.keys() & _BY_DENSITY:
        gas = Gas(model, outside)
        if "volume_flow" in outside:
            changes["outside.flow.mass_flow"] = f"{mass_flux(outside, gas.fluid, 1.0):.12e} kg/s"
        elif gas.is_bank:
            flux = banks.fluxes(model.shape, outside, gas.fluid)[1]
            changes["outside.flow.free_area_mass_flux"] = f"{flux:.12e} kg/m2s"
        else:
            changes["outside.flow.mass_flux"] = f"{mass_flux(outside, gas.fluid, 1.0):.12e} kg/m2s"
    return changes


def _with(model: Model, films: dict[str, Correlated]) -> Model:
    fluids: dict[str, Any] = {
        side: replace(getattr(model, side), film_coefficient=film.coefficient)
        for side, film in films.items()
    }
    return replace(model, **fluids)


def _settled_films(
    model: Model, bore: Bore | None, gas: Gas | None
) -> tuple[dict[str, Correlated], dict[str, float]]:
    """With the temperatures of the network's parts."""
    sides = {"inside": bore, "outside": gas}
    films = {name: side.film(model.inside.temperature) for name, side in sides.items() if side}
    temperatures, last_change, is_steep = first_temperatures(model), math.inf, False
    if model.driving_difference == 0:
        return films, temperatures
    for step in range(MOST_STEPS):
        network, before = network_at(_with(model, films), temperatures), dict(films)
        means = network.mean_temperatures()
        if bore:
            wall = _balanced_bore(bore, network) if is_steep else _plain_bore(network)
            films["inside"] = bore.film(wall)
        if gas:
            films["outside"] = gas.film(means["surface"])
        changes = {
            side: abs(math.log(films[side].coefficient / before[side].coefficient))
            for side in films
        }
        better = next_temperatures(temperatures, means, step)
        if max(changes.values()) < _SETTLED and not better:
            return films, temperatures
        if bore:
            is_steep |= changes["inside"] > max(_SLOW * last_change, _SETTLED)
            last_change = changes["inside"]
        temperatures = better or temperatures
    raise SolveError("The film coefficients did not settle; give them instead of the flows.")


def _plain_bore(network: Network) -> float:
    """The temperature of what the fluid touches, with the network's own film."""
    inside, area = network.model.inside, network.model.shape.plain.bore_area
    return inside.temperature + network.heat_rate / (inside.film_coefficient * area)


def _balanced_bore(bore: Bore, network: Network) -> float:
    """Where the film takes just the heat that the rest of the network brings to it."""
    model, area = network.model, network.model.shape.plain.bore_area
    fluid, gas = model.inside.temperature, network.ambient
    rest = (gas - fluid) / network.heat_rate - 1 / (model.inside.film_coefficient * area)

    def surplus(wall: float) -> float:
        return (gas - wall) / rest - bore.film(wall).coefficient * area * (wall - fluid)

    return root_between(surplus, fluid, gas, 1e-8 * abs(gas - fluid))
