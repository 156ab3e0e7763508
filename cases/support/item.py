"""What a case script makes: a picture, its data, and a comparison with the paper."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from matplotlib.figure import Figure

CASES = Path(__file__).resolve().parent.parent

type Row = dict[str, float | str]


class Input(NamedTuple):
    """A sentence on some of a script's inputs, and how they were come by."""

    status: Literal["given", "assumed", "calibrated"]
    text: str


class Comparison(NamedTuple):
    """A row of a script's table. `paper` is text where the paper gives a bound or a finding."""

    quantity: str
    paper: float | str | None
    analytical: float | None
    finite_element: float | None
    decimals: int = 1
    is_relative: bool = False  # If so, the difference is shown in per cent.


@dataclass(frozen=True)
class Item:
    """One section of results/README.md. `data` is what the picture plots."""

    title: str
    text: str
    figure: Figure
    data: Sequence[Mapping[str, float | str]]
    comparisons: Sequence[Comparison]
    inputs: Sequence[Input]


def read_data(name: str) -> list[dict[str, str]]:
    """Return the rows of one of the papers' tables in cases/data."""
    with (CASES / "data" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
