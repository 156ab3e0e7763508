"""Commands on one case: run and mesh."""

from pathlib import Path

import click

from finjoint.cli.common import PATH, case_options, note, read_case, result_options, show_result
from finjoint.results.reportable import figures_of


@click.command()
@case_options
@result_options
def run(path: Path, settings: tuple[str, ...], as_json: bool, out: Path | None, units: str) -> None:
    """Solve a case."""
    case = read_case(path, settings, out)
    from finjoint.simulation.solve import solve

    result = solve(case)
    show_result(result, figures_of(result) if as_json else None, units, out, path.name)


@click.command()
@case_options
@click.option("--out", type=PATH, required=True, metavar="FILE", help="A .msh, .vtu or .xdmf file.")
def mesh(path: Path, settings: tuple[str, ...], out: Path) -> None:
    """Write a case's mesh, in metres, with its tags."""
    from finjoint.simulation.meshing import export_mesh

    files, cells, tags, left_out = export_mesh(read_case(path, settings), out)
    legend = ", ".join(f"{number} {name}" for name, number in tags.items())
    print(f"Wrote {', '.join(map(str, files))}: {cells} cells. Tags: {legend}")
    for part in left_out:
        note(f"Warning: The file does not hold {part}.")
