"""A model with its temperature field, from which profiles and pictures are made."""

from typing import NamedTuple

import numpy as np

from finjoint.analytic.network import closest_network, has_model
from finjoint.case.model import CELSIUS_ZERO, Model
from finjoint.conduction.field import Field
from finjoint.errors import CaseError
from finjoint_mesh.arrays import Floats

# Shares of the height: close together near the root, where the joint bends the profile.
_PROFILE = np.concatenate(
    [[0.0], np.geomspace(1e-5, 0.05, 40, endpoint=False), np.linspace(0.05, 1, 96)]
)


class Solved(NamedTuple):
    model: Model
    field: Field

    def profile(self) -> dict[str, Floats]:
        distance = _PROFILE * self.model.shape.height
        temperature = self._on_centre_line(distance)
        is_solid = ~np.isnan(temperature)  # a traced notch may cross the line
        formula = closest_network(self.model).fin_temperature(distance[is_solid])
        if not has_model(self.model):
            formula = np.full_like(formula, np.nan)
        return {
            "distance_m": distance[is_solid],
            "temperature_C": temperature[is_solid],
            "analytic_temperature_C": formula - CELSIUS_ZERO,
        }

    def fin_temperature_at(self, distance: float) -> float:
        """°C on the fin's centre line, this many metres from the root surface."""
        height = self.model.shape.height
        if distance > height * (1 + 1e-9):
            raise CaseError(
                f"{1e3 * distance:g} mm is beyond the fin's tip, at {1e3 * height:g} mm"
            )
        [temperature] = self._on_centre_line(np.array([distance])).tolist()
        if np.isnan(temperature):
            raise CaseError(f"the fin's centre line is in open gas at {1e3 * distance:g} mm")
        return float(temperature)

    def _on_centre_line(self, distances: Floats) -> Floats:
        """With an interrupted weld, in the middle of an unwelded arc."""
        section = self.field.plane(-1)
        # Just inside both ends, so that a jump at the root gives the fin's side of it.
        shares = np.clip(distances / self.model.shape.height, 1e-10, 1 - 1e-10)
        corners = section.mesh.centre_line
        along = np.append(0, np.cumsum(np.linalg.norm(np.diff(corners, axis=0), axis=1)))
        places = np.column_stack([np.interp(shares * along[-1], along, c) for c in corners.T])
        return section.at(places) - CELSIUS_ZERO
