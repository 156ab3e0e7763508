"""Choose the block-structured mesher if it can draw a tube, and otherwise the unstructured one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

from finjoint_mesh.blocks import placing
from finjoint_mesh.blocks.sections import faces_and_stations, finned_section, is_symmetric
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.dimensions import FinnedTube
from finjoint_mesh.mesh import Mesh, Resolution


class _Build(Protocol):
    def __call__(self, resolution: Resolution, order: int | None = None) -> Mesh: ...


@dataclass(frozen=True)
class Mesher:
    """One section, ready to be meshed at any resolution."""

    build: _Build
    count_cells: Callable[[Resolution], int]
    is_unstructured: bool
    is_3d: bool
    is_curved: bool
    fins_in_mesh: float  # how many the mesh holds, which is a half if symmetry is used


def fits_blocks(tube: FinnedTube) -> bool:
    """Whether the block-structured mesher can draw the tube.

    A symmetric tube that it refuses cannot exist, and raises ShapeError. A one-sided fillet may
    reach past the middle of the passage, which only the unstructured mesher can draw.
    """
    if tube.extras:
        return False
    try:
        faces_and_stations(tube)
    except ShapeError:
        if is_symmetric(tube):
            raise
        return False
    return True


def check_shape(tube: FinnedTube) -> None:
    """Raise ShapeError if the tube cannot exist."""
    if not fits_blocks(tube):
        unstructured_mesher(tube)


def mesher_for(tube: FinnedTube) -> Mesher:
    mesher = _block_mesher(tube) if fits_blocks(tube) else unstructured_mesher(tube)
    if tube.has_open_tip:
        return mesher

    def build(resolution: Resolution, order: int | None = None) -> Mesh:
        return mesher.build(resolution, order).with_tip_apart()

    return replace(mesher, build=build)


def _block_mesher(tube: FinnedTube) -> Mesher:
    section = finned_section(tube)
    return Mesher(
        partial(placing.build_mesh, section),
        partial(placing.count_cells, section),
        is_unstructured=False,
        is_3d=bool(section.angles),
        is_curved=bool(section.round_stations),
        fins_in_mesh=0.5 if section.is_half else 1,
    )


def unstructured_mesher(tube: FinnedTube) -> Mesher:
    # These are imported here so that a case which fits the blocks does not wait for shapely.
    from finjoint_mesh.geometry.section import section_of
    from finjoint_mesh.unstructured import assembly

    section = section_of(tube)
    return Mesher(
        partial(assembly.build_mesh, section),
        partial(assembly.count_cells, section),
        is_unstructured=True,
        is_3d=bool(tube.arcs),
        is_curved=section.outline.is_round,
        fins_in_mesh=section.outline.fins_in_cell,
    )
