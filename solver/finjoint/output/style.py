"""Figures in finjoint's style, made without pyplot so that no display is needed."""

import io
from contextlib import AbstractContextManager

import matplotlib.style
from matplotlib.figure import Figure

from finjoint.runtime.ownership import PICTURE


class ShownFigure(Figure):
    """A figure that Jupyter displays, which it does for a plain one only after using pyplot."""

    def _repr_png_(self) -> bytes:
        return as_png(self)


def styled() -> AbstractContextManager[None]:
    return matplotlib.style.context("finjoint.paper")


def as_png(figure: Figure) -> bytes:
    return as_picture(figure, "png")


def as_picture(figure: Figure, kind: str) -> bytes:
    """The bytes of a png, svg or pdf file, whose metadata says that finjoint drew it."""
    image = io.BytesIO()
    metadata = {"Software" if kind == "png" else "Creator": PICTURE.text.decode()}
    with styled():
        figure.savefig(image, format=kind, metadata=metadata)
    return image.getvalue()


def axis_label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
