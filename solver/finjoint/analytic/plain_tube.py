"""The same tube without its fins. It is one-dimensional, so its heat rate is exact."""

from finjoint.analytic.roots import root_between
from finjoint.case.model import Model
from finjoint.conduction.problem import STEFAN_BOLTZMANN


def plain_heat_rate(model: Model) -> float:
    """W/m towards the tube's fluid, with the model's sleeve, bond, deposit, films and radiation."""
    tube, materials, inside, gas = model.shape.plain, model.materials, model.inside, model.outside
    bond, area = -tube.sleeve, tube.perimeter(tube.deposit)
    at_bore = 1 / (inside.coefficient_at(inside.temperature) * tube.bore_area)
    at_bond = model.bond_resistance / tube.perimeter(bond)
    # A plain tube does not see itself, so its own emissivity is the effective one.
    radiation = STEFAN_BOLTZMANN * (gas.surface_emissivity or gas.emissivity)

    def gained(surface: float) -> float:
        radiated = radiation * (gas.surroundings**4 - max(surface, 0.0) ** 4)
        return area * (gas.convection(1.0) * (gas.temperature - surface) + radiated)

    def surplus(heat: float) -> float:
        """What the surface gains, less this heat, when this heat passes through the wall."""
        kelvin = inside.temperature + heat * at_bore
        kelvin = materials.tube.after_rise(kelvin, heat * tube.layer(bond - tube.wall, bond))
        kelvin = materials.sleeve.after_rise(kelvin + heat * at_bond, heat * tube.layer(bond, 0.0))
        kelvin = materials.deposit.after_rise(kelvin, heat * tube.layer(0.0, tube.deposit))
        return gained(kelvin) - heat

    most = gained(inside.temperature)
    if most == 0:
        return 0.0
    if model.is_linear:
        return most**2 / (most - surplus(most))
    return most * root_between(lambda share: surplus(share * most), 0.0, 2.0, 1e-12)
