"""A folded lattice must be the same body as the whole one, in fewer cells."""

import math
from dataclasses import replace

import numpy as np
import pytest

from finjoint.case.case import model_of
from finjoint.simulation.resolution import refinement_levels
from finjoint_mesh import lagrange
from finjoint_mesh.meshers import mesher_for
from random_cases import draw_case


def flat_mesher(seed, interrupted):
    for attempt in range(seed * 50, seed * 50 + 50):
        mesher = mesher_for(model_of(draw_case(attempt, interrupted)).shape)
        if not (mesher.is_unstructured or mesher.is_curved):
            return mesher
    pytest.fail("no case fits the blocks")


def extent(mesh, sides):
    """The sides' length, or in 3D their area in (radius, y, angle), and its first moments."""
    corners = mesh.points[mesh.topology.on_side(mesh.topology.cells, sides)]
    if mesh.topology.dimension == 2:
        sizes = np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)
        return sizes.sum(), *(sizes @ corners.mean(axis=1))
    diagonals = corners[:, 1, 1] - corners[:, 0, 0], corners[:, 1, 0] - corners[:, 0, 1]
    return (np.linalg.norm(np.cross(*diagonals), axis=1).sum() / 2,)


def free_sides(topology):
    return topology.sides[(topology.beyond[:, 0] < 0) & ~topology.is_collapsed]


@pytest.mark.parametrize("interrupted", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_folding_keeps_every_region_and_surface_and_opens_no_crack(seed, interrupted):
    mesher = flat_mesher(seed, interrupted)
    resolution = refinement_levels(mesher, 1e-3 if interrupted else 1e-4)[0].resolution
    folded, whole = mesher.build(resolution), mesher.build(replace(resolution, spread=math.inf))
    assert len(folded.topology.cells) == pytest.approx(mesher.count_cells(resolution), rel=0.1)
    for name, cells in whole.topology.regions.items():
        size = folded.measure(2)[folded.topology.regions[name]].sum()
        assert size == pytest.approx(whole.measure(2)[cells].sum(), rel=1e-7)
    for name, sides in whole.topology.surfaces.items():
        kept = extent(folded, folded.topology.surfaces[name])
        assert kept == pytest.approx(extent(whole, sides), rel=1e-7, abs=1e-15)
    open_extent = extent(folded, free_sides(folded.topology))
    assert open_extent == pytest.approx(extent(whole, free_sides(whole.topology)), abs=1e-12)
    assert folded.points[folded.topology.cells[folded.tip], :2] == pytest.approx(
        folded.centre_line[-1], abs=1e-12
    )


def test_folding_halves_the_cells_of_a_partial_weld(welded):
    mesher = mesher_for(model_of(welded).shape)
    resolution = refinement_levels(mesher, 1e-4)[0].resolution
    whole = mesher.build(replace(resolution, spread=math.inf))
    assert len(mesher.build(resolution).topology.cells) < len(whole.topology.cells) / 2


def test_tubes_of_about_the_same_proportions_share_their_cells(welded):
    def mesh(thickness, gap):
        changes = {"fin.thickness": thickness, "joint.gap": gap, "joint.penetration": "25 %"}
        mesher = mesher_for(model_of(welded.replace(changes)).shape)
        return mesher.build(refinement_levels(mesher, 1e-4)[0].resolution)

    first, second = mesh("1 mm", "0.1 mm"), mesh("1.02 mm", "0.11 mm")
    assert first.topology is second.topology
    assert not np.allclose(first.points, second.points, rtol=1e-6, atol=0)


@pytest.mark.parametrize("seed", range(20))
def test_every_point_of_a_folded_mesh_is_found_even_where_a_side_has_collapsed(seed):
    mesher = flat_mesher(seed, interrupted=False)
    mesh = mesher.build(refinement_levels(mesher, 1e-4)[0].resolution)
    places = mesh.sample((0.0, 1e-8, 0.3, 1.0)).reshape(2, -1).T
    cells, inside = mesh.locate(places)
    assert cells.min() >= 0
    found = lagrange.at_points(mesh.points[mesh.topology.cells[cells]], (0.0, 1.0), inside)
    assert found == pytest.approx(places, abs=1e-9)
    beyond = mesh.points.max(axis=0, keepdims=True) + 1e-6
    assert mesh.locate(beyond)[0] == -1
