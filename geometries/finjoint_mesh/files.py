"""Write a mesh with its tags, through meshio."""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.names import REGION_TAGS, SURFACE_TAGS
from finjoint_mesh.topology import Topology

MARK = b"meshed by finjoint"
FORMATS: dict[str, dict[str, Any]] = {
    ".msh": {"file_format": "gmsh22", "binary": False},
    ".vtu": {"file_format": "vtu"},
    ".xdmf": {"file_format": "xdmf", "compression": None},
}

# By dimension and order: meshio's name for a cell, and its nodes' places in the lattice's order.
_CELLS = {
    (1, 1): ("line", [0, 1]),
    (1, 2): ("line3", [0, 2, 1]),
    (2, 1): ("quad", [0, 2, 3, 1]),
    (2, 2): ("quad9", [0, 6, 8, 2, 3, 7, 5, 1, 4]),
    (3, 1): ("hexahedron", [0, 4, 6, 2, 1, 5, 7, 3]),
}


def cartesian(coordinates: Floats) -> Floats:
    """(x, y, z) on the last axis, from (x, y) or (radius, y, angle) on the first."""
    x, y, *turn = coordinates
    angle = turn[0] if turn else np.zeros_like(x)
    return np.stack([x * np.cos(angle), y, x * np.sin(angle)], axis=-1)


def linear_cells(numbers: Ints) -> Ints:
    """Join grids of point numbers, (cell, i, j[, k]), into linear cells in VTK's node order."""
    dimension = numbers.ndim - 1
    ends = product([slice(None, -1), slice(1, None)], repeat=dimension)
    corners = np.stack([numbers[:, *end].ravel() for end in ends], axis=1)
    return corners[:, _CELLS[dimension, 1][1]]


def tagged_sides(topology: Topology) -> dict[str, Ints]:
    """A facet can have one tag, the highest: where the root is in contact, it is called so."""
    tagged, taken = {}, np.zeros(len(topology.sides), dtype=bool)
    for name in sorted(topology.surfaces, key=SURFACE_TAGS.__getitem__, reverse=True):
        sides = topology.surfaces[name]
        if len(fresh := sides[~taken[topology.side_numbers(sides)]]):
            tagged[name] = fresh
        taken[topology.side_numbers(sides)] = True
    return tagged


def mesh_files(mesh: Mesh, path: Path) -> dict[Path, bytes]:
    """Cells and tagged facets in metres; the suffix picks the format.

    DOLFINx takes one kind of cell from an XDMF grid, so there the facets get a file of their own.
    """
    import meshio

    topology = mesh.topology
    cells = {name: topology.cells[rows] for name, rows in topology.regions.items()}
    facets = {
        name: topology.on_side(topology.cells, on) for name, on in tagged_sides(topology).items()
    }
    blocks, tags, names = [], [], dict[str, Ints]()
    for parts, numbers, dimension in (
        (cells, REGION_TAGS, topology.dimension),
        (facets, SURFACE_TAGS, topology.dimension - 1),
    ):
        kind, order = _CELLS[dimension, topology.order]
        nodes = np.concatenate(list(parts.values()))
        blocks.append((kind, nodes.reshape(len(nodes), -1)[:, order]))
        tags.append(np.concatenate([np.full(len(parts[name]), numbers[name]) for name in parts]))
        names |= {name: np.array([numbers[name], dimension]) for name in parts}
    suffix, points = path.suffix.lower(), cartesian(mesh.points.T)
    labels = ("gmsh:physical", "gmsh:geometrical") if suffix == ".msh" else ("tag",)
    chosen = {path: slice(None)}
    if suffix == ".xdmf":
        points, names = points[:, : topology.dimension], {}
        chosen = {path: slice(0, 1), path.with_stem(f"{path.stem}_facets"): slice(1, 2)}
    files = {}
    for name, part in chosen.items():
        cell_data = {label: [block.astype(np.int32) for block in tags[part]] for label in labels}
        grid = meshio.Mesh(points, blocks[part], cell_data=cell_data, field_data=names)
        with TemporaryDirectory() as folder:
            meshio.write(Path(folder, name.name), grid, **FORMATS[suffix])
            ending = b"$Comments\n%s\n$EndComments\n" if suffix == ".msh" else b"\n<!-- %s -->\n"
            for made in sorted(Path(folder).iterdir(), reverse=True):
                files[name.with_name(made.name)] = made.read_bytes() + ending % MARK
    return files
