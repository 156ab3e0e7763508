"""Read the shapes of a joint from a drawing, into the form that a case file gives them."""

from pathlib import Path

from finjoint.errors import CaseError
from finjoint.messages import join
from finjoint.parsing.omissions import Omission


def read_trace(path: Path) -> tuple[list[dict[str, object]], list[Omission]]:
    """Return the shapes, and an omission for everything else that the file holds.

    Raises CaseError. Nothing that the file refers to is ever opened.
    """
    suffix = path.suffix.lower()
    if suffix == ".svg":
        from finjoint.case.drawings.svg import read_svg as read
    elif suffix == ".dxf":
        from finjoint.case.drawings.dxf import read_dxf as read
    elif suffix in (".csv", ".txt", ".tsv"):
        from finjoint.case.drawings.points import read_points as read
    else:
        raise CaseError(f"{path}: a trace must be an .svg, .dxf or .csv file")
    if path.exists() and not path.is_file():
        raise CaseError(f"{path}: is a folder or a device; give the name of a file")
    try:
        shapes, omitted = read(path)
    except CaseError:
        raise
    except ValueError as error:
        raise CaseError(f"{path}: " + str(error)) from None
    if not shapes:
        fault = f"{path}: has no shape that is named weld, gap or gas."
        raise CaseError(join(" ", [fault, *map(str, omitted[:3])]))
    return [{"fill": fill, "unit": "mm", "points": points} for fill, points in shapes], omitted
