"""Cut gmsh's cells further: into geometric layers at a corner, or all into quadrilaterals."""

import cmath

from finjoint_mesh.geometry.section import Section
from finjoint_mesh.unstructured.corners import LAYER_RATIO, Corner
from finjoint_mesh.unstructured.triangulation import Tiles

# In millimetres. Smaller cells would be lost in the round-off of their coordinates.
_SMALLEST = 1e-8


class _Splitter:
    """Puts one new point on each side that it is asked about."""

    def __init__(self, section: Section, tiles: Tiles, share: float) -> None:
        self.section, self.tiles, self.share = section, tiles, share
        self._made: dict[frozenset[int], int] = {}

    def on_side(self, a: int, b: int) -> int:
        tiles, side = self.tiles, frozenset((a, b))
        if side not in self._made:
            start, end = tiles.points[a], tiles.points[b]
            new = self._made[side] = len(tiles.points)
            if tiles.is_polar(self.section, a, b):
                tiles.points.append(start * cmath.exp(self.share * cmath.log(end / start)))
                tiles.on_circles.add(new)
            else:
                tiles.points.append(start + self.share * (end - start))
            if side in tiles.edges:
                edge = tiles.edges.pop(side)
                tiles.edges |= {frozenset((a, new)): edge, frozenset((new, b)): edge}
        return self._made[side]

    def amid(self, points: list[int]) -> int:
        tiles = self.tiles
        places = [tiles.points[point] for point in points]
        if tiles.on_circles.issuperset(points):
            tiles.on_circles.add(len(tiles.points))
            turn = sum(cmath.log(place / places[0]) for place in places) / len(places)
            tiles.points.append(places[0] * cmath.exp(turn))
        else:
            tiles.points.append(sum(places) / len(places))
        return len(tiles.points) - 1


def remove_ears(section: Section, tiles: Tiles) -> None:
    """Two sides in a row on one arc would make a flat corner once they are curved.

    The point between them is joined to all the far points of the cell, and for a triangle to
    those of the cell behind it.
    """

    def is_arc(a: int, b: int) -> bool:
        return frozenset((a, b)) in tiles.edges and tiles.is_polar(section, a, b)

    for number, cell in enumerate(tiles.cells):
        for place, middle in enumerate(cell):
            start, end = cell[place - 1], cell[(place + 1) % len(cell)]
            if not (is_arc(start, middle) and is_arc(middle, end)):
                continue
            if len(cell) == 4:
                numbers, far = [number], cell
            else:
                numbers = [n for n, other in enumerate(tiles.cells) if {start, end} <= set(other)]
                far = tiles.cells[next(n for n in numbers if n != number)]
            sides = zip(far, [*far[1:], far[0]], strict=True)
            fan = [[middle, a, b] for a, b in sides if not {a, b} <= {start, middle, end}]
            for replaced in numbers:
                tiles.cells[replaced] = fan.pop()
            tiles.cells += fan
            tiles.faces += [tiles.faces[number]] * len(fan)
            break


def add_layers(section: Section, tiles: Tiles, corners: list[Corner]) -> None:
    """A triangle that is left at a corner has that corner first."""
    touching: dict[int, set[int]] = {corner.point: set() for corner in corners if corner.layers}

    def put(number: int, cell: list[int]) -> None:
        for point in tiles.cells[number]:
            touching.get(point, set()).discard(number)
        tiles.cells[number] = cell
        for point in cell:
            touching.get(point, set()).add(number)

    for number, cell in enumerate(tiles.cells):
        put(number, cell)
    for corner in corners:
        for layer in range(1, corner.layers + 1):
            if corner.size * LAYER_RATIO**layer < _SMALLEST:
                break
            splitter = _Splitter(section, tiles, LAYER_RATIO)
            for number in sorted(touching[corner.point]):
                first = tiles.cells[number].index(corner.point)
                inner, *outer = _peeled(
                    splitter, tiles.cells[number][first:] + tiles.cells[number][:first]
                )
                put(number, inner)
                for cell in outer:
                    tiles.cells.append([])
                    tiles.faces.append(tiles.faces[number])
                    put(len(tiles.cells) - 1, cell)


def _peeled(splitter: _Splitter, cell: list[int]) -> list[list[int]]:
    """A small copy of the cell at its first point, and what is left of it."""
    apex, after, before = cell[0], cell[1], cell[-1]
    near_after, near_before = splitter.on_side(apex, after), splitter.on_side(apex, before)
    if len(cell) == 3:
        return [[apex, near_after, near_before], [near_after, after, before, near_before]]
    near_far = splitter.on_side(apex, cell[2])
    return [
        [apex, near_after, near_far, near_before],
        [near_after, after, cell[2], near_far],
        [near_before, near_far, cell[2], before],
    ]


def split_into_quadrilaterals(section: Section, tiles: Tiles) -> None:
    """For files, which other programs expect to hold one kind of cell."""
    splitter, cells, faces = _Splitter(section, tiles, 0.5), [], []
    for cell, face in zip(tiles.cells, tiles.faces, strict=True):
        middles = [splitter.on_side(a, b) for a, b in zip(cell, [*cell[1:], cell[0]], strict=True)]
        centre = splitter.amid(middles)
        cells += [[point, middles[i], centre, middles[i - 1]] for i, point in enumerate(cell)]
        faces += [face] * len(cell)
    tiles.cells, tiles.faces = cells, faces
