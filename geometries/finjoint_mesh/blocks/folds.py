"""Where the lattice's nodes go when it is folded, which leaves about half of its cells.

Each node slides to one that is needed, and the cells between are squeezed flat. What is left are
rings of trapezia round each singular corner, and some triangles.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from finjoint_mesh.arrays import Bools, Floats, Ints
from finjoint_mesh.blocks.line_extents import Needs

# In radians: the least turn at a corner, and the least angle between a cell's two axes.
_STRAIGHT, _SHEARED = 0.02, 0.15
_MOST_TRIES = 12


@dataclass(frozen=True, eq=False)
class Folds:
    """The nodes of the plane lattice are numbered station by station."""

    destinations: tuple[int, ...]  # where each node slides to
    before: Ints  # (cell, corner): for each cell that is left, the nodes that it had
    after: Ints  # those that it has, anticlockwise, with the first two again at the end
    share_left: float


def folds_of(needs: Needs, grid: Floats) -> Folds | None:
    """`grid` has the place of each node of the plane lattice, as x + iy.

    Where a fold would spoil a cell, that cell's nodes stay. None if that is no cure.
    """
    staying: frozenset[int] = frozenset()
    for _ in range(_MOST_TRIES):
        folds = _folds(needs, staying)
        is_spoilt = _is_spoilt(grid.ravel()[folds.after])
        if not is_spoilt.any():
            return folds
        staying = staying.union(folds.before[is_spoilt].ravel().tolist())
    return None


def _is_spoilt(corners: Floats) -> Bools:
    """Whether each cell has a corner that is blunt or turned inwards, or is sheared nearly flat."""
    sides = corners[:, 1:] - corners[:, :-1]
    turns = sides[:, :-1].conj() * sides[:, 1:]
    is_blunt = (turns.imag <= _STRAIGHT * np.maximum(turns.real, 0)) & (turns != 0)
    between_axes = (sides[:, 0] - sides[:, 2]).conj() * (sides[:, 1] - sides[:, 3])
    return np.asarray(
        is_blunt.any(axis=1) | (between_axes.imag < _SHEARED * abs(between_axes.real))
    )


@lru_cache(maxsize=256)
def _folds(needs: Needs, staying: frozenset[int]) -> Folds:
    has_station, has_rail, shape = needs.station.copy(), needs.rail.copy(), needs.rail.shape
    has_station.flat[list(staying)] = has_rail.flat[list(staying)] = True
    if needs.is_periodic:
        has_station[:, 0] = has_station[:, -1] = has_station[:, 0] | has_station[:, -1]
    to_station = np.array([_slide(own, needs.widths[0]) for own in has_station.T.tolist()]).T
    to_rail = np.array([_slide(own, needs.widths[1]) for own in has_rail.tolist()])
    station, rail = np.indices(shape)
    for _ in range(sum(shape)):  # a node may land where its other line is not needed
        rail = to_rail[station, rail]
        station = to_station[station, rail]
        if has_rail[station, rail].all():
            break
    destinations = (station * shape[1] + rail).ravel()
    cells = np.flatnonzero(needs.is_filled)[:, None] + (0, 1, shape[1], shape[1] + 1)
    left = cells[~is_flat(destinations[cells])]
    after = destinations[left[:, [0, 2, 3, 1, 0, 2]]]
    return Folds(tuple(destinations.tolist()), left, after, len(left) / len(cells))


def _slide(is_needed: list[bool], widths: list[float]) -> list[int]:
    """Between two needed lines the narrowest cell swells, and pushes the other lines onto them."""
    targets, low = [0], 0
    for high in range(1, len(is_needed)):
        if is_needed[high]:
            narrowest = widths.index(min(widths[low:high]), low)
            targets += [low] * (narrowest - low) + [high] * (high - narrowest)
            low = high
    return targets


def is_flat(cells: Ints) -> Bools:
    """Whether each cell, a row of its nodes in the lattice's order, has no area left."""
    corners = cells.reshape(len(cells), 4, -1)[..., 0]
    is_creased = (corners[:, 0] == corners[:, 3]) | (corners[:, 1] == corners[:, 2])
    ordered = np.sort(corners)
    distinct = 1 + (ordered[:, 1:] != ordered[:, :-1]).sum(axis=1)
    return np.asarray(is_creased | (distinct < 3))
