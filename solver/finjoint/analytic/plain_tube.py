"""The tube without its fins. Conduction through it is one-dimensional, so these are exact."""

from finjoint.analytic.roots import root_between
from finjoint.case.model import Model
from finjoint.conduction.conductivity import Conductivity
from finjoint.conduction.problem import STEFAN_BOLTZMANN


def bore_and_wall(model: Model) -> tuple[float, Conductivity | None]:
    """The resistance of the bore's film and fouling, in m·K/W, and the wall's conductivity.

    In a tube that is held at one temperature neither resists, which is given as 0 and None.
    """
    if model.is_tube_held:
        return 0.0, None
    return 1 / (model.inside.convection(1.0) * model.shape.plain.bore_area), model.materials.tube


def plain_heat_rate(model: Model) -> float:
    """W/m towards the tube's fluid, with the model's sleeve, bond, deposit, films and radiation.

    Across each layer ∫k dT = Q ln(r₂/r₁) / 2π, which holds for any k(T).
    """
    tube, materials, gas = model.shape.plain, model.materials, model.outside
    bore_resistance, wall = bore_and_wall(model)
    bond_resistance = model.bond_resistance / tube.perimeter(-tube.sleeve)
    area = tube.perimeter(tube.deposit)
    # A plain tube does not see itself, so its surface's emissivity is the effective one.
    radiation = STEFAN_BOLTZMANN * (gas.surface_emissivity or gas.emissivity)

    def surplus(heat: float) -> float:
        """What the surface gains while this heat is conducted inwards, less that heat."""
        kelvin = model.inside.temperature + heat * bore_resistance
        if wall:
            layer = tube.layer(-tube.sleeve - tube.wall, -tube.sleeve)
            kelvin = wall.temperature_after(kelvin, heat * layer)
        kelvin += heat * bond_resistance
        if tube.sleeve:
            kelvin = materials.sleeve.temperature_after(
                kelvin, heat * tube.layer(-tube.sleeve, 0.0)
            )
        if tube.deposit:
            kelvin = materials.deposit.temperature_after(
                kelvin, heat * tube.layer(0.0, tube.deposit)
            )
        radiated = radiation * (gas.surroundings**4 - max(kelvin, 0.0) ** 4)
        return area * (gas.convection(1.0) * (gas.temperature - kelvin) + radiated) - heat

    upper_bound = surplus(0.0)
    if upper_bound == 0:
        return 0.0
    if model.is_linear:  # The surplus is then a straight line, and two points give its zero.
        return upper_bound**2 / (upper_bound - surplus(upper_bound))
    return root_between(surplus, 0.0, 2 * upper_bound, 1e-12 * abs(upper_bound))
