"""The stress on the sections of a joint that its reported figures may understate.

Those figures are the root's force and the bending on the throat. Another section may be bent more.
And a foot or a bead is a ring that takes part of the fin's pull, so the fin above it may carry
more than the root does.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import numpy as np

from finjoint.elasticity.field import HOOP, LoadCases
from finjoint.elasticity.linearisation import NothingToCut, bending_across
from finjoint.elasticity.problem import Problem
from finjoint.results.solved_field import OtherSections
from finjoint.simulation.stress_figures import cuts_that_can_bend, force_weights
from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.dimensions import FinnedTube
from finjoint_mesh.geometry.throat_cuts import cross_sections

# Forces that differ by less than this share are the same, to within the solver's error.
_SAME_FORCE = 0.01
# These weights on the heat and the pressure give both loads, and then each alone.
_LOADS = np.array([[1.0, 1.0], [1.0, 0.0], [0.0, 1.0]])


def stress_on_other_sections(
    problem: Problem, shape: FinnedTube, fields: LoadCases
) -> OtherSections | None:
    """Add the sizes of the direct and the bending stress on each, as is done for the throat."""
    found = list(_on_each_cut(problem, shape, fields))
    if not found:
        return None
    middles, direct, bending = map(np.array, zip(*found, strict=True))
    total = direct + bending
    both, from_heat, from_pressure = total.max(axis=0) / 1e6
    greatest = {
        "weld_total_stress_MPa": both,
        "weld_total_stress_from_heat_MPa": from_heat,
        "weld_total_stress_from_pressure_MPa": from_pressure,
        "weld_stress_MPa": direct[:, 0].max() / 1e6,
        "weld_bending_stress_MPa": bending[:, 0].max() / 1e6,
    }
    x, y = middles[total[:, 0].argmax()].tolist()
    return OtherSections(
        {name: float(size) for name, size in greatest.items()}, (x - shape.radius, y)
    )


def _on_each_cut(
    problem: Problem, shape: FinnedTube, fields: LoadCases
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Yield a cut's middle, and the sizes of its direct and bending stress under the `_LOADS`."""
    mesh, gauss_points = problem.mesh, fields.heat.gauss_points

    @cache
    def force_at(radius: float) -> Floats:
        weights = force_weights(mesh, radius, gauss_points)
        forces = np.array([np.vdot(weights, field.stress[HOOP]) for field in fields])
        return np.asarray(np.abs(_LOADS @ forces))

    # Many sections have a cut in common.
    @cache
    def bending_on(ends: tuple[tuple[float, ...], ...]) -> Floats:
        gauge = bending_across(problem, np.array(ends), gauss_points)
        return np.asarray(np.abs(_LOADS @ np.array([gauge.of(field) for field in fields])))

    for length, cuts, is_throat in cross_sections(shape):
        at_root = force_at(shape.radius)
        force = np.maximum(at_root, force_at(max(cuts[..., 0].mean(), shape.radius)))
        if is_throat and (force <= (1 + _SAME_FORCE) * at_root).all():
            continue
        for ends in cuts_that_can_bend(cuts, mesh.is_half):
            with suppress(NothingToCut):
                bending = bending_on(tuple(sorted(map(tuple, ends.tolist()))))
                yield ends.mean(axis=0), force / length, bending
        if mesh.is_half:  # A cut across the plane of symmetry is pulled, though it is not bent.
            yield cuts.mean(axis=(0, 1)), force / length, np.zeros(len(_LOADS))
