"""A model with its temperature field, from which profiles and pictures are made."""

from typing import NamedTuple

import numpy as np

from finjoint.analytic.network import closest_network, has_model
from finjoint.case.model import CELSIUS_ZERO, Model
from finjoint.conduction.field import Field
from finjoint.elasticity.field import StressField
from finjoint.errors import CaseError
from finjoint.messages import amount
from finjoint_mesh.arrays import Floats, Ints

# The profile's points, as shares of the fin's height. They are close together near the root,
# where the joint bends the profile.
_PROFILE = np.concatenate(
    [[0.0], np.geomspace(1e-5, 0.05, 40, endpoint=False), np.linspace(0.05, 1, 96)]
)


class OtherSections(NamedTuple):
    """The sections of a joint that may be more stressed than its figures say."""

    greatest: dict[str, float]  # the size of each stress of the weld, by the keys of a result
    middle: tuple[float, float]  # of the most stressed, in metres from the middle of the fin's root


class SolvedStress(NamedTuple):
    """The stress in the metal, and the temperatures behind it, which may be on a finer mesh."""

    temperature: Field
    cells: Ints  # those of the temperature's mesh that the stress's mesh consists of
    field: StressField
    other_sections: OtherSections | None


class SolvedField(NamedTuple):
    model: Model
    field: Field
    stress: SolvedStress | None = None

    def profile(self) -> dict[str, Floats]:
        """The temperature along the fin's centre line, beside the analytical model's."""
        distance = _PROFILE * self.model.shape.height
        temperature = self._on_centre_line(distance)
        is_solid = ~np.isnan(temperature)  # A traced notch may cross the line.
        analytic = closest_network(self.model).fin_temperature(distance[is_solid])
        if not has_model(self.model):
            analytic = np.full_like(analytic, np.nan)
        return {
            "distance_m": distance[is_solid],
            "temperature_C": temperature[is_solid],
            "analytic_temperature_C": analytic - CELSIUS_ZERO,
        }

    def fin_temperature_at(self, distance: float) -> float:
        """The temperature in °C on the centre line, `distance` metres from the root surface."""
        height = self.model.shape.height
        where = amount(1e3 * distance, "mm")
        if distance > height * (1 + 1e-9):
            raise CaseError(where + " is beyond the fin's tip, at " + amount(1e3 * height, "mm"))
        [temperature] = self._on_centre_line(np.array([distance])).tolist()
        if np.isnan(temperature):
            raise CaseError("the fin's centre line is in open gas at " + where)
        return float(temperature)

    def _on_centre_line(self, distances: Floats) -> Floats:
        """Temperatures in °C. If the weld is interrupted, they are in the middle of a skip."""
        section = self.field.plane(-1)
        # The points stay just inside the fin, because the temperature may jump at the root.
        shares = np.clip(distances / self.model.shape.height, 1e-10, 1 - 1e-10)
        corners = section.mesh.centre_line
        lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
        along = np.append(0, np.cumsum(lengths))
        points = [np.interp(shares * along[-1], along, coordinate) for coordinate in corners.T]
        return section.at(np.column_stack(points)) - CELSIUS_ZERO
