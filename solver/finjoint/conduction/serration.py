"""Strips cut in a revolved body, solved for their mean temperature across the width.

Across a strip the temperature is taken as a parabola, which is eliminated in closed form. That
leaves a plane problem in which the cut edges are a sink, with three small corrections: for the
resistance between an edge and the mean, for the slant of the edges, and for the two together.
"""

import math
from typing import NamedTuple

import numpy as np

from finjoint.conduction.field import Field
from finjoint.conduction.problem import STEFAN_BOLTZMANN, Film, Problem, Strips
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats

# The parabola cannot start at once where the cuts do. The error that this leaves is at most this
# many times its own energy, over one width at that place, as measured in docs/verification.md.
_START_OF_CUTS = 0.25
_SECOND_ORDER = 1.0
# Heat that flows round the body dips into each strip, as if the cuts began this many widths
# further out. That is exact for an even flow, and this share of its effect is taken as doubtful.
SIDEWAYS_DEPTH, _DOUBTFUL_SIDEWAYS = math.log(2) / math.pi, 0.5


def edge_film(
    strips: Strips, film: Film, places: Floats, kelvin: Floats, conductivity: Floats
) -> Floats:
    """The coefficient from the gas to a strip's mean temperature, on its edges' nominal area."""
    coefficient = film.coefficient(places) if callable(film.coefficient) else film.coefficient
    gas = film.temperature
    coefficient += film.emissivity * STEFAN_BOLTZMANN * (gas + kelvin) * (gas**2 + kelvin**2)
    coefficient = coefficient / (1 + coefficient * strips.resistance(places))
    coefficient = coefficient * np.hypot(1, strips.width / (2 * places[0]))
    to_mean = strips.width / (6 * conductivity)
    return np.where(places[0] > strips.radius, coefficient / (1 + coefficient * to_mean), 0.0)


class Across(NamedTuple):
    """What the parabola adds to a solution, and how far to trust it."""

    middle_less_mean: float  # in kelvin, at the mesh's tip
    doubtful_energy: float  # in W·K


def across_strips(problem: Problem, field: Field) -> Across:
    strips, mesh = problem.strips, field.mesh
    assert strips is not None
    film = problem.conditions[strips.surface]
    assert isinstance(film, Film)
    points, _ = lagrange.gauss(len(field.nodes))
    places, kelvin = mesh.sample(points), field.temperature(points)
    flux = field.heat_flux([points] * mesh.topology.dimension)
    volume = mesh.measure(len(points)) * strips.radius * (2 * np.pi if len(places) == 2 else 1)
    energy, bulge = 0.0, np.zeros_like(kelvin)
    for region in set(strips.regions) & mesh.topology.regions.keys():
        cells = mesh.topology.regions[region]
        own, radius = places[:, cells], places[0, cells]
        conductivity = problem.conductivities[region].over(kelvin[cells])
        edge = edge_film(strips, film, own, kelvin[cells], conductivity)
        slant = np.where(radius > strips.radius, strips.width / (2 * radius), 0.0)
        # The flux across the width at an edge: from the gas, and from the slant of the edge.
        from_gas, from_slant = (
            edge * (film.temperature - kelvin[cells]),
            slant * flux[cells, ..., 0],
        )
        bulge[cells] = from_gas * strips.width / (4 * conductivity)
        density = (np.abs(from_gas) + np.abs(from_slant)) ** 2 / (3 * conductivity)
        length = radius.max() - strips.radius
        near_cuts = np.exp(-np.maximum(radius - strips.radius, 0) / strips.width)
        near_cuts /= 1 - np.exp(-max(length, 1e-9) / strips.width)
        smallness = slant + np.sqrt(edge * strips.width / conductivity)
        density *= _START_OF_CUTS * near_cuts + _SECOND_ORDER * smallness**2
        if len(places) == 3:
            reach = np.exp(-np.abs(radius - strips.radius) / (SIDEWAYS_DEPTH * strips.width))
            sideways = np.where(slant > 0, flux[cells, ..., 2] ** 2 / conductivity, 0.0)
            density += _DOUBTFUL_SIDEWAYS * reach * sideways
        energy += float((density * volume[cells]).sum())
    return Across(-float(bulge[mesh.tip]) / 3, energy)
