"""The repeating cell of a finned or plain tube, as a table of blocks.

Regions: tube, sleeve, fin, weld, gap, lumped_joint, fillet, deposit.
Surfaces: bore, outside, bond, root (under the fin and its gap), fillet_root.
A symmetric joint is given as the half cell y >= 0; any other as a whole cell that repeats.
"""

from bisect import bisect_left
from functools import lru_cache
from itertools import pairwise, product

import numpy as np

from finjoint_mesh.blocks.face import COINCIDENT, Face
from finjoint_mesh.blocks.layout import Index, Layout, Section, Side, Singularity
from finjoint_mesh.blocks.lines import Station
from finjoint_mesh.blocks.singularities import face_singularities, weld_singularities
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.dimensions import FinnedTube, PlainTube


def is_symmetric(tube: FinnedTube) -> bool:
    weld = tube.weld
    is_off_centre = weld.is_partial and weld.share > 0 and not weld.lumped
    return weld.position != "side" or not (is_off_centre or weld.fillet)


@lru_cache(maxsize=8)
def faces_and_stations(tube: FinnedTube) -> tuple[dict[int, Face], list[Station]]:
    """The faces by the sign of y, and the stations from root to tip.

    Raises ShapeError if the shape cannot exist, so it also serves as the check before meshing.
    """
    faces = {1: Face(tube, tube.weld.fillet)}
    if not is_symmetric(tube):
        faces[-1] = Face(tube, 0.0)
    stations = [faces[1].station(0.0), Station(tube.height, tube.radius, False)]
    wanted = [faces[1].station(x) for x in (tube.weld.gap, tube.deposit.tube)]
    if tube.segments:
        wanted.append(faces[1].station(tube.height - tube.segments.depth))
    for station in wanted + [bend for face in faces.values() for bend in face.bends()]:
        if all(abs(station.x - known.x) > COINCIDENT for known in stations):
            stations.append(station)
    stations.sort()
    if any(outer.is_round > inner.is_round for inner, outer in pairwise(stations)):
        raise ShapeError("height", "the fin is too short for its fillet and deposit")
    return faces, stations


def finned_section(tube: FinnedTube) -> Section:
    faces, on_fin = faces_and_stations(tube)
    wall = [faces[1].station(x) for x in _wall_offsets(tube.plain)]
    cap = [Station(tube.height + tube.deposit.tip, tube.radius, False)] * (tube.deposit.tip > 0)
    stations = wall + on_fin + cap
    # Wall and cap continue the rails of the root and the tip.
    sources = [on_fin[0]] * len(wall) + on_fin + [on_fin[-1]] * len(cap)
    bridges = tube.weld.bridges if tube.weld.has_gap else [(-1.0, 1.0)]
    inner = _inner_rails(bridges, half_cell=-1 not in faces)
    spans = []
    for station, source in zip(stations, sources, strict=True):
        half, x = faces[1].half_thickness(source), min(station.x, tube.height)
        lower = [-span for span in reversed(faces[-1].rails(source, x))] if -1 in faces else []
        spans.append(
            lower + [source.span(share * half) for share in inner] + faces[1].rails(source, x)
        )

    first_inner = len(spans[0]) - len(inner) - len(faces[1].rails(on_fin[0], 0.0))
    shares = dict(enumerate([-1.0, *inner, 1.0], start=first_inner - 1))
    regions: dict[Index, str] = {}
    for slab, band in product(range(len(stations) - 1), range(len(spans[0]) - 1)):
        x = (stations[slab].x + stations[slab + 1].x) / 2
        if x < 0:
            names = ("sleeve" if x > -tube.sleeve else "tube",) * 2
        elif band in shares and band + 1 in shares:
            names = _within_fin(tube, x, (shares[band] + shares[band + 1]) / 2, bridges)
        else:
            span = sum(spans[slab][band : band + 2] + spans[slab + 1][band : band + 2]) / 4
            names = _beside_fin(
                faces[1 if span > 0 else -1], x, abs(span), sources[slab : slab + 2]
            )
        if tube.weld.is_interrupted:
            regions |= {(slab, band, arc): name for arc, name in enumerate(names) if name}
        elif names[0]:
            regions[slab, band] = names[0]

    def nearest(x: float, y: float, scale: float) -> Singularity:
        station = _nearest([station.x for station in stations], x)
        return Singularity(station, _nearest(spans[station], y), scale)

    points = weld_singularities(faces[1], bridges, half_cell=-1 not in faces)
    for sign, face in faces.items():
        points += [(x, sign * y, scale) for x, y, scale in face_singularities(face, on_fin)]
    fin_bands = range(max(first_inner - 1, 0), first_inner + len(inner))
    return Section(
        layout=_layout(
            tuple(regions.items()), len(spans[0]) - 1, len(wall), fin_bands, -1 in faces
        ),
        corners=np.array(
            [[at.position(span) for span in row] for at, row in zip(stations, spans, strict=True)]
        ),
        singularities=(*(nearest(*point) for point in points), *_at_bore(tube.plain)),
        round_stations=tuple(i for i, station in enumerate(stations) if station.is_round),
        angles=tube.arcs,
        arc_scale=tube.arc_scale,
        is_half=-1 not in faces,
        centre_line=(len(wall), len(wall) + len(on_fin) - 1, first_inner + bisect_left(inner, 0)),
    )


