"""What is joined to what in a layout: gas that is sealed in, loose pieces, and short circuits."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

from finjoint_mesh.geometry.layout import Fill, Layout
from finjoint_mesh.geometry.outline import BORE, GAS
from finjoint_mesh.topology import INSULATED


@lru_cache(maxsize=256)
def short_circuits(layout: Layout) -> list[int]:
    """Return the points at which a gap or a deposit would make a short circuit.

    Those are the ends of an interface, and the points at which two pieces of metal just meet. The
    temperature could not jump there, and the answer would depend on ever smaller scales.
    """
    interfaces = {INSULATED, "bond", "contact"} if layout.has_contact else {INSULATED, "bond"}
    on_interface: set[int] = set()
    on_poor_conductor: set[int] = set()
    metal_borders = Counter[int]()
    for edge in layout.edges:
        fills = layout.fills(edge)
        metal = [fill for fill in fills if fill.is_solid and not fill.conducts_poorly]
        if len(fills) == 2 and len(metal) == 1:
            metal_borders.update(edge.ends)
        if any(fill.conducts_poorly for fill in fills):
            on_poor_conductor.update(edge.ends)
        elif layout.interface_of(edge) in interfaces:
            on_interface.update(edge.ends)
    pinches = {point for point, count in metal_borders.items() if count > 2}
    return sorted((on_interface | pinches) & on_poor_conductor)


@lru_cache(maxsize=256)
def sealed_gas(layout: Layout) -> list[int]:
    """Return the faces of gas that the flow cannot enter, even through a skip in the weld."""
    gas = {
        number
        for number, face in enumerate(layout.faces)
        if GAS in (face.fill.region, face.fill.skipped_region)
    }
    sealed = gas - layout.reached([layout.open_gas], gas, barriers={INSULATED})
    return sorted(sealed - layout.solid_faces.keys())


def filled_with_deposit(layout: Layout, numbers: list[int]) -> Layout:
    faces = list(layout.faces)
    for number in numbers:
        faces[number] = faces[number]._replace(fill=Fill("deposit", "deposit"))
    return replace(layout, faces=tuple(faces))


@lru_cache(maxsize=256)
def afloat(layout: Layout) -> list[int]:
    """Return the solid faces from which no heat can be conducted to the bore."""
    at_bore = [face for edge in layout.edges if layout.touches(edge, BORE) for face in edge.faces]
    solid = set(layout.solid_faces)
    return sorted(solid - layout.reached(at_bore, solid, barriers={INSULATED}))


def culprit(layout: Layout, number: int) -> str:
    """Return the name of the traced shape that a face lies in, or else of one that borders it."""
    beside = [face for edge in layout.edges if number in edge.faces for face in edge.faces]
    for face in (number, *beside):
        if names := layout.faces[face].names:
            return max(names)  # Any would do, but the message must be the same on every run.
    return "the joint"
