"""How much of a traced joint is fused, as an inspector would read it from the section."""

import numpy as np
import shapely
from shapely.affinity import translate

from finjoint_mesh.arrays import Floats
from finjoint_mesh.dimensions import FinnedTube
from finjoint_mesh.outline import GAS
from finjoint_mesh.section import section_of
from finjoint_mesh.shapes.contact import Contact

# A void further from the root surface than this share of the fin's thickness is a pore.
_AT_THE_ROOT = 0.1


def fused_share(tube: FinnedTube) -> float:
    """The share of the fin's root that no void, notch or mere contact at the root surface spans."""
    section = section_of(tube)
    outline = section.outline
    low, high = (outline.span_of(end) for end in outline.seat_ends)
    pieces = [
        section.polygon(face)
        for face in section.faces
        if face.fill.region in ("gap", GAS, "deposit")
    ]
    if tube.extra(Contact):
        pieces += [
            shapely.LineString(section.path(edge))
            for edge in section.edges
            if section.surface_of(edge) == "contact"
        ]

    def unrolled(points: Floats) -> Floats:
        return np.array(
            [(outline.depth_of(point), outline.span_of(point)) for point in points.tolist()]
        )

    # The margin keeps out the gas that merely runs along the fin's faces.
    reach, margin = _AT_THE_ROOT * outline.thickness, 1e-5
    zone = shapely.box(-reach, low + margin, reach, high - margin)
    under_fin = shapely.box(
        -outline.thickness, low + margin, max(outline.base, outline.thickness), high - margin
    )
    spans = []
    for shift in (0, -outline.period, outline.period):  # a foot may run on past the window's edge
        for piece in pieces:
            moved = translate(shapely.make_valid(shapely.transform(piece, unrolled)), yoff=shift)
            for part in shapely.get_parts(moved & under_fin):
                if part.intersects(zone):
                    spans.append(shapely.LineString([(0, part.bounds[1]), (0, part.bounds[3])]))
    return max(0.0, round(1 - float(shapely.union_all(spans).length) / (high - low), 4))
