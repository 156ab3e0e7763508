"""The dimensions of a finned tube, in metres, and the areas that follow from them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats

type Kind = Literal["annular", "longitudinal", "straight"]
type Position = Literal["centre", "side", "both-sides"]


@dataclass(frozen=True)
class Weld:
    """The joint at the fin's root. The default is a sound one."""

    share: float = 1.0
    gap: float = 0.0
    position: Position = "centre"
    lumped: bool = False
    fillet: float = 0.0
    coverage: float = 1.0
    skips: int = 1

    @property
    def is_partial(self) -> bool:
        return self.gap > 0 and self.share < 1

    @property
    def is_interrupted(self) -> bool:
        """Whether the welded and unwelded arcs differ, which takes a mesh in 3D."""
        return self.coverage < 1 and (self.fillet > 0 or (self.gap > 0 and self.share > 0))


@dataclass(frozen=True)
class Deposit:
    """Thickness of the fouling at the fin's root, at its tip and on the tube."""

    root: float = 0.0
    tip: float = 0.0
    tube: float = 0.0


@dataclass(frozen=True)
class PlainTube:
    """A tube without fins. `radius` is that of the root surface, so it includes any sleeve."""

    flat: bool
    radius: float
    wall: float
    sleeve: float = 0.0
    deposit: float = 0.0

    @property
    def bore_radius(self) -> float:
        return self.radius - self.sleeve - self.wall

    @property
    def bore_area(self) -> float:
        """Per metre of tube."""
        return self.perimeter(-self.sleeve - self.wall)

    @property
    def bore_section(self) -> float:
        return math.pi * self.bore_radius**2

    def perimeter(self, offset: float) -> float:
        """Area per metre of tube, at `offset` outwards from the root surface."""
        return 2 * math.pi * (self.radius if self.flat else self.radius + offset)


@dataclass(frozen=True)
class FinnedTube:
    """A finned tube. The `pitch` of longitudinal fins is measured round the root surface."""

    kind: Kind
    radius: float
    wall: float
    sleeve: float
    height: float
    thickness: float
    tip_thickness: float
    pitch: float
    weld: Weld = Weld()
    deposit: Deposit = Deposit()

    @property
    def plain(self) -> PlainTube:
        flat = self.kind == "straight"
        return PlainTube(flat, self.radius, self.wall, self.sleeve, self.deposit.tube)

    @property
    def fin_length(self) -> float:
        """Length of fin root per metre of tube."""
        return 2 * math.pi * self.radius / self.pitch

    @property
    def root_area(self) -> float:
        """Root surface under the fins, per metre of tube."""
        if self.kind == "longitudinal":
            return self.fin_length * 2 * self.radius * math.asin(self.thickness / 2 / self.radius)
        return self.fin_length * self.thickness

    @property
    def bare_area(self) -> float:
        """Root surface between the fins, per metre of tube."""
        return 2 * math.pi * self.radius - self.root_area

    def reach(self, x: Floats, y: Floats) -> Floats:
        """How far out a point lies: 0 on the root surface, and 1 at the tip or beyond."""
        distance = np.hypot(x, y) if self.kind == "longitudinal" else x
        return np.asarray(np.clip((distance - self.radius) / self.height, 0.0, 1.0))

    @cached_property
    def fin_reach(self) -> float:
        """The mean reach of the fin's faces and tip."""
        x, y, areas = self._fin_surface()
        return float(np.average(self.reach(x, y), weights=areas))

    @cached_property
    def fin_area(self) -> float:
        """Both faces and the tip, per metre of tube, without fillets or deposit."""
        return float(self._fin_surface()[2].sum())

    def _fin_surface(self) -> tuple[Floats, Floats, Floats]:
        """x and y of Gauss points on the faces and the tip, and the area that each stands for."""
        foot, shoulder, tip = self.radius, self.radius + self.weld.gap, self.radius + self.height
        half = self.thickness / 2
        if self.kind == "longitudinal":
            foot, shoulder = (math.sqrt(r**2 - half**2) for r in (foot, shoulder))
        corners = np.array(
            [foot + 1j * half, shoulder + 1j * half, tip + 0.5j * self.tip_thickness, tip]
        )
        shares, weights = lagrange.gauss(6)
        sides = np.diff(corners)[:, None]
        points = corners[:-1, None] + sides * np.array(shares)
        areas = 2 * self.fin_length * np.abs(sides) * weights
        if self.kind == "annular":
            areas = areas * points.real / self.radius
        return points.real, points.imag, areas

    @property
    def envelope_area(self) -> float:
        """That of a skin drawn tight over the tips, per metre of tube."""
        tip = self.radius + self.height
        if self.kind == "annular":
            return 2 * math.pi * tip
        if self.kind == "straight":
            return 2 * math.pi * self.radius
        # From tip to tip the skin runs straight, unless the tube stands in its way.
        half_angle = self.pitch / (2 * self.radius)
        tangent = math.acos(self.radius / tip)
        if half_angle <= tangent:
            return self.fin_length * 2 * tip * math.sin(half_angle)
        return (
            self.fin_length * 2 * (tip * math.sin(tangent) + self.radius * (half_angle - tangent))
        )

    @property
    def fin_volume(self) -> float:
        """Fin metal per metre of tube, as if the joint were sound and had no fillet."""
        gap, taper = self.weld.gap, self.height - self.weld.gap
        root, tip = self.thickness, self.tip_thickness
        centroid = gap + taper * (root + 2 * tip) / (3 * (root + tip))
        section = gap * root * self._stretch(self.radius + gap / 2)
        section += taper * (root + tip) / 2 * self._stretch(self.radius + centroid)
        return self.fin_length * section

    def _stretch(self, radius: float) -> float:
        return radius / self.radius if self.kind == "annular" else 1.0
