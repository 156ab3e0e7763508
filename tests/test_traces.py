"""Traced shapes: from drawings and tables, roughly drawn, and badly drawn."""

import json
import math
from pathlib import Path

import ezdxf
import pytest
import shapely

import finjoint
from finjoint import CaseError
from finjoint.case.case import contents_of
from helpers import DATA, read_rows, reference, run, solve

approx = pytest.approx
SHAPES = reference("traced").to_dict()["joint"]["shapes"]
BEAD = [[0, 0.5], [0, 1.2], [0.6, 0.5]]


def shape(fill, points):
    return {"fill": fill, "unit": "mm", "points": points}


def read(name):
    return reference("sound").replace({"joint.trace": name}).to_dict()["joint"]["shapes"]


def assert_same_shapes(found, expected, within=1e-6):
    assert [own["fill"] for own in found] == [own["fill"] for own in expected]
    for first, second in zip(found, expected, strict=True):
        rings = (shapely.LinearRing(own["points"]) for own in (first, second))
        assert shapely.hausdorff_distance(*rings) < within


def svg(body):
    """A photograph's page: 200 units to the millimetre, with the fin pointing up it."""
    Path("joint.svg").write_text(f"""<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="297mm" viewBox="0 0 2100 2970"
  xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape">
<image href="photograph.png" width="2100" height="2970"/>
<g transform="translate(30 40)"><path inkscape:label="scale 500 µm" d="m 10,10 60,80"/></g>
<line id="axis" x1="1000" y1="2000" x2="1000" y2="900"/>
<path d="M 0,0 5,5 0,9 z" id="path12"/>
{body}</svg>""")
    return "joint.svg"


def test_an_svg_with_layers_and_transforms():
    def points(own):
        return " ".join(f"{-100 * y},{-100 * x}" for x, y in own["points"])

    body = f"""<g transform="translate(1000,2000)"><g transform="scale(2)">
<g inkscape:label="Weld bead"><path d="M {points(SHAPES[0])} Z"/></g>
<polygon id="gap-1" points="{points(SHAPES[1])}"/>
<path inkscape:label="gap" transform="rotate(90) rotate(-90)" d="M {points(SHAPES[2])} z"/>
<path id="gap-old" style="display:none" d="M 0,0 9,9 0,9 z"/>
<polyline id="gas" points="{points(SHAPES[3])}"/></g></g>"""
    assert_same_shapes(read(svg(body)), SHAPES)


@pytest.mark.parametrize(
    "element",
    [
        '<circle id="gap" cx="1000" cy="1900" r="40"/>',
        '<path id="gap" d="M 960,1900 a 40,40 0 1 0 80,0 a 40,40 0 1 0 -80,0"/>',
        '<ellipse id="gap" rx="20" ry="40" transform="matrix(2,0,0,1,1000,1900)"/>',
        '<path id="gap" d="m 960,1900 c 0,22.09 17.91,40 40,40 s 40,-17.91 40,-40 '
        '-17.91,-40 -40,-40 -40,17.91 -40,40 z"/>',
    ],
)
def test_curves_in_an_svg_are_followed_within_a_micrometre(element):
    circle = shapely.Point(0.5, 0).buffer(0.2, quad_segs=200).exterior.coords
    assert_same_shapes(read(svg(element)), [shape("gap", circle)], within=1e-3)


def test_a_dxf_in_inches_with_an_arc():
    drawing = ezdxf.new(units=1)
    for own in SHAPES:
        points = [(x / 25.4, y / 25.4) for x, y in own["points"]]
        drawing.modelspace().add_lwpolyline(
            points, close=True, dxfattribs={"layer": own["fill"].upper()}
        )
    drawing.modelspace().add_circle((3 / 25.4, 0), 0.2 / 25.4, dxfattribs={"layer": "gap"})
    drawing.modelspace().add_line((0, 0), (1, 1))
    drawing.saveas("joint.dxf")
    circle = shapely.Point(3, 0).buffer(0.2, quad_segs=200).exterior.coords
    assert_same_shapes(read("joint.dxf"), [*SHAPES, shape("gap", circle)], within=1e-3)
    drawing.units = 0
    drawing.saveas("joint.dxf")
    with pytest.raises(CaseError, match="does not say its unit"):
        read("joint.dxf")


def test_a_case_finds_its_table_of_points_and_its_result_opens_without_it():
    Path("job").mkdir()
    rows = [
        f"{number};{own['fill']};{1e3 * x:g};{y}".replace(".", ",")
        for number, own in enumerate(SHAPES)
        for x, y in own["points"]
    ]
    Path("job/joint.csv").write_text("\n".join(["Shape;Fill;x [µm];y [mm]", *rows]))
    text = (DATA / "reference" / "traced.toml").read_text().partition("[[joint.shapes]]")[0]
    Path("job/case.toml").write_text(text + 'trace = "joint.csv"')
    Path("job/sections.csv").write_text("joint.trace\njoint.csv\n")
    run("sweep", "job/case.toml", "--table", "job/sections.csv", "--csv", "out.csv")
    assert float(read_rows("out.csv")[0]["heat_rate_W_per_m"]) == approx(19954.7545, rel=1e-4)
    assert "no formula" in run("run", "job/case.toml", "--out", "out").stdout
    Path("job/joint.csv").unlink()
    saved = finjoint.load_result("out/result.json")
    assert saved.case == reference("traced")
    assert saved.fused_share == approx(0.4)
    assert saved.equivalent_joint_resistance_m2K_per_W > 0
    assert json.loads(Path("out/result.json").read_text())["analytic"]["heat_rate_W_per_m"] is None


