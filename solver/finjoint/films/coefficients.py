"""Give a model the film coefficients that its flows produce."""

from dataclasses import replace

from finjoint.analytic.network import closest_network
from finjoint.errors import CaseError
from finjoint.films import correlations, properties
from finjoint.films.correlations import Correlated, Flow
from finjoint.inputs.values import TEMPERATURE
from finjoint.model import Model


def with_films(
    model: Model, inside: Flow, outside: Flow
) -> tuple[Model, dict[str, str], list[str]]:
    """The model with its coefficients, the correlation used on each side, and warnings."""
    names, warnings = {}, []
    if inside:
        state = model.inside.temperature, inside["pressure"]
        is_air = inside["fluid"] == "air"
        fluid = (
            properties.dry_air("inside", *state)
            if is_air
            else properties.water(inside["fluid"], *state)
        )
        film = correlations.in_bore(model.shape, inside, fluid)
        model = replace(model, inside=replace(model.inside, film_coefficient=film.coefficient))
        names["inside"] = film.name
        warnings += [f"Inside: {warning}" for warning in film.warnings]
    if outside:
        gas = _gas(outside, model.outside.temperature)
        if outside["arrangement"] == "still":
            film = _free_convection(model, outside)
        else:
            is_shell = outside["arrangement"] == "shell"
            correlation = correlations.in_shell if is_shell else correlations.across_bank
            film = correlation(model.shape, outside, gas)
        model = _with_outside_film(model, film.coefficient)
        names["outside"] = film.name
        warnings += [f"Outside: {warning}" for warning in [*film.warnings, *gas.warnings]]
        if model.shape.deposit.root or model.shape.deposit.tip or model.shape.deposit.tube:
            warnings.append(
                "Outside: The film is that of the clean passage; the deposit narrows it."
            )
    if inside and inside["fluid"] != "air":
        warnings += _phase_change(model, inside)
    return model, names, warnings


def _gas(flow: Flow, temperature: float) -> properties.Properties:
    if flow["fluid"] == "air":
        return properties.dry_air("outside", temperature, flow["pressure"])
    return properties.flue_gas(flow["composition"], temperature, flow["pressure"])


def _with_outside_film(model: Model, coefficient: float) -> Model:
    return replace(model, outside=replace(model.outside, film_coefficient=coefficient))


def _free_convection(model: Model, flow: Flow) -> Correlated:
    """Iterate on the mean surface temperature, which the analytical model supplies."""
    if model.temperature_difference == 0:
        raise CaseError(
            'outside.flow.arrangement = "still": free convection needs inside.temperature '
            "and outside.temperature to differ"
        )
    ambient, surface = model.outside.temperature, model.inside.temperature
    for _ in range(100):
        gas = _gas(flow, (ambient + surface) / 2)
        film = correlations.in_still_gas(model.shape, gas, abs(surface - ambient) / ambient)
        network = closest_network(_with_outside_film(model, film.coefficient))
        previous, surface = surface, network.mean_temperatures()["surface"]
        if abs(surface - previous) < 1e-7 * abs(surface - ambient):
            break
    return film


def _phase_change(model: Model, flow: Flow) -> list[str]:
    boiling = properties.boiling_point(flow["pressure"])
    bore_film = model.inside.film_coefficient * model.shape.plain.bore_area
    wall = model.inside.temperature + closest_network(model).heat_rate / bore_film
    if boiling is None or (wall < boiling) == (flow["fluid"] == "water"):
        return []
    return [
        f"Inside: The bore, at about {TEMPERATURE.show(wall, 3)}, is past the boiling point, "
        f"{TEMPERATURE.show(boiling, 4)}, so the single-phase coefficient may be too low."
    ]
