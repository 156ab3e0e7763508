"""Commands on one case: run and mesh."""

from pathlib import Path
from typing import Annotated

import typer

from finjoint.cli.common import (
    AsJson,
    CaseFile,
    OutFolder,
    Settings,
    Units,
    UnitSystem,
    read_case,
    show,
)


def run(
    path: CaseFile,
    settings: Settings = None,
    as_json: AsJson = False,
    out: OutFolder = None,
    units: UnitSystem = Units.SI,
) -> None:
    """Solve a case."""
    case = read_case(path, settings, out)
    from finjoint.simulation import solve

    result = solve(case)
    show(result, result.to_dict() if as_json else None, units, out, path.name)


def mesh(
    path: CaseFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .msh, .vtu or .xdmf file.")],
    settings: Settings = None,
) -> None:
    """Write a case's mesh, in metres, with its tags."""
    from finjoint.meshing import export_mesh

    cells, tags = export_mesh(read_case(path, settings), out)
    print(
        f"Wrote {out}: {cells} cells. Tags: {', '.join(f'{n} {name}' for name, n in tags.items())}"
    )
