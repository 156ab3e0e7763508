"""Figures in finjoint's style, made without pyplot so that no display is needed."""

import io
from contextlib import AbstractContextManager

import matplotlib.style
from matplotlib.figure import Figure

from finjoint.results.quantities import Quantity
from finjoint_mesh.arrays import Floats

MARK = "drawn by finjoint"


class ShownFigure(Figure):
    """Jupyter shows a plain Figure only if pyplot has been used."""

    def _repr_png_(self) -> bytes:
        return as_png(self)


def styled() -> AbstractContextManager[None]:
    return matplotlib.style.context("finjoint.paper")


def as_png(figure: Figure) -> bytes:
    return as_picture(figure, "png")


def as_picture(figure: Figure, kind: str) -> bytes:
    image = io.BytesIO()
    with styled():
        figure.savefig(
            image, format=kind, metadata={"Software" if kind == "png" else "Creator": MARK}
        )
    return image.getvalue()


def converted(values: Floats, quantity: Quantity, units: str) -> tuple[Floats, str]:
    """An array in the system `si` or `us`, and its unit."""
    (offset, unit), (one, _) = quantity.shown(0.0, units), quantity.shown(1.0, units)
    return offset + (one - offset) * values, unit
