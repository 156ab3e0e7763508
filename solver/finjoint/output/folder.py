"""Everything that `run --out` writes."""

import json
import logging
from pathlib import Path
from typing import TYPE_CHECKING

from finjoint.files import csv_line, replacing, require_folder, write_text
from finjoint.output import whole_fin
from finjoint.output.report import report_html
from finjoint.output.sketch import plot_sketch
from finjoint.output.style import as_png
from finjoint.result import solved_of

if TYPE_CHECKING:
    from finjoint.result import Result


def save_result(result: "Result", folder: Path, units: str, title: str = "results") -> list[Path]:
    model = solved_of(result).model
    shape = model.shape
    pictures = {
        "The joint (not to scale)": as_png(plot_sketch(shape, model.bond_resistance, units))
    }
    require_folder(folder)
    written = []

    def path(name: str) -> Path:
        written.append(folder / name)
        return folder / name

    write_text(path("result.json"), json.dumps(result.to_dict(), indent=2, allow_nan=False) + "\n")
    profile = result.profile()
    rows = zip(*(column.tolist() for column in profile.values()), strict=True)
    write_text(path("profile.csv"), "".join(map(csv_line, [profile, *rows])))
    for caption, name, figure in (
        ("Temperature along the fin", "profile.png", result.plot_profile(units)),
        ("Temperature and heat flux", "field.png", result.plot_field(units)),
    ):
        pictures[caption] = as_png(figure)
        with replacing(path(name)) as draft:
            draft.write_bytes(pictures[caption])
    with replacing(path("field.vtu")) as draft:
        _write_vtu(result, draft)

    picture = folder / "whole_fin.png"
    picture.unlink(missing_ok=True)  # an earlier case's would pass for this one's
    if shape.weld.is_interrupted:
        try:
            with replacing(picture) as draft:
                whole_fin.render(folder / "field.vtu", draft, shape.weld.skips, units)
            pictures["The whole fin"] = path(picture.name).read_bytes()
        except whole_fin.RenderError as error:
            logging.getLogger("finjoint").warning("%s", error)
    write_text(path("report.html"), report_html(result, units, pictures, title))
    return written


def _write_vtu(result: "Result", path: Path) -> None:
    result.to_pyvista().save(path)
    # VTK only logs a failed write.
    if not path.exists() or not path.read_bytes().rstrip().endswith(b"</VTKFile>"):
        raise OSError("The file was cut short; is the disk full?")
