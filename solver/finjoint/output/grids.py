"""The field as a pyvista grid."""

from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from finjoint.case.model import CELSIUS_ZERO
from finjoint.results.solved import Solved
from finjoint_mesh import lagrange
from finjoint_mesh.files import cartesian, linear_cells
from finjoint_mesh.names import REGION_TAGS

_LONGEST_TURN = 0.06


def to_pyvista(solved: Solved) -> Any:
    """One fin's whole section, or in 3D its sector from mid-weld to mid-skip.

    Each element is cut into linear cells with points of its own, so that jumps stay sharp.
    """
    field = solved.field
    mesh, is_solid = field.mesh, field.mesh.topology.dimension == 3
    grid = [lagrange.even(3 if is_solid else 5)] * 2
    if is_solid:
        longest = np.ptp(mesh.sample(lagrange.even(2))[2], axis=3).max()
        grid.append(lagrange.even(3 + min(int(longest / _LONGEST_TURN), 20)))
    coordinates, flux = mesh.sample(grid), field.heat_flux(grid)
    angle = coordinates[2] if is_solid else 0.0
    radial, round_tube = flux[..., 0], flux[..., 2] if is_solid else 0.0
    turned = (radial + 1j * round_tube) * np.exp(1j * angle)

    cells = linear_cells(np.arange(radial.size).reshape(radial.shape))
    kind = pyvista.CellType.HEXAHEDRON if is_solid else pyvista.CellType.QUAD
    points = cartesian(coordinates).reshape(-1, 3)
    vectors = np.stack([turned.real, flux[..., 1], turned.imag], axis=-1).reshape(-1, 3)
    temperature = field.temperature(grid).ravel() - CELSIUS_ZERO
    tags = mesh.topology.region_of_each_cell(REGION_TAGS).astype(np.int32)
    tags = np.repeat(tags, len(cells) // len(tags))
    if mesh.is_half:
        mirrored = cells[:, [3, 2, 1, 0, 7, 6, 5, 4][: cells.shape[1]]] + len(points)
        cells, tags, temperature = (
            np.vstack([cells, mirrored]),
            np.tile(tags, 2),
            np.tile(temperature, 2),
        )
        points, vectors = (np.vstack([part, part * (1, -1, 1)]) for part in (points, vectors))

    solid = pyvista.UnstructuredGrid({kind: cells}, points)
    solid.point_data["temperature_C"] = temperature
    solid.point_data["heat_flux_W_per_m2"] = vectors
    solid.cell_data["region"] = tags
    solid.set_active_scalars("temperature_C")
    return solid


def as_vtu(solved: Solved) -> bytes:
    """Written to memory, because VTK crashes when a disk fills under it."""
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(to_pyvista(solved))
    writer.SetDataModeToBinary()
    writer.WriteToOutputStringOn()
    writer.Write()
    return str(writer.GetOutputString()).encode()
