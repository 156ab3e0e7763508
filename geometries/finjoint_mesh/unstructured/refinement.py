"""Cut gmsh's cells further: into geometric layers, or all into quadrilaterals.

A layer is cut round some marked points (o). Each side that leaves them gets a new point (+):

    .-------.       .-------.       .-------.       .
    |     / |       |       |       |      /        | \\
    +---+   |       +-------+       +---+           +--+
    |   |   |       |       |       |  /            |   \\
    o---+---.       o-------o       o               o----o
"""

import math
from functools import cache

from finjoint_mesh.errors import MeshError
from finjoint_mesh.unstructured.cells import Cell, Cells, sides_of, starting_at

# No layer is cut if the size that is wanted is at least this share of the present one.
_NEAR_ENOUGH = 0.6
# A layer is at most this share of the one outside it, unless its least ratio is more.
_GREATEST_RATIO = 0.4
# A point is marked too if it is nearer to a marked one than this share of the layer's thickness.
_CLOSE = 0.5
# In millimetres. Smaller cells would be lost in the round-off of their coordinates.
_SMALLEST = 1e-8


def refine_towards(
    mesh: Cells, points: set[int], size: float, least_ratio: float, on_periodic: set[int]
) -> None:
    """Cut layers round some points, until the sides that leave them are about `size` long.

    `on_periodic` are the points on the unit cell's two sides, which must stay each other's images.
    """
    reach = _longest_side_from(mesh, points)
    for ratio in _ratios(max(size, _SMALLEST) / reach, least_ratio):
        reach *= ratio
        # From afar the two ends of a short side are one point, as at the end of a thin gap.
        # Layers round one of them alone would cut the gap's long cells along their diagonals.
        near = _points_near(mesh, points, _CLOSE * reach) - on_periodic
        _cut_layer(mesh, points | near, ratio)


def _ratios(shrinkage: float, least_ratio: float) -> list[float]:
    """Return the ratio of each layer, for the fewest that shrink a cell to this share."""
    if shrinkage > _NEAR_ENOUGH:
        return []
    layers = math.ceil(math.log(shrinkage) / math.log(least_ratio))
    return [min(shrinkage ** (1 / layers), max(least_ratio, _GREATEST_RATIO))] * layers


def _longest_side_from(mesh: Cells, marked: set[int]) -> float:
    return max(
        abs(mesh.points[a] - mesh.points[b])
        for number in mesh.touching(marked)
        for a, b in sides_of(mesh.cells[number])
        if (a in marked) != (b in marked)
    )


def _points_near(mesh: Cells, centres: set[int], radius: float) -> set[int]:
    """Return the points that are within a radius of a centre, and that cells join to it."""
    found = set(centres)
    waiting = [(centre, centre) for centre in centres]
    while waiting:
        point, centre = waiting.pop()
        beside = {other for number in mesh.touching({point}) for other in mesh.cells[number]}
        for other in beside - found:
            if abs(mesh.points[other] - mesh.points[centre]) < radius:
                found.add(other)
                waiting.append((other, centre))
    return found


def _cut_layer(mesh: Cells, marked: set[int], ratio: float) -> None:
    @cache
    def near(inner: int, outer: int) -> int:
        return mesh.add_point(inner, outer, ratio)

    def pieces_of(cell: Cell) -> list[Cell]:
        is_marked = [point in marked for point in cell]
        if all(is_marked):
            return [cell]
        first = next(i for i in range(len(cell)) if is_marked[i] and not is_marked[i - 1])
        match starting_at(cell, first), sum(is_marked):
            case [a, b, c], 1:
                return [[a, near(a, b), near(a, c)], [near(a, b), b, c, near(a, c)]]
            case [a, b, c], 2:
                return [[a, b, near(b, c), near(a, c)], [c, near(a, c), near(b, c)]]
            case [a, b, c, d], 1:
                return [
                    [a, near(a, b), near(a, c), near(a, d)],
                    [near(a, b), b, c, near(a, c)],
                    [near(a, d), near(a, c), c, d],
                ]
            case [a, b, c, d], 2 if b in marked:
                return [[a, b, near(b, c), near(a, d)], [near(a, d), near(b, c), c, d]]
        # Any other quadrilateral is taken as two triangles.
        a, b, c, d = starting_at(cell, first)
        return pieces_of([a, b, c]) + pieces_of([a, c, d])

    for number in mesh.touching(marked):
        mesh.replace(number, pieces_of(mesh.cells[number]))


def remove_ears(mesh: Cells) -> None:
    """Split each cell that has two sides in a row on arcs: curving would flatten that vertex.

    The point between those sides is joined to all the far points of the cell, and for a triangle
    to those of the cell behind it.
    """

    def is_arc(a: int, b: int) -> bool:
        return mesh.edges.get(frozenset((a, b))) in mesh.arcs

    for number, cell in enumerate(mesh.cells):
        for place, middle in enumerate(cell):
            start, end = cell[place - 1], cell[(place + 1) % len(cell)]
            if not (is_arc(start, middle) and is_arc(middle, end)):
                continue
            behind = number
            if len(cell) == 3:
                if frozenset((start, end)) in mesh.edges:
                    raise MeshError("a sliver between an arc and its chord has too few nodes")
                [behind] = set(mesh.touching({start})) & set(mesh.touching({end})) - {number}
            sides = sides_of(mesh.cells[behind])
            fan = [[middle, a, b] for a, b in sides if not {a, b} <= {start, middle, end}]
            if behind != number:
                mesh.replace(behind, [fan.pop()])
            mesh.replace(number, fan)
            break


def split_into_quadrilaterals(mesh: Cells) -> None:
    """Split each cell about its centre, for programs that expect one kind of cell in a file."""

    @cache
    def middle_of(side: frozenset[int]) -> int:
        return mesh.add_point(min(side), max(side), 0.5)

    for number, cell in enumerate(list(mesh.cells)):
        middles = [middle_of(frozenset(side)) for side in sides_of(cell)]
        if len(cell) == 4:
            centre = mesh.add_point(middles[0], middles[2], 1 / 2)
        else:
            centre = mesh.add_point(middles[0], cell[2], 1 / 3)
        mesh.replace(
            number, [[point, middles[i], centre, middles[i - 1]] for i, point in enumerate(cell)]
        )
