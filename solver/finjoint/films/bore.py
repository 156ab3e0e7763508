"""The film in the bore, which depends on the temperature of the wall that the fluid touches."""

from dataclasses import replace

from finjoint.films import correlations, properties, two_phase
from finjoint.films.correlations import Correlated, Flow
from finjoint.parsing.kinds import TEMPERATURE
from finjoint_mesh.dimensions import FinnedTube

# Up to this pressure, water's properties still peak sharply a little above its critical point.
_NEAR_CRITICAL_PRESSURE, _NEAR_CRITICAL_SPAN = 35e6, 40.0


class Bore:
    def __init__(self, shape: FinnedTube, flow: Flow, temperature: float) -> None:
        self.shape, self.flow, self.temperature = shape, flow, temperature
        self.pressure, name = flow.get("pressure", 0.0), flow["fluid"]
        self.is_water = name in ("water", "steam") and "density" not in flow
        self.boiling = properties.boiling_point(self.pressure) if self.is_water else None
        self.is_liquid = False
        if "density" in flow:
            self.fluid = properties.as_given(flow)
        elif name == "air":
            self.fluid = properties.dry_air("inside", temperature, self.pressure)
        elif "quality" in flow:
            self.is_liquid, water = flow["quality"] < 1, properties.saturated(self.pressure)
            self.fluid = water.liquid if self.is_liquid else water.vapour
        else:
            self.fluid = properties.water(name, temperature, self.pressure)
            is_dense = temperature < properties.CRITICAL_POINT
            self.is_liquid = name == "water" if self.boiling else is_dense

    def film(self, wall: float) -> Correlated:
        return self._correlated(wall).scaled(self.flow)

    def _correlated(self, wall: float) -> Correlated:
        if "quality" in self.flow and (film := self._two_phase(wall)):
            return film
        if "density" in self.flow:  # nothing is known of it at the wall's temperature
            return correlations.in_bore(self.shape, self.flow, self.fluid, (1.0, {}))
        if self.is_liquid:
            at_wall = properties.water_at_wall(wall, self.pressure)
            factor = correlations.liquid_wall_factor(self.fluid, at_wall)
        else:
            factor = correlations.gas_wall_factor(self.temperature, wall)
        film = correlations.in_bore(self.shape, self.flow, self.fluid, factor)
        if self.boiling and not self.is_liquid and wall < min(self.boiling, self.temperature):
            return self._condensing(film, wall, self.boiling)
        return replace(film, notes=self._doubts(wall))

    def _two_phase(self, wall: float) -> Correlated | None:
        """None where dry steam is heated or plain water is cooled."""
        quality, excess = self.flow["quality"], wall - self.temperature
        state = (
            2 * self.shape.plain.bore_radius,
            self.flow["mass_flow"],
            quality,
            properties.saturated(self.pressure),
        )
        if excess >= 0 and quality < 1:
            return two_phase.boiling(*state, excess)
        if excess < 0 and quality > 0:
            return two_phase.condensing(*state, -excess)
        return None

    def _condensing(self, dry: Correlated, wall: float, boiling: float) -> Correlated:
        """The condensate takes its heat from saturation, and the vapour adds that of its flow."""
        subcooling = min(boiling, self.temperature) - wall
        wet = two_phase.draining_condensate(
            2 * self.shape.plain.bore_radius, properties.saturated(self.pressure), subcooling
        )
        note = (
            f"The bore is under the saturation temperature, {TEMPERATURE.show(boiling, 4)}, so the "
            "steam condenses on it. The film is that of a horizontal tube that drains freely."
        )
        coefficient = dry.coefficient + wet * subcooling / (self.temperature - wall)
        return Correlated(coefficient, "Chato (condensing)", {}, (note,))

    def _doubts(self, wall: float) -> tuple[str, ...]:
        if not self.is_water:
            return ()
        bore = f"The bore, at about {TEMPERATURE.show(wall, 3)},"
        if wall < properties.FREEZING_POINT:
            return (f"{bore} is below freezing. Ice would form on it, which is not modelled.",)
        if self.boiling and self.is_liquid and wall > self.boiling:
            return (
                f"{bore} is past the boiling point, {TEMPERATURE.show(self.boiling, 4)}, "
                "so the single-phase coefficient may be too low.",
            )
        coldest, hottest = sorted((wall, self.temperature))
        is_near_critical = coldest - _NEAR_CRITICAL_SPAN < properties.CRITICAL_POINT < hottest
        if self.boiling is None and self.pressure < _NEAR_CRITICAL_PRESSURE and is_near_critical:
            return (
                "The water is near its critical point, where its properties change so fast that "
                "the correlation can be far out.",
            )
        return ()
