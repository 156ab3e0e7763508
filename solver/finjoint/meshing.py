"""A case's mesh as a file for other programs."""

from dataclasses import replace
from pathlib import Path

from finjoint.case import Case, model_of
from finjoint.errors import CaseError, SolveError
from finjoint.files import replacing, require_file
from finjoint.resolution import ladder
from finjoint_mesh.errors import MeshError
from finjoint_mesh.files import FORMATS, REGION_TAGS, SURFACE_TAGS, write_mesh
from finjoint_mesh.mesh import build_mesh
from finjoint_mesh.sections import finned_section

# Straight-sided cells must be short round the tube.
_LONGEST_TURN = 0.05


def export_mesh(case: Case, path: Path) -> tuple[int, dict[str, int]]:
    """Write the mesh that a solve starts from; returns its number of cells and its tags."""
    if path.suffix.lower() not in FORMATS:
        raise CaseError(f"{path}: a mesh file must end in {' or '.join(FORMATS)}")
    require_file(path)
    section = finned_section(model_of(case).shape)
    resolution = ladder(section, case.value("solver.tolerance"))[0].resolution
    try:
        # meshio cannot read back an XDMF file that mixes curved cells with their facets.
        order = 2 if section.round_stations and path.suffix.lower() != ".xdmf" else 1
        mesh = build_mesh(section, replace(resolution, longest_turn=_LONGEST_TURN), order)
    except MeshError as error:
        raise SolveError(f"Meshing failed: {error}") from error
    with replacing(path) as draft:
        write_mesh(mesh, draft)
    names = {*mesh.topology.regions, *mesh.topology.surfaces}
    tags = {name: tag for name, tag in (REGION_TAGS | SURFACE_TAGS).items() if name in names}
    return len(mesh.topology.cells), tags
