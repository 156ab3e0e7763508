"""The film on the outer surface, and what may settle on that surface out of the gas."""

from finjoint.case.values.kinds import TEMPERATURE
from finjoint.films import correlations, properties
from finjoint.films.correlations import Correlated, Flow
from finjoint_mesh.dimensions import FinnedTube


def gas_properties(flow: Flow, temperature: float) -> properties.Properties:
    if flow["fluid"] == "air":
        return properties.dry_air("outside", temperature, flow["pressure"])
    return properties.flue_gas(flow["composition"], temperature, flow["pressure"])


class Gas:
    def __init__(self, shape: FinnedTube, flow: Flow, temperature: float) -> None:
        self.shape, self.flow, self.temperature = shape, flow, temperature
        self.fluid = gas_properties(flow, temperature)

    def film(self, surface: float) -> Correlated:
        """For this mean temperature of the outer surface."""
        if self.flow["arrangement"] == "still":
            between = gas_properties(self.flow, (self.temperature + surface) / 2)
            buoyancy = abs(surface - self.temperature) / self.temperature
            return correlations.in_still_gas(self.shape, between, buoyancy)
        if self.flow["arrangement"] == "shell":
            factor = correlations.gas_wall_factor(self.temperature, surface)
            return correlations.in_shell(self.shape, self.flow, self.fluid, factor)
        return correlations.across_bank(self.shape, self.flow, self.fluid)


def wetting_warnings(flow: Flow, gas: float, coldest: float) -> list[str]:
    """Whether dew or frost forms, given the gas's temperature and that of the coldest metal."""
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
