"""`finjoint run` and `init`, and what they write."""

import html.parser
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import pyvista

import finjoint
from finjoint.output import whole_fin
from helpers import COMMAND, TEMPLATES, WELDED, read_rows, reference, run, solve

approx = pytest.approx


def test_run_prints_a_table_in_either_system():
    assert "18351." in run("run", WELDED).stdout
    [tip] = (
        line for line in run("run", WELDED, "--units", "us").stdout.splitlines() if "Tip" in line
    )
    assert "780.5" in tip
    assert tip.endswith("°F")


def test_json_is_alone_on_standard_output_and_set_changes_the_case():
    settings = (
        "--set",
        "joint.model=lumped",
        "--set",
        'tube.conductivity=[["0 C", "52 W/mK"], ["900 C", "52 W/mK"]]',
    )
    data = json.loads(run("run", WELDED, *settings, "--json", "--out", "out").stdout)
    assert data["heat_rate_W_per_m"] == approx(19949.2514, rel=1e-4)
    assert json.loads(Path("out/result.json").read_text()) == data


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.toml"], "absent.toml: cannot be read"),
        (["run", WELDED, "--set", "joint.gap=-1 mm", "--json"], 'joint.gap = "-1 mm"'),
        (["run", WELDED, "--set", "joint.gap"], "KEY=VALUE"),
        (["run", WELDED, "--units", "cgs"], "cgs"),
        (["run", WELDED, "--out", WELDED / "folder"], "cannot write in this folder"),
        (
            [
                "sweep",
                WELDED,
                "--vary",
                "joint.gap=1 mm",
                "--csv",
                "a.csv",
                "--y",
                "joint_efficiency",
            ],
            "--plot",
        ),
        (["init", "nothing"], "duplex"),
        (["reproduce", "nothing"], "adamiec_figure14"),
    ],
)
def test_bad_input_exits_2_with_a_message(arguments, message):
    done = run(*arguments, status=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_help_loads_no_numerical_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    assert "reproduce" in done.stdout
    assert "numpy" not in done.stderr
    assert run("--version").stdout == f"finjoint {finjoint.__version__}\n"


def test_init_never_overwrites():
    run("init")
    assert "already exists" in run("init", status=2).stderr
    with Path("mine.toml").open("w") as file:
        subprocess.run([*COMMAND, "init"], stdout=file, check=True)
    assert finjoint.load_case("mine.toml") == finjoint.load_case("case.toml")


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_out_writes_a_profile_a_field_and_a_report_without_a_display():
    name = "<script>x.toml"
    Path(name).write_text(WELDED.read_text())
    run(
        "run",
        name,
        "--out",
        "out",
        "--units",
        "us",
        "--set",
        "fin.temperature_limit=400 C",
        env={"DISPLAY": ""},
    )
    profile = read_rows("out/profile.csv")
    assert float(profile[-1]["distance_m"]) == 0.019
    assert float(profile[-1]["temperature_C"]) == approx(415.838, abs=0.02)
    grid = pyvista.read("out/field.vtu")
    assert grid.area == approx((3.6 * 6.667 + 19) * 1e-6)
    assert grid["temperature_C"].max() == approx(415.89, abs=0.02)
    at_bore = grid.points[:, 0] < 0.0219 + 1e-9
    assert np.median(grid["heat_flux_W_per_m2"][at_bore, 0]) == approx(
        -18351 / (np.pi * 0.0438), rel=0.1
    )
    page = Page(Path("out/report.html").read_text())
    assert "script" not in page.tags
    assert [source[:22] for source in page.sources] == ["data:image/png;base64,"] * 3
    for text in (name, "Btu/(hr·ft)", "past its limit", "joint.gap_conductivity", "Eq. 21", "gmsh"):
        assert text in page.text


def test_an_interrupted_weld_gets_a_picture_of_the_whole_fin(monkeypatch, caplog):
    result = solve(reference("skips-many"))
    assert Path("out/whole_fin.png") in result.save("out")
    assert pyvista.read("out/field.vtu").volume == approx(
        np.pi * ((25.5**2 - 21.9**2) * 6.667 + 44.5**2 - 25.5**2) / 24 * 1e-9, rel=1e-3
    )
    monkeypatch.setattr(whole_fin, "_draw", lambda *_: os._exit(1))
    assert Path("out/report.html") in result.save("out")
    assert "could not render" in caplog.text
    assert not Path("out/whole_fin.png").exists()


@pytest.mark.parametrize("name", ["longitudinal-fouled", "fillet", "duplex"])
def test_a_result_shows_in_jupyter_and_plots(name):
    result = solve(reference(name))
    assert f"{result.tip_temperature_C:.2f}" in Page(result._repr_html_()).text
    assert result.plot_field()._repr_png_().startswith(b"\x89PNG")
    assert result.plot_profile("us").axes[0].lines[0].get_ydata()[-1] == approx(
        1.8 * result.tip_temperature_C + 32
    )


@pytest.mark.parametrize("name", ["profile.png", "field.vtu"])
def test_a_full_disk_is_named_and_spares_the_earlier_files(name):
    solve(reference("sound")).save("out")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    limit = solve(reference("gap-centre")).save("trial")[0].with_name(name).stat().st_size - 100
    # MPI cannot start under a limit on file size, so the limit comes after a first solve.
    script = f"""
import finjoint, finjoint.cli, resource
finjoint.solve(finjoint.load_case({str(WELDED)!r}))
resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))
finjoint.cli.main()
"""
    done = subprocess.run(
        [sys.executable, "-c", script, "run", WELDED, "--out", "out"],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert re.search(r"out/\w+\.\w+: cannot be written", done.stderr)
    assert "18351." in done.stdout
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_a_size_outside_a_correlations_range_is_quoted_as_it_was_given():
    pitches = [f"--set=outside.flow.{way}_pitch=6 in" for way in ("transverse", "longitudinal")]
    arguments = "run", TEMPLATES / "serrated.toml", "--units", "us", *pitches
    assert "The fin height, 1.7 in," in run(*arguments, "--set", "fin.height=1.7 in").stdout


def test_a_setting_does_not_hide_a_key_that_the_file_gives_twice(tmp_path):
    path = tmp_path / "twice.toml"
    path.write_text(WELDED.read_text().replace("[joint]", '[joint]\nPenetration = "90 %"'))
    refusal = run("run", path, "--set", "outside.temperature=550 degC", status=2).stderr
    assert "joint.penetration: is given twice" in refusal
    assert "18351." in run("run", path, "--set", "joint.penetration=0.01 mm").stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("find", "--vary", "joint.gap", "--target", "joint_efficiency=0.85"),
        ("sweep", "--vary", "joint.gap=0.1 mm", "--csv", "out.csv"),
    ],
)
def test_a_setting_that_is_also_varied_is_not_dropped_in_silence(arguments):
    stderr = run(*arguments, WELDED, "--set", "Joint.Gap=0.2 mm").stderr
    assert "--set joint.gap has no effect" in stderr
