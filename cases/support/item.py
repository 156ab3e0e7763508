"""What a case script makes: a picture, its data, and a comparison with the paper."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from matplotlib.figure import Figure

CASES = Path(__file__).resolve().parent.parent


class Input(NamedTuple):
    status: Literal["given", "assumed", "calibrated"]
    text: str


class Comparison(NamedTuple):
    """`paper` is text where the paper states a bound or a finding rather than a number."""

    quantity: str
    paper: float | str | None
    analytical: float | None
    finite_element: float | None
    digits: int = 1
    is_relative: bool = False  # show the difference in per cent


@dataclass(frozen=True)
class Item:
    title: str
    text: str
    figure: Figure
    data: Sequence[Mapping[str, float | str]]
    comparisons: Sequence[Comparison]
    inputs: Sequence[Input]


def read_data(name: str) -> list[dict[str, str]]:
    with (CASES / "data" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
