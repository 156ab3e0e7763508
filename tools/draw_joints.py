"""Redraw docs/joints/ from the templates, with the sketch that goes into every report."""

from pathlib import Path

from finjoint import load_case
from finjoint.case.case import model_of
from finjoint.output.sketch import plot_sketch
from finjoint.output.style import as_png

ROOT = Path(__file__).resolve().parent.parent
NAMES = ("welded", "wrapped", "l-foot", "overlapped", "u-foot", "embedded", "tilted", "traced")

for name in NAMES:
    case = load_case(ROOT / "solver" / "finjoint" / "templates" / f"{name}.toml")
    figure = plot_sketch(model_of(case), "si")
    figure.set_dpi(90)
    (ROOT / "docs" / "joints" / f"{name}.png").write_bytes(as_png(figure))
