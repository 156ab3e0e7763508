"""One face of the fin with what lies on it: a fillet and the deposit."""

import math
from itertools import product
from typing import NamedTuple

from finjoint_mesh.blocks.lines import Line, Point, Station
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.dimensions import FinnedTube

# Stations closer than this are one. It is a thousandth of the smallest dimension allowed.
COINCIDENT = 1e-10
# Wedges end this blunt, relative to the fin's thickness, so that every cell has four sides.
_BLUNTNESS = 1e-9


class Outlines(NamedTuple):
    """Spans at which a station leaves each layer, going outwards from the fin's centre line."""

    fin: float
    metal: float
    deposit: float
    deposit_without_fillet: float


class Face:
    """The outlines on one side of the fin, and the rails that follow them."""

    def __init__(self, tube: FinnedTube, fillet: float) -> None:
        self.tube, self.fillet = tube, fillet
        self.is_coated = tube.deposit.root > 0 or tube.deposit.tip > 0
        half, tip = tube.thickness / 2, (tube.height, tube.tip_thickness / 2)
        self._foot = Line(half, 0.0)
        self._taper = Line.through(self.station(tube.weld.gap).meet(self._foot), tip)
        self._flank = Line.through(
            (0, half + tube.deposit.root), (tip[0], tip[1] + tube.deposit.tip)
        )
        self.fillet_top = self.cover_end = -math.inf
        if fillet:
            self._add_fillet()
        self._check_passage()

    def station(self, x: float) -> Station:
        return Station(x, self.tube.radius, self.tube.kind == "longitudinal")

    def _depth(self, point: Point) -> float:
        """The x of the round station through a point."""
        if self.tube.kind != "longitudinal":
            return point[0]
        return math.hypot(self.tube.radius + point[0], point[1]) - self.tube.radius

    def _add_fillet(self) -> None:
        tube = self.tube
        toe_y = tube.thickness / 2 + self.fillet
        if tube.kind == "longitudinal" and toe_y > 0.7 * tube.radius:
            raise ShapeError("fillet", "its toe would be more than 45° round the tube")
        top = self.fillet, self._taper.at(self.fillet)
        if top[1] >= toe_y:
            raise ShapeError("fillet", "the fin widens faster than the fillet narrows")
        self._hypotenuse = Line.through(self.station(0).meet(Line(toe_y, 0)), top)
        self._cover = self._hypotenuse.raised(tube.deposit.root)
        self.fillet_top = self._depth(top)
        if self.fillet_top >= tube.height:
            raise ShapeError("fillet", "it would reach the fin's tip")
        if self.is_coated:
            kink = self._cover.crossing(self._flank)
            if kink is None or not 0 < self._depth(kink) < tube.height:
                raise ShapeError("deposit", "where it covers the fillet it would bury the fin")
            self.cover_end = self._depth(kink)

    def _check_passage(self) -> None:
        tube, edge = self.tube, self.tube.pitch / 2
        if self.fillet and self.outlines(self.station(0)).metal >= edge * (1 - 1e-6):
            raise ShapeError("fillet", "it reaches the next fin's cell and plugs the passage")
        widest = self.outlines(self.station(tube.deposit.tube)).deposit
        tip = tube.tip_thickness / 2 + tube.deposit.tip
        if tube.kind == "longitudinal":
            tip = tube.radius * math.atan2(tip, tube.radius + tube.height)
        if max(widest, tip) >= edge * (1 - 1e-6):
            dimension = "deposit" if self.is_coated else "thickness"
            raise ShapeError(dimension, "it reaches the next fin's cell and plugs the passage")

    def bends(self) -> list[Station]:
        """Stations at which an outline turns a corner, other than the gap's and the tip's."""
        tube = self.tube
        found = [self.station(self.fillet_top)] if self.fillet else []
        if not self.is_coated:
            return found
        coats, metals = [self._flank], [(self._taper, tube.weld.gap, tube.height)]
        metals.append((self._foot, 0.0, tube.weld.gap))
        if self.fillet:
            coats.append(self._cover)
            found += [self.station(self.cover_end)] * (self.cover_end > tube.deposit.tube)
            if tube.weld.is_interrupted:
                metals.append((self._hypotenuse, 0.0, self.fillet_top))
        last_round = max(tube.weld.gap, tube.deposit.tube, self.fillet_top, self.cover_end)
        for coat, (metal, start, end) in product(coats, metals):
            point = coat.crossing(metal)
            if point is None or point[0] <= -tube.radius / 2:
                continue
            # Near its flat tip a longitudinal fin is cut by flat stations.
            is_near_tip = point[0] > (last_round + tube.height) / 2
            station = Station(point[0], tube.radius, False) if is_near_tip else None
            station = station or self.station(self._depth(point))
            is_hidden = coat is not self._flank and station.x > self.cover_end
            if max(start, tube.deposit.tube) < station.x < end and not is_hidden:
                found.append(station)
        return found

    def half_thickness(self, station: Station) -> float:
        return station.meet(self._foot if station.x <= self.tube.weld.gap else self._taper)[1]

    def outlines(self, station: Station) -> Outlines:
        """The outlines at a station between root and tip."""

        def span(line: Line) -> float:
            return station.span(station.meet(line)[1])

        fin = station.span(self.half_thickness(station))
        metal = span(self._hypotenuse) if station.x < self.fillet_top else fin
        if not self.is_coated or station.x < self.tube.deposit.tube - COINCIDENT:
            return Outlines(fin, metal, metal, fin)
        flank = max(fin, span(self._flank))
        cover = span(self._cover) if station.x < self.cover_end else fin
        return Outlines(fin, metal, max(metal, flank, cover), flank)

    def rails(self, station: Station, x: float) -> list[float]:
        """Spans of the rails from the fin's face to the cell's edge.

        `station` lies between root and tip; `x` differs from its own inside the wall.
        A rail runs on where its outline has ended, fanning out to keep cells well shaped.
        """
        here, edge = self.outlines(station), self.tube.pitch / 2
        if self.tube.kind == "longitudinal" and not station.is_round:
            edge = 2 * here.deposit  # no block touches this corner
        rails = self._deposit_rails(here, x, edge) if self.is_coated else []
        if self.fillet and x <= self.fillet_top:
            rails.append(here.metal)
        elif self.fillet:
            room = min([*rails, edge]) - here.fin
            rails.append(here.fin + min(x - self.fillet_top, 0.4 * room))
        spans = [here.fin]
        for rail in sorted([*rails, edge]):
            spans.append(max(rail, spans[-1] + _BLUNTNESS * self.tube.thickness))
        return spans

    def _deposit_rails(self, here: Outlines, x: float, edge: float) -> list[float]:
        layer = self.tube.deposit.tube
        # Unwelded arcs have no fillet to cover, so their deposit needs a rail of its own.
        count = 2 if self.tube.weld.is_interrupted and self.cover_end > layer else 1
        if x >= layer - COINCIDENT:
            if x <= self.cover_end:
                return [here.deposit, here.deposit_without_fillet][:count]
            inset = min(x - self.cover_end, 0.3 * (here.deposit - here.metal))
            return [here.deposit, here.deposit - inset][:count]
        there, rails = self.outlines(self.station(layer)), []
        for span, opening in [(there.deposit, 0.4), (there.deposit_without_fillet, 0.2)][:count]:
            fanned = opening * (layer - x)
            if span < there.metal:
                share, room = (span - there.fin) / (there.metal - there.fin), here.metal - here.fin
                rails.append(here.fin + max(share * room, min(fanned, opening * room)))
            else:
                share, room = (span - there.metal) / (edge - there.metal), edge - here.metal
                rails.append(here.metal + max(share * room, min(fanned, opening * room)))
        return rails
