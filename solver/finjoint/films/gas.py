"""The film on the outer surface, and what may settle on that surface out of the gas."""

from dataclasses import replace
from functools import cached_property

from finjoint.case.model import Model
from finjoint.conduction.problem import STEFAN_BOLTZMANN
from finjoint.films import banks, correlations, properties
from finjoint.films.correlations import Correlated, Flow
from finjoint.films.gas_radiation import beam_length, gas_emissivity
from finjoint.parsing.kinds import TEMPERATURE

_DENSEST_GAS = 200.0  # kg/m³
_OXIDISED = 0.8  # the emissivity of the fins, under a radiating gas


def gas_properties(flow: Flow, temperature: float) -> properties.Properties:
    if "density" in flow:
        return properties.as_given(flow)
    if flow["fluid"] == "air":
        return properties.dry_air("outside", temperature, flow["pressure"])
    return properties.flue_gas(flow["composition"], temperature, flow["pressure"])


class Gas:
    def __init__(self, model: Model, flow: Flow) -> None:
        self.model, self.shape, self.flow = model, model.shape, flow
        self.temperature = model.outside.temperature
        self.fluid = gas_properties(flow, self.temperature)

    @property
    def is_bank(self) -> bool:
        return "rows" in self.flow

    def film(self, surface: float) -> Correlated:
        """For this mean temperature of the outer surface."""
        film = self._convection(surface)
        if self.shape.segments and self.flow.get("correlation") != "escoa":
            film = replace(film, notes=(f"The {film.name} correlation is for solid fins.",))
        if self.flow.get("gas_radiation"):
            coefficient = film.coefficient + self._radiation(surface)
            film = replace(film, coefficient=coefficient, name=f"{film.name} with gas radiation")
        return film.scaled(self.flow)

    def _convection(self, surface: float) -> Correlated:
        # Only a gas's properties follow its absolute temperature, and a fluid given by its own
        # is a gas if it is light.
        is_gas = self.fluid.density < _DENSEST_GAS or "density" not in self.flow
        wall = surface if is_gas else self.temperature
        if self.flow["arrangement"] == "still":
            between = gas_properties(self.flow, (self.temperature + surface) / 2)
            buoyancy = abs(surface - self.temperature) / self.temperature
            return correlations.in_still_gas(self.shape, between, buoyancy)
        if self.flow["arrangement"] == "shell":
            factor = correlations.gas_wall_factor(self.temperature, wall)
            return correlations.in_shell(self.shape, self.flow, self.fluid, factor)
        if self.flow["correlation"] == "escoa":
            film = banks.escoa(self.shape, self.flow, self.fluid, self.temperature / wall)
        else:
            film = self._across_bank
        return replace(
            film, ranges={**film.ranges, "Prandtl number": (self.fluid.prandtl, 0.5, 1.5)}
        )

    @cached_property
    def _across_bank(self) -> Correlated:
        """These correlations take no account of the surface's temperature."""
        return banks.across_bank(self.shape, self.flow, self.fluid)

    def _radiation(self, surface: float) -> float:
        """The gas between two fins is almost clear, so the bank's enters by the opening."""
        flow, over_fins = self.flow, 2 * (self.shape.radius + self.shape.height)
        path = beam_length(over_fins, flow["transverse_pitch"], flow["longitudinal_pitch"])
        shares = (flow["composition"].get(name, 0.0) for name in ("H2O", "CO2"))
        grey = gas_emissivity(
            self.temperature, flow["pressure"], next(shares), next(shares), max(path, 1e-3)
        )
        if grey <= 0:
            return 0.0
        opening = self.shape.envelope_area / self.model.areas.outside
        # The gas, and the cavity behind the opening, in series.
        effective = 1 / (
            1 / (opening * grey) + 1 / self.model.cavity_emissivity(_OXIDISED) - 1 / opening
        )
        gas = self.temperature
        return effective * STEFAN_BOLTZMANN * (gas + surface) * (gas**2 + surface**2)


def wetting_warnings(flow: Flow, gas: float, coldest: float) -> list[str]:
    """Whether dew or frost forms, given the gas's temperature and that of the coldest metal."""
    if "density" in flow:
        return []
    metal = f"Outside: The metal, at {TEMPERATURE.show(coldest, 3)},"
    if flow["fluid"] == "air":
        if coldest < min(gas, properties.FREEZING_POINT):
            return [
                f"{metal} is below freezing. The air is taken as dry; moist air would frost it."
            ]
        return []
    dew = properties.boiling_point(flow["composition"].get("H2O", 0.0) * flow["pressure"])
    if dew is None or min(gas, coldest) >= dew:
        return []
    if gas < dew:
        return [f"Outside: The gas is under its own dew point, {TEMPERATURE.show(dew, 3)}."]
    return [
        f"{metal} is under the gas's dew point, {TEMPERATURE.show(dew, 3)}. Water condenses on it, "
        "and the heat that this adds is left out."
    ]
