"""A case's mesh as a file for other programs."""

import math
from dataclasses import replace
from pathlib import Path

from finjoint.case.case import Case, model_of
from finjoint.errors import CaseError, SolveError
from finjoint.runtime.files import naming_failures, require_file
from finjoint.runtime.ownership import MESH, write_marked
from finjoint.simulation.resolution import refinement_levels
from finjoint_mesh.errors import MeshError
from finjoint_mesh.files import FORMATS, mesh_files, tagged_sides
from finjoint_mesh.meshers import mesher_for
from finjoint_mesh.names import REGION_TAGS, SURFACE_TAGS

# A file's cells are straight-sided round the tube, so each spans at most this many radians.
_LONGEST_TURN = 0.05


def export_mesh(case: Case, path: Path) -> tuple[list[Path], int, dict[str, int]]:
    """Write the mesh that a solve starts on. Return the files, the number of cells and the tags."""
    if path.suffix.lower() not in FORMATS:
        raise CaseError(f"{path}: a mesh file must end in {' or '.join(FORMATS)}")
    require_file(path)
    mesher = mesher_for(model_of(case).faulty_turn.shape)
    resolution = refinement_levels(mesher, case.value("solver.tolerance"))[0].resolution
    # An infinite `spread` leaves no cell with a collapsed side, which other programs may refuse.
    resolution = replace(resolution, longest_turn=_LONGEST_TURN, spread=math.inf)
    try:
        mesh = mesher.build(resolution, order=2 if mesher.is_curved else 1)
    except MeshError as error:
        raise SolveError(f"Meshing failed: {error}") from error
    with naming_failures(path):
        files = mesh_files(mesh, path, comment=MESH.text)
    write_marked(files, MESH)
    names = {*mesh.topology.regions, *tagged_sides(mesh.topology)}
    tags = {name: tag for name, tag in (REGION_TAGS | SURFACE_TAGS).items() if name in names}
    return list(files), len(mesh.topology.cells), tags