def _nearest(places: list[float], place: float) -> int:
    distances = [abs(own - place) for own in places]
    return distances.index(min(distances))


def _at_bore(tube: PlainTube) -> tuple[Singularity, ...]:
    """The logarithmic profile of a thick wall is steepest at the bore."""
    return () if tube.flat else (Singularity(0, 0, 10 * tube.bore_radius),)


def _wall_offsets(tube: PlainTube) -> list[float]:
    return [-tube.sleeve - tube.wall] + [-tube.sleeve] * (tube.sleeve > 0)


def _inner_rails(bridges: list[tuple[float, float]], half_cell: bool) -> list[float]:
    """The centre line and the weld's sides."""
    sides = {side for bridge in bridges for side in bridge if 1e-8 < abs(side) < 1}
    return sorted({0.0} | {side for side in sides if side > 0 or not half_cell})


def _within_fin(
    tube: FinnedTube, x: float, share: float, bridges: list[tuple[float, float]]
) -> tuple[str, str]:
    """The region of a block in the fin's own width, in a welded and in an unwelded arc."""
    if x > tube.height:
        return "deposit", "deposit"
    if x > tube.weld.gap:
        return "fin", "fin"
    if not any(start < share < end for start, end in bridges):
        return "gap", "gap"
    return "lumped_joint" if tube.weld.lumped and tube.weld.is_partial else "weld", "gap"


def _beside_fin(face: Face, x: float, span: float, ends: list[Station]) -> tuple[str, str]:
    """The same for a block beyond the fin's face; an empty name is open gas."""
    first, second = (face.outlines(station) for station in ends)
    _, in_metal, in_deposit, in_unwelded_deposit = (
        2 * span < a + b for a, b in zip(first, second, strict=True)
    )
    on_tube = x < face.tube.deposit.tube
    welded = "fillet" if in_metal else "deposit" if on_tube or in_deposit else ""
    return welded, "deposit" if on_tube or in_unwelded_deposit else ""


@lru_cache(maxsize=64)
def _layout(
    blocks: tuple[tuple[Index, str], ...],
    bands: int,
    root: int,
    fin_bands: range,
    is_periodic: bool,
) -> Layout:
    regions = dict(blocks)

    def name(side: Side) -> str | None:
        slab, band, *arc = side.neighbour
        if slab < 0:
            return "bore"
        if not 0 <= band < bands or arc not in ([], [0], [1]):
            return None  # a plane of symmetry, or an edge that repeats
        beyond = regions.get(side.neighbour)
        if beyond is None:
            return "outside"
        if (side.axis, side.end) != (0, 1) or slab > root:
            return None
        if slab < root:
            return "bond"
        return "root" if band in fin_bands else "fillet_root" if beyond == "fillet" else None

    return Layout.named(regions, name, is_periodic)
