"""The self-contained HTML report, and the table that Jupyter shows."""

import base64
import datetime
import platform
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib import metadata
from pathlib import Path

import jinja2

from finjoint._version import __version__
from finjoint.case.case import Case
from finjoint.case.reading import flatten
from finjoint.output.extras import Extras
from finjoint.output.glossary import TERMS, sources
from finjoint.output.summary import lines, materials, warnings
from finjoint.output.rounding import input_as_understood, said
from finjoint.results.quantities import Figures

_LIBRARIES = ("dolfinx-solver-real", "fenics-dolfinx", "fenics-basix", "gmsh", "numpy", "scipy")


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)


def summary_html(result: Figures, units: str) -> str:
    return _templates().get_template("summary.html").render(_summary(result, units, False))


def _summary(result: Figures, units: str, is_rounded: bool) -> dict[str, object]:
    origins = [used["source"] for used in result["materials"].values()]
    return {
        "result": result,
        "lines": lines(result, units, is_rounded),
        "warnings": warnings(result, units),
        "materials": list(zip(materials(result, units), origins, strict=True)),
    }


def tube_answer(result: Figures, units: str) -> str:
    heat, share = result["heat_rate_W_per_m"], result["overall_efficiency"]
    text = f"The tube {'takes up' if heat >= 0 else 'gives off'} "
    text += said("heat_rate_W_per_m", abs(heat), units)
    if share not in (None, 1):
        text += (
            f", which is {said('overall_efficiency', share, units)} of a sound, clean tube's heat"
        )
    text += f". The fin's tip is at {said('tip_temperature_C', result['tip_temperature_C'], units)}"
    if (margin := result["temperature_margin_K"]) is not None:
        distance = said("temperature_margin_K", abs(margin), units)
        text += f", and the fin is {distance} {'under' if margin >= 0 else 'over'} its limit"
    return text + "."


def report_html(
    result: Figures,
    case: Case,
    units: str,
    pictures: Mapping[str, bytes],
    title: str,
    extras: Extras,
) -> str:
    """`pictures` are PNG images by caption."""
    if not extras.question:
        question = "How much heat does this tube pass, and how hot does its fin get?"
        extras = replace(extras, question=question, answer=tube_answer(result, units))
    shown = {line.label for line in lines(result, units)}
    return (
        _templates()
        .get_template("report.html")
        .render(
            _summary(result, units, True),
            title=result["case"].get("title", title),
            date=datetime.date.today().isoformat(),
            extras=extras,
            inputs=_inputs(result, case, units),
            first_pictures=_encoded(extras.pictures),
            pictures=_encoded(pictures),
            terms={term: meaning for term, meaning in TERMS.items() if term in shown},
            sources=sources(result),
            versions=_versions(result),
        )
    )


def _encoded(pictures: Mapping[str, bytes]) -> dict[str, str]:
    return {caption: base64.b64encode(png).decode() for caption, png in pictures.items()}


def _inputs(result: Figures, case: Case, units: str) -> list[tuple[str, str, str]]:
    """Each key, its value as it was given, and as it was understood."""
    understood = {
        key: value for key, value in flatten(result["case"]) if key not in ("format", "title")
    }
    rows = []
    for key in understood | {key: None for key in case._given if key in case._stated}:
        given = case._given.get(key, "")
        if isinstance(given, list | Mapping) or len(str(given)) > 24:
            given = input_as_understood(key, understood.get(key, given), units)
        rows.append((key, str(given), input_as_understood(key, understood.get(key, ""), units)))
    return rows


def _versions(result: Figures) -> dict[str, str]:
    versions = {"finjoint": __version__, "Python": platform.python_version()}
    has_flow = result["inside_correlation"] or result["outside_correlation"]
    for name in (*_LIBRARIES, "ht", "chemicals") if has_flow else _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions
