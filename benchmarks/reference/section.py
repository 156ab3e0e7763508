"""The section through one pitch of a finned tube, as polygons painted one over another.

x runs outwards from the surface that carries the fin, and y across the fin from its centre line.
A longitudinal fin's section is painted flat too, and bent round the tube when it is meshed.
"""

import math
from typing import NamedTuple

from shapely import Polygon, box, union_all

from reference.case_file import CaseFile, UnsupportedCaseError, converted

type Point = tuple[float, float]


class Layer(NamedTuple):
    material: str
    polygon: Polygon


class Section:
    """`layers` are in painting order: each covers those before it, and "gas" erases them."""

    def __init__(self, case: CaseFile) -> None:
        self.kind: str = case.value("fin.kind")
        self.thickness = case.length("fin.thickness")
        self.height = case.length("fin.height")
        self.gap = case.length("joint.gap", 0)
        sleeve = case.length("sleeve.thickness", 0)
        self.root_radius = case.length("tube.outer_diameter") / 2 + sleeve
        self.bore = -sleeve - case.length("tube.wall")
        # These values of x become circles when the section is bent.
        self.cylinders = [self.bore, -sleeve, 0, self.gap]
        # The fin's root, or its foot, covers the tube between these values of y.
        self.root_low = -self.thickness / 2
        self.root_high = self.thickness / 2
        self.tip: Point = (self.height, 0)
        self.welded_share = 1.0

        self.is_round = self.kind == "longitudinal"
        if self.is_round:
            for key in ("joint.kind", "joint.fillet", "joint.shapes", "fin.tilt"):
                if key in case:
                    raise UnsupportedCaseError(f"its solver cannot bend {key} round the tube")
            self.cells_per_metre: float = case.value("fin.count")
            pitch = 2 * math.pi * self.root_radius / self.cells_per_metre
        else:
            pitch = case.length("fin.pitch")
            self.cells_per_metre = 1000 / pitch

        self.layers: list[Layer] = []
        if "fin.tilt" in case:
            root = self._paint_leaning_fin(case)
        else:
            root = self._paint_upright_fin(case)
        if self.gap:
            self._paint_weld(case, root)
        if "joint.fillet" in case:
            self._paint_fillets(case)
        for shape in case.value("joint.shapes", []):
            scale = converted(f"1 {shape['unit']}", "mm")
            self._paint(shape["fill"], [(scale * x, scale * y) for x, y in shape["points"]])

        middle = (self.root_low + self.root_high) / 2
        # The cell repeats from one of these values of y to the other.
        self.edges = low, high = middle - pitch / 2, middle + pitch / 2
        on_tube = union_all([layer.polygon for layer in self.layers]) & box(self.bore, -1e9, 0, 1e9)
        if not on_tube.within(box(self.bore, low, self.height, high).buffer(1e-9)):
            raise UnsupportedCaseError("its solver needs the joint to end before mid-pitch")
        beneath = [Layer("tube", box(self.bore, low, -sleeve, high))]
        if sleeve:
            beneath.append(Layer("sleeve", box(-sleeve, low, 0, high)))
        if "fouling.conductivity" in case:
            beneath.append(Layer("deposit", self._deposit(case)))
        self.layers = beneath + self.layers

    def _paint(self, material: str, points: list[Point]) -> None:
        self.layers.append(Layer(material, Polygon(points)))

    def _paint_upright_fin(self, case: CaseFile) -> Polygon:
        """Paint the fin and its foot, if any. Return the strip of it that the gap takes."""
        half = self.thickness / 2
        tip_half = case.length("fin.tip_thickness", self.thickness) / 2
        attachment = case.value("joint.kind", "edge")
        if attachment not in ("edge", "embedded", "l-foot"):
            raise UnsupportedCaseError(f"its solver has no {attachment} joint")
        depth = case.length("joint.groove_depth") if attachment == "embedded" else 0
        face = [(-depth, half), (self.height, tip_half)]
        if self.gap:
            face.insert(1, (self.gap, half))  # A fin tapers from the top of its gap.
        self._paint("fin", _with_mirror_image(face))
        if attachment == "l-foot":
            self.root_high = self.root_low + case.length("joint.foot_length")
            foot_thickness = case.length("joint.foot_thickness", self.thickness)
            self.layers.append(Layer("fin", box(0, self.root_low, foot_thickness, self.root_high)))
        return box(0, self.root_low, self.gap, self.root_high)

    def _paint_leaning_fin(self, case: CaseFile) -> Polygon:
        """Paint a fin that has turned about one corner. Return the wedge beneath it."""
        tilt = case.number("fin.tilt", "rad")
        sin, cos = math.sin(tilt), math.cos(tilt)
        length = self.height - self.gap
        pivot = (self.gap, self.root_high)
        lifted = (self.gap + self.thickness * sin, self.root_high - self.thickness * cos)
        tips = [(x + length * cos, y + length * sin) for x, y in (lifted, pivot)]
        self._paint("fin", [pivot, lifted, *tips])
        self.tip = ((tips[0][0] + tips[1][0]) / 2, (tips[0][1] + tips[1][1]) / 2)
        self.root_low = lifted[1]
        return Polygon([(0, self.root_low), lifted, pivot, (0, self.root_high)])

    def _paint_weld(self, case: CaseFile, root: Polygon) -> None:
        """Paint the gap over the whole `root`, and then the weld that bridges it."""
        low, high = self.root_low, self.root_high
        width = case.weld_width(high - low)
        self.welded_share = width / (high - low)
        if case.value("joint.model", "resolved") == "lumped":
            self.layers.append(Layer("lumped", root))
            return
        middle = (low + high) / 2
        spans = {
            "centre": [(middle - width / 2, middle + width / 2)],
            "side": [(high - width, high)],
            "both-sides": [(low, low + width / 2), (high - width / 2, high)],
        }[case.value("joint.position", "centre")]
        self.layers.append(Layer("gap", root))
        if width:
            self.layers += [Layer("weld", root & box(0, a, self.height, b)) for a, b in spans]

    def _paint_fillets(self, case: CaseFile) -> None:
        for key in ("fin.tilt", "fin.tip_thickness", "fouling.conductivity", "joint.kind"):
            if key in case:
                raise UnsupportedCaseError(f"its solver cannot put a fillet beside {key}")
        leg = case.length("joint.fillet")
        half = self.thickness / 2
        is_one_sided = case.value("joint.position", "centre") == "side"
        for side in (1,) if is_one_sided else (1, -1):
            self._paint("weld", [(0, side * half), (0, side * (half + leg)), (leg, side * half)])

    def _deposit(self, case: CaseFile) -> Polygon:
        """Return the outline of an even layer on the tube and a trapezoid round the fin."""
        for key in ("fin.tilt", "joint.foot_length", "joint.shapes"):
            if key in case:
                raise UnsupportedCaseError(f"its solver cannot put a deposit over {key}")
        at_root = case.length("fouling.root_thickness")
        at_tip = case.length("fouling.tip_thickness")
        on_tube = case.length("fouling.tube_thickness", at_root)
        self.cylinders.append(on_tube)
        root_half = self.thickness / 2 + at_root
        tip_half = case.length("fin.tip_thickness", self.thickness) / 2 + at_tip

        def flank(x: float) -> float:
            return root_half + (tip_half - root_half) * x / self.height

        corner = flank(on_tube)
        if self.is_round:
            # The flank meets a circle. It is nearly radial, so substitution converges fast.
            radius = self.root_radius + on_tube
            for _ in range(50):
                corner = flank(math.sqrt(radius**2 - corner**2) - self.root_radius)
        edge = self.edges[1]
        layer_on_tube = [(0, edge), (on_tube, edge), (on_tube, corner)]
        cap = [(self.height, tip_half), (self.height + at_tip, tip_half)]
        return Polygon(_with_mirror_image([*layer_on_tube, *cap]))


def _with_mirror_image(points: list[Point]) -> list[Point]:
    """Close half an outline with its reflection in the fin's centre line."""
    return points + [(x, -y) for x, y in reversed(points)]