def test_tracing_the_papers_joint_gives_its_answer(sound):
    voids = [
        shape("gap", [[0, y], [0.01, y], [0.01, 0.005 * s], [0, 0.005 * s]])
        for s, y in ((1, 0.5), (-1, -0.5))
    ]
    result = solve(sound, joint={"shapes": voids, "gap_conductivity": "0.025 W/mK"})
    assert result.heat_rate_W_per_m == approx(18351.0536, rel=1e-4)
    assert result.fused_share == approx(0.01)


def test_near_misses_snap_but_a_thin_crack_stays_open(sound):
    # The crack is 4 µm wide, 2 µm off the tube, and stops 3 µm short of each face.
    crack = shape("gap", [[0.002, -0.497], [0.006, -0.497], [0.006, 0.497], [0.002, 0.497]])
    case = sound.replace({"joint": {"shapes": [crack], "gap_conductivity": "0.01 W/mK"}})
    # That is the resistance of NGSolve's 10 µm of air.
    assert solve(case).heat_rate_W_per_m == approx(11860.6012, rel=1e-3)
    assert solve(case, joint__snap=0).heat_rate_W_per_m > 17_000
    rough = [[0.003, 0.503], [0.002, 1.2], [0.6, 0.502]]
    exact = solve(sound, joint__shapes=[shape("weld", BEAD)]).heat_rate_W_per_m
    assert solve(sound, joint__shapes=[shape("weld", rough)]).heat_rate_W_per_m == approx(exact)


@pytest.mark.parametrize(
    ("shapes", "message"),
    [
        (
            [shape("weld", BEAD), shape("gap", [[0, 0], [1, 1], [1, 0], [0, 1]])],
            r"shape 2 \(gap\) crosses itself at x = 0.5 mm, y = 0.5 mm",
        ),
        (
            [shape("gas", [[1, 0], [1.2, 0.1], [1.2, -0.1]])],
            r"shape 1 \(gas\) seals in gas at x = 1.1",
        ),
        (
            [shape("gas", [[1, -1], [2, -1], [2, 1], [1, 1]])],
            r"shape 1 \(gas\) leaves fin metal afloat",
        ),
        (
            [shape("weld", [[1, 1], [2, 1], [2, 2]])],
            r"shape 1 \(weld\) leaves a piece afloat at x = 1",
        ),
        ([shape("weld", [[0, 0], [0, 6.3], [1, 6.3]])], "plugs the passage"),
        ([shape("gap", [[0, 0], [-5, 0], [-5, 1]])], "reaches the bore at x = -5 mm"),
        ([shape("gap", [[0, 0], [1, 0], [2, 0]])], "no area"),
        ([shape("gap", [[0, 0], [1, "a"], [2, 0]])], "point 2 must be two plain numbers"),
        ([shape("slag", BEAD)], "shape 1: its fill must be one of weld, gap, gas"),
        ([{"fill": "gap", "points": BEAD}], "must have a fill, a unit and points"),
        (
            [shape("gap", [[math.cos(n), math.sin(n)] for n in range(1500)])] * 2,
            "the limit is 2000",
        ),
    ],
    ids=range(11),
)
def test_a_bad_shape_is_named_with_its_place(sound, shapes, message):
    with pytest.raises(CaseError, match=message):
        sound.replace({"joint.shapes": shapes})


def test_a_shape_that_changes_nothing_is_told_and_skips_are_refused(sound):
    in_the_open = shape("gas", [[1, 1], [2, 1], [2, 2]])
    assert (
        "shape 1 (gas) changes nothing"
        in contents_of(sound.replace({"joint.shapes": [in_the_open]})).warnings[0]
    )
    with pytest.raises(CaseError, match="what the skips look like"):
        reference("traced").replace({"joint.coverage": "80 %"})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("scale 500 µm", "ruler", "one line named for its true length"),
        ("scale 500 µm", "scale 500", "has no unit"),
        ('id="axis"', "", 'one line named "axis"'),
        ('id="gap"', "", "no shape that is named"),
        ("<svg ", '<!DOCTYPE svg [<!ENTITY notes SYSTEM "notes.txt">]><svg ', "defines entities"),
        ("<circle", '<use href="other.svg#a" id="weld"/><circle', "is a clone"),
        ("</svg>", "", "not a valid SVG"),
    ],
)
def test_a_bad_drawing_is_explained(old, new, message):
    path = Path(svg('<circle id="gap" cx="1000" cy="1900" r="40"/>'))
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(CaseError, match=message):
        read("joint.svg")


def test_a_drawing_opens_no_other_file(monkeypatch):
    Path("photograph.png").write_text("not to be read")
    name, opened, real_open = svg('<circle id="gap" cx="1000" cy="1900" r="40"/>'), [], open
    read(name)  # loads the libraries
    for place in ("builtins.open", "io.open"):
        monkeypatch.setattr(
            place,
            lambda file, *more, **named: (
                opened.append(str(file)) or real_open(file, *more, **named)
            ),
        )
    reference("sound").replace({"joint.trace": name})
    assert [Path(file).name for file in opened] == ["sound.toml", name]
