"""What released versions offered and saved. Add to these; never take away.

The files in tests/data/format1 are finjoint's own output. They show that nothing has changed, and
not that it was right.
"""

import dataclasses
import inspect
import json
import marshal
import shutil
from functools import reduce

import pytest

import finjoint
from finjoint.case.keys import KEYS
from finjoint.cli.app import app
from helpers import DATA, TEMPLATES, read_rows, run

STORED = DATA / "format1"
# Each release's additions have a file of their own.
RELEASES = [json.loads(path.read_text()) for path in sorted(STORED.glob("interface*.json"))]
PINNED = {
    "names": [name for release in RELEASES for name in release["names"]],
    "case_keys": [key for release in RELEASES for key in release["case_keys"]],
    **{
        part: [pair for release in RELEASES for pair in release[part].items()]
        for part in ("calls", "attributes", "flags")
    },
}


def test_public_names_are_exactly_those_pinned():
    names = {*finjoint.__all__, *(f"analytic.{name}" for name in finjoint.analytic.__all__)}
    assert names == set(PINNED["names"])


@pytest.mark.parametrize(("name", "then"), PINNED["calls"])
def test_calls_keep_their_arguments(name, then):
    now = inspect.signature(reduce(getattr, name.split("."), finjoint)).parameters
    assert [str(p.replace(annotation=p.empty)) for p in now.values()][: len(then)] == then
    assert all(p.default is not p.empty for p in list(now.values())[len(then) :])


@pytest.mark.parametrize(("name", "then"), PINNED["attributes"])
def test_records_keep_their_attributes(name, then):
    record = reduce(getattr, name.split("."), finjoint)
    assert set(then) <= {field.name for field in dataclasses.fields(record)}


def test_commands_keep_their_flags_and_cases_their_keys():
    for command, flags in PINNED["flags"]:
        assert set(flags) <= {
            flag for option in app.commands[command].params for flag in option.opts
        }
    assert set(PINNED["case_keys"]) <= set(KEYS)


def test_a_stored_case_gives_its_stored_result():
    saved = json.loads((STORED / "result.json").read_text())
    opened = finjoint.load_result(STORED / "result.json")
    assert {key: opened.to_dict()[key] for key in saved} == saved
    for case in (finjoint.load_case(STORED / "case.toml"), opened.case):
        # The stored bore film lacks Gnielinski's wall factor, which test_films.py checks.
        film = f"{saved['inside_film_coefficient_W_per_m2K']} W/m2K"
        assert finjoint.solve(case).inside_film_coefficient_W_per_m2K == pytest.approx(
            saved["inside_film_coefficient_W_per_m2K"], rel=0.01
        )
        now = finjoint.solve(case.replace({"inside.film_coefficient": film})).to_dict()
        assert set(saved) <= set(now)
        assert set(saved["analytic"]) <= set(now["analytic"])
        # The stored 23272.1 W/m mirrors the one-sided weld. NGSolve gives 23272.0 for that, and
        # this for a cell that repeats. benchmarks/reference cannot recompute either, because it
        # has no fillet on a tapered or fouled fin.
        assert now["heat_rate_W_per_m"] == pytest.approx(23287.35, rel=2e-4)
    with pytest.raises(finjoint.CaseError, match="no temperature field"):
        opened.plot_field()


def test_a_stored_unfinished_sweep_resumes():
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    before = read_rows("sweep.csv")
    run(
        "sweep",
        "case.toml",
        "--table",
        "rows.csv",
        "--vary",
        "joint.gap=0.05 mm:0.1 mm:2",
        "--csv",
        "sweep.csv",
        "--resume",
    )
    after = read_rows("sweep.csv")
    assert (len(before), len(after)) == (2, 4)
    assert after[:2] == before
    assert all(row["heat_rate_W_per_m"] and row["sample"] for row in after)


def test_a_stored_sweep_of_banks_in_us_units_resumes_though_results_have_been_added():
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    [before] = read_rows("bank-sweep.csv")
    arguments = "sweep", "bank.toml", "--table", "bank-rows.csv", "--csv", "bank-sweep.csv"
    assert "has changed" in run(*arguments, "--bank", "--resume", status=2).stderr
    run(*arguments, "--bank", "--units", "us", "--resume")
    first, second = read_rows("bank-sweep.csv")
    assert (first, second["sample"]) == (before, "B")
    assert float(second["duty [Btu/hr]"]) < float(first["duty [Btu/hr]"])


def test_a_stored_judgement_opens_and_a_new_one_has_all_its_keys():
    saved = json.loads((STORED / "judgement.json").read_text())
    case = finjoint.load_case(STORED / "bank.toml")
    opened = finjoint.load_result(STORED / "judgement.json")
    assert opened.case.value("joint.gap") == pytest.approx(case.value("joint.gap"))
    now = finjoint.judge(case, STORED / "bank-rows.csv", jobs=1).to_dict()
    assert set(saved) <= set(now)
    for then, specimen in zip(saved["specimens"], now["specimens"], strict=True):
        assert set(then) <= set(specimen)
        for name, figures in then["results"].items():
            assert set(figures) <= set(specimen["results"][name])


def test_to_dict_holds_only_built_in_types():
    """marshal refuses a subclass of str, as YAML's safe writer does."""
    case = finjoint.load_case(TEMPLATES / "serrated.toml")
    case = case.replace({"fin.temperature_limit": "200 C"})
    for answer in finjoint.solve(case), finjoint.rate(case), finjoint.judge(case):
        data = answer.to_dict()
        assert data["warnings"]
        assert marshal.loads(marshal.dumps(data)) == data
