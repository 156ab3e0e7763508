"""Water that boils or condenses in the bore."""

import chemicals
import fluids
import ht

from finjoint.films.correlations import Correlated
from finjoint.films.properties import Saturation

_CRITICAL_PRESSURE, _MOLAR_MASS = 22.064e6, 18.01528
# The correlations fail where one phase has gone altogether.
_LEAST_QUALITY, _MOST_QUALITY = 0.001, 0.99


def draining_condensate(bore: float, water: Saturation, subcooling: float) -> float:
    """Chato (1962): steam that condenses in a horizontal tube, on a wall this many kelvin colder.

    Gravity alone drains the film, so fast steam, which thins it, does better than this.
    """
    liquid = water.liquid
    heat = water.latent_heat + 3 / 8 * liquid.heat_capacity * subcooling
    weight = fluids.constants.g * liquid.density * (liquid.density - water.vapour.density)
    group = weight * liquid.conductivity**3 * heat / (liquid.viscosity * subcooling * bore)
    return float(0.555 * group**0.25)


def condensing(
    bore: float, mass_flow: float, quality: float, water: Saturation, subcooling: float
) -> Correlated:
    """Shah (1979) where the vapour drives the film, and Chato where gravity does: the greater."""
    liquid, quality = water.liquid, min(max(quality, _LEAST_QUALITY), _MOST_QUALITY)
    sheared = ht.Shah(
        m=mass_flow,
        x=quality,
        D=bore,
        rhol=liquid.density,
        mul=liquid.viscosity,
        kl=liquid.conductivity,
        Cpl=liquid.heat_capacity,
        P=water.pressure,
        Pc=_CRITICAL_PRESSURE,
    )
    drained = draining_condensate(bore, water, subcooling)
    if drained > sheared:
        return Correlated(drained, "Chato (condensing)", {"steam quality": (quality, 0.1, 1)})
    ranges = {"share of the critical pressure": (water.pressure / _CRITICAL_PRESSURE, 0.002, 0.44)}
    return Correlated(float(sheared), "Shah (condensing)", ranges)


def boiling(
    bore: float, mass_flow: float, quality: float, water: Saturation, superheat: float
) -> Correlated:
    """Liu and Winterton (1991), for a wall that is this many kelvin hotter and is still wet."""
    liquid = water.liquid
    coefficient = ht.Liu_Winterton(
        m=mass_flow,
        x=min(quality, _MOST_QUALITY),
        D=bore,
        rhol=liquid.density,
        rhog=water.vapour.density,
        mul=liquid.viscosity,
        kl=liquid.conductivity,
        Cpl=liquid.heat_capacity,
        MW=_MOLAR_MASS,
        P=water.pressure,
        Pc=_CRITICAL_PRESSURE,
        Te=superheat,
    )
    tension = chemicals.sigma_IAPWS(water.temperature)
    notes = []
    if (
        coefficient * superheat
        > ht.Zuber(tension, water.latent_heat, liquid.density, water.vapour.density) / 2
    ):
        notes.append(
            "The heat flux is over half of that at which still water would stop wetting the wall."
        )
    if quality > 0.8:
        notes.append("At so high a quality the wall may run dry, and be far hotter than this.")
    ranges = {
        "share of the critical pressure": (water.pressure / _CRITICAL_PRESSURE, 0.0023, 0.895)
    }
    return Correlated(float(coefficient), "Liu-Winterton (boiling)", ranges, tuple(notes))
