"""Run the case scripts, and write their files and results/README.md."""

import csv
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.style

from support.item import CASES, Comparison, Item

PAPERS = {
    "adamiec": "Adamiec and Urbańczyk (2023): welded fins",
    "gorobets": "Gorobets and Mendeleyev (2012): fouled longitudinal fins",
    "young_katz": "Young and Katz (1958): the bond of duplex tubes",
    "cooler": "Beyond the papers: an air cooler's fin",
}
SCRIPTS = (
    "adamiec_figure14",
    "adamiec_profiles",
    "adamiec_joints",
    "adamiec_beads",
    "adamiec_test_stand",
    "adamiec_interrupted",
    "gorobets_deposit",
    "gorobets_profiles",
    "gorobets_duty",
    "gorobets_optimum",
    "young_katz_table2",
    "young_katz_figure3",
    "young_katz_areas",
    "young_katz_cycling",
    "cooler_attachments",
)
_INTRODUCTION = """# Results

`finjoint reproduce` writes this page; do not edit it. Only the papers' text and tables were at
hand, so no curve here is read from one of their plots: points are published values, and lines are
models. Inputs are **given** by the paper, **assumed** by us, or **calibrated** on one stated
figure. The difference is the finite-element value less the paper's, or less the analytical one
where the paper is silent. The sources are listed in `cases/data/README.md`.

G_p is the weld's width, s the fin's thickness and G_s the gap, as drawn in `docs/joints.md`.
Eq. 21 and Eq. 3 are the papers' one-dimensional rating formulae.
"""


def main(script: str) -> None:
    """Run one script from the command line; its argument, if any, is the output folder."""
    checkout = CASES.parent / "results"
    out = Path(sys.argv[1]) if sys.argv[1:] else checkout if checkout.is_dir() else Path("results")
    update(out, *run_script(Path(script).stem, out))
    print(f"Wrote {out / _stem(Path(script).stem)}.png and .csv")


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    with TemporaryDirectory(dir=path.parent, prefix=".") as folder:
        yield Path(folder, path.name)
        Path(folder, path.name).replace(path)


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.name}.bak{number or ''}") for number in count())
    path.replace(next(name for name in names if not name.exists()))


def _page(out: Path) -> str:
    path = out / "README.md"
    return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def _stem(script: str) -> str:
    paper = next(paper for paper in PAPERS if script.startswith(paper))
    return f"{paper}/{script.removeprefix(paper + '_')}"


def run_script(script: str, out: Path) -> tuple[str, str]:
    """Write a script's picture and tables; returns its name and its section of the page."""
    stem = _stem(script)
    (out / stem).parent.mkdir(parents=True, exist_ok=True)
    with matplotlib.style.context("finjoint.paper"):
        item: Item = import_module(script).build()
        if f"<!-- {script} -->" not in _page(out):  # then these are somebody else's files
            for ending in (".png", ".csv", "_comparison.csv"):
                if (out / f"{stem}{ending}").exists():
                    _set_aside(out / f"{stem}{ending}")
        with _replacing(out / f"{stem}.png") as draft:
            item.figure.savefig(draft, metadata={"Software": None})
    _write_csv(out / f"{stem}.csv", item.data)
    columns = Comparison._fields[:4]
    rows = (dict(zip(columns, row[:4], strict=True)) for row in item.comparisons)
    _write_csv(out / f"{stem}_comparison.csv", rows)
    return script, _section(script, stem, item)


def _write_csv(path: Path, rows: Iterable[Mapping[str, object]]) -> None:
    table = [
        {name: f"{cell:.5g}" if isinstance(cell, float) else cell for name, cell in row.items()}
        for row in rows
    ]
    with _replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(table[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(table)


def _table_row(row: Comparison) -> str:
    def shown(value: float | str | None) -> str:
        return (
            "" if value is None else value if isinstance(value, str) else f"{value:z.{row.digits}f}"
        )

    known = [
        v for v in (row.paper, row.analytical, row.finite_element) if isinstance(v, int | float)
    ]
    difference = ""
    is_comparable = len(known) > 1 and not isinstance(row.paper, str)
    if is_comparable and row.is_relative:
        difference = f"{100 * (known[-1] / known[0] - 1):+z.1f} %"
    elif is_comparable:
        difference = f"{known[-1] - known[0]:+z.{row.digits}f}"
    return f"| {' | '.join([row.quantity, *map(shown, row[1:4]), difference])} |"


def _section(script: str, stem: str, item: Item) -> str:
    return "\n".join(
        [
            f"### {item.title}\n",
            f"![{item.title}]({stem}.png)\n",
            f"{item.text}\n",
            "| | paper | analytical | finite elements | difference |",
            "|---|--:|--:|--:|--:|",
            *map(_table_row, item.comparisons),
            "",
            *(f"- **{status.capitalize()}:** {text}" for status, text in item.inputs),
            f"\nScript: `cases/{script}.py`. Data: [{stem}.csv]({stem}.csv).\n",
        ]
    )


def update(out: Path, script: str, section: str) -> None:
    """Put one script's section on the page, and keep the others'."""
    path = out / "README.md"
    old = _page(out)
    if old and not old.startswith("# Results\n\n`finjoint reproduce`"):
        _set_aside(path)  # somebody else's page
    sections = dict(re.findall(r"<!-- (\w+) -->\n(.*?)<!-- end -->", old, re.DOTALL))
    sections[script] = section + "\n"
    parts = [_INTRODUCTION]
    for paper, heading in PAPERS.items():
        if names := [name for name in SCRIPTS if name.startswith(paper) and name in sections]:
            parts.append(f"## {heading}\n")
            parts += [f"<!-- {name} -->\n{sections[name]}<!-- end -->\n" for name in names]
    with _replacing(path) as draft:
        draft.write_text("\n".join(parts), encoding="utf-8")
