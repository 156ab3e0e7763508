"""The field as a pyvista grid."""

from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from finjoint.case.model import CELSIUS_ZERO
from finjoint.results.solved_field import SolvedField
from finjoint_mesh import lagrange
from finjoint_mesh.export import cartesian, linear_cells
from finjoint_mesh.names import REGION_TAGS

# In 3D, elements are cut round the tube into pieces of about this angle, in radians.
_ANGLE_OF_A_PIECE = 0.06


def to_pyvista(solved: SolvedField) -> Any:
    """One fin's whole section, or in 3D its sector from mid-weld to mid-skip.

    Each element is cut into linear cells with points of its own, so that jumps stay sharp.
    """
    field = solved.field
    mesh = field.mesh
    is_3d = mesh.topology.dimension == 3
    grid = [lagrange.even(3 if is_3d else 5)] * 2
    if is_3d:
        widest_angle = np.ptp(mesh.sample(lagrange.even(2))[2], axis=3).max()
        grid.append(lagrange.even(3 + min(int(widest_angle / _ANGLE_OF_A_PIECE), 20)))
    coordinates = mesh.sample(grid)
    flux = field.heat_flux(grid)
    # Multiplying by exp(i angle) turns the flux's radial and tangential parts into x and z.
    angle = coordinates[2] if is_3d else 0.0
    radial = flux[..., 0]
    tangential = flux[..., 2] if is_3d else 0.0
    turned = (radial + 1j * tangential) * np.exp(1j * angle)

    cells = linear_cells(np.arange(radial.size).reshape(radial.shape))
    kind = pyvista.CellType.HEXAHEDRON if is_3d else pyvista.CellType.QUAD
    points = cartesian(coordinates).reshape(-1, 3)
    vectors = np.stack([turned.real, flux[..., 1], turned.imag], axis=-1).reshape(-1, 3)
    temperature = field.temperature(grid).ravel() - CELSIUS_ZERO
    tags = mesh.topology.region_of_each_cell(REGION_TAGS).astype(np.int32)
    tags = np.repeat(tags, len(cells) // len(tags))
    if mesh.is_half:
        # A mirrored cell lists its corners in reverse, so that it is not inside out.
        mirrored = cells[:, [3, 2, 1, 0, 7, 6, 5, 4][: cells.shape[1]]] + len(points)
        cells = np.vstack([cells, mirrored])
        tags = np.tile(tags, 2)
        temperature = np.tile(temperature, 2)
        points = np.vstack([points, points * (1, -1, 1)])
        vectors = np.vstack([vectors, vectors * (1, -1, 1)])

    solid = pyvista.UnstructuredGrid({kind: cells}, points)
    solid.point_data["temperature_C"] = temperature
    solid.point_data["heat_flux_W_per_m2"] = vectors
    solid.cell_data["region"] = tags
    solid.set_active_scalars("temperature_C")
    return solid


def as_vtu(solved: SolvedField) -> bytes:
    """The grid as a VTU file. It is made in memory, because VTK crashes if a disk fills up."""
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(to_pyvista(solved))
    writer.SetDataModeToBinary()
    writer.WriteToOutputStringOn()
    writer.Write()
    return str(writer.GetOutputString()).encode()
