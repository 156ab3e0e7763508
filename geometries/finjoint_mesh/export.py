"""Write a mesh with its tags, through meshio."""

from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.names import REGION_TAGS, SURFACE_TAGS
from finjoint_mesh.topology import Topology

FORMATS: dict[str, dict[str, Any]] = {
    ".msh": {"file_format": "gmsh22", "binary": False},
    ".vtu": {"file_format": "vtu"},
    ".xdmf": {"file_format": "xdmf", "compression": None},
}

# For each dimension and order: meshio's name for the cell, and the permutation that takes its nodes
# from the order (i, j[, k]) to VTK's.
_CELLS = {
    (1, 1): ("line", [0, 1]),
    (1, 2): ("line3", [0, 2, 1]),
    (2, 1): ("quad", [0, 2, 3, 1]),
    (2, 2): ("quad9", [0, 6, 8, 2, 3, 7, 5, 1, 4]),
    (3, 1): ("hexahedron", [0, 4, 6, 2, 1, 5, 7, 3]),
}


def cartesian(coordinates: Floats) -> Floats:
    """Turn (x, y) or (radius, y, angle), on the first axis, into (x, y, z) on the last."""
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
    """The sides of each surface. A side that lies on two surfaces goes to the higher tag alone."""
    tagged = {}
    is_taken = np.zeros(len(topology.sides), dtype=bool)
    for name in sorted(topology.surfaces, key=SURFACE_TAGS.__getitem__, reverse=True):
        sides = topology.surfaces[name]
        numbers = topology.side_numbers(sides)
        if not is_taken[numbers].all():
            tagged[name] = sides[~is_taken[numbers]]
        is_taken[numbers] = True
    return tagged


class _Block(NamedTuple):
    """All the cells, or all the tagged facets, as meshio takes them."""

    cell_type: str
    nodes: Ints
    tags: Ints
    names: dict[str, Ints]  # each name's tag and dimension


def mesh_files(mesh: Mesh, path: Path, comment: bytes) -> dict[Path, bytes]:
    """The contents of the files that hold a mesh, in metres. The suffix of `path` is the format."""
    topology = mesh.topology
    regions = {name: topology.cells[cells] for name, cells in topology.regions.items()}
    surfaces = {
        name: topology.on_side(topology.cells, sides)
        for name, sides in tagged_sides(topology).items()
    }
    cells = _block(regions, REGION_TAGS, topology.dimension, topology.order)
    facets = _block(surfaces, SURFACE_TAGS, topology.dimension - 1, topology.order)
    points = cartesian(mesh.points.T)
    if path.suffix.lower() != ".xdmf":
        return _written(path, points, [cells, facets], comment)
    # DOLFINx reads one kind of cell from an XDMF grid, so the facets get a file of their own.
    points = points[:, : topology.dimension]
    facets_path = path.with_stem(f"{path.stem}_facets")
    files = _written(path, points, [cells], comment)
    return files | _written(facets_path, points, [facets], comment)


def _block(parts: dict[str, Ints], tags: dict[str, int], dimension: int, order: int) -> _Block:
    cell_type, to_vtk_order = _CELLS[dimension, order]
    nodes = np.concatenate(list(parts.values()))
    return _Block(
        cell_type,
        nodes.reshape(len(nodes), -1)[:, to_vtk_order],
        np.concatenate([np.full(len(parts[name]), tags[name], dtype=np.int32) for name in parts]),
        {name: np.array([tags[name], dimension]) for name in parts},
    )


def _written(path: Path, points: Floats, blocks: list[_Block], comment: bytes) -> dict[Path, bytes]:
    """What meshio writes for `path`, with a comment at the end. XDMF comes with an HDF5 file."""
    import meshio

    suffix = path.suffix.lower()
    labels = ("gmsh:physical", "gmsh:geometrical") if suffix == ".msh" else ("tag",)
    names = {name: tag for block in blocks for name, tag in block.names.items()}
    grid = meshio.Mesh(
        points,
        [(block.cell_type, block.nodes) for block in blocks],
        cell_data={label: [block.tags for block in blocks] for label in labels},
        field_data={} if suffix == ".xdmf" else names,
    )
    ending = b"$Comments\n%s\n$EndComments\n" if suffix == ".msh" else b"\n<!-- %s -->\n"
    with TemporaryDirectory() as folder:
        meshio.write(Path(folder, path.name), grid, **FORMATS[suffix])
        files = sorted(Path(folder).iterdir(), reverse=True)
        return {path.with_name(file.name): file.read_bytes() + ending % comment for file in files}
