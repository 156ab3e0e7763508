"""The self-contained HTML report, and the table that Jupyter shows."""

import base64
import platform
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2

from finjoint._version import __version__
from finjoint.answer.quantities import Figures
from finjoint.case.case import Case
from finjoint.case.reading import flatten
from finjoint.output.summary import lines, materials, warnings

_LIBRARIES = ("dolfinx-solver-real", "fenics-dolfinx", "fenics-basix", "gmsh", "numpy", "scipy")


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)


def summary_html(result: Figures, units: str) -> str:
    return _templates().get_template("summary.html").render(_summary(result, units))


def _summary(result: Figures, units: str) -> dict[str, object]:
    sources = [used["source"] for used in result["materials"].values()]
    return {
        "result": result,
        "lines": lines(result, units),
        "warnings": warnings(result, units),
        "materials": list(zip(materials(result, units), sources, strict=True)),
    }


def report_html(
    result: Figures, case: Case, units: str, pictures: Mapping[str, bytes], title: str, answer: str
) -> str:
    """`pictures` are PNG images by caption."""
    versions = {"finjoint": __version__, "Python": platform.python_version()}
    for name in _LIBRARIES + ("ht", "chemicals") * bool(
        result["inside_correlation"] or result["outside_correlation"]
    ):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    given = case._given
    inputs = [
        (key, _plain(given.get(key, "")), _plain(value))
        for key, value in flatten(result["case"])
        if key not in ("format", "title")
    ]
    return (
        _templates()
        .get_template("report.html")
        .render(
            _summary(result, units),
            title=result["case"].get("title", title),
            answer=answer,
            inputs=inputs,
            pictures={caption: base64.b64encode(png).decode() for caption, png in pictures.items()},
            versions=versions,
        )
    )


def _plain(value: Any) -> str:
    if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
        shapes = ({str(name).lower(): part for name, part in shape.items()} for shape in value)
        return "; ".join(f"{shape['fill']}, {len(shape['points'])} points" for shape in shapes)
    if isinstance(value, Mapping):
        value = list(value.items())
    if isinstance(value, list | tuple):
        return "; ".join(f"{first}: {second}" for first, second in value)
    return str(value)
