"""Each object of a drawing is used, or listed with the reason, or named in a refusal."""

import random
import re
from contextlib import suppress
from pathlib import Path

import ezdxf
import ezdxf.xclip
import pytest
import shapely

from finjoint import CaseError
from finjoint.case.drawings import read_trace
from helpers import solve

WELD = [(0, -0.9), (0, 0.9), (0.5, 0.5), (0.5, -0.5)]
VOID = [(0, -0.9), (0, 0.35), (0.1, 0.35), (0.1, -0.9)]
BEAD = '<path id="weld" d="m 50,109 v -18 l 5,4 v 10 z"/>'
BOX = 'x="50" y="96.5" width="1" height="12.5"'
GAP = f'<rect id="gap" class="a b" {BOX}/>'


def svg(body, bead=BEAD):
    """A page with 10 units to the millimetre."""
    Path("joint.svg").write_text(f"""<svg xmlns="http://www.w3.org/2000/svg"
xmlns:i="http://www.inkscape.org/namespaces/inkscape"><g i:label="Layer 1" i:groupmode="layer">
<path i:label="scale 1 mm" d="m 10,10 h 10"/><path id="axis" d="m 50,100 h 30"/>
{bead}{body}</g></svg>""")
    return Path("joint.svg")


def dxf(draw):
    drawing = ezdxf.new(units=4)
    outline(drawing.modelspace(), WELD, "weld")
    draw(drawing, drawing.modelspace())
    drawing.saveas("joint.dxf")
    return Path("joint.dxf")


def outline(space, points, layer, **more):
    return space.add_lwpolyline(points, close=True, dxfattribs={"layer": layer, **more})


def hatch(space, layer, *rings):
    entity = space.add_hatch(dxfattribs={"layer": layer})
    for ring in rings:
        entity.paths.add_polyline_path(ring)


def outcome(path):
    """The fills, and whether each omission may hide a defect."""
    shapes, omitted = read_trace(path)
    return " ".join(own["fill"] for own in shapes), [own.may_hide_a_defect for own in omitted]


def assert_has_the_void(path):
    shapes, omitted = read_trace(path)
    assert [own["fill"] for own in shapes] == ["weld", "gap"]
    assert (shapely.Polygon(shapes[1]["points"]) ^ shapely.Polygon(VOID)).area < 1e-9
    assert not any(own.may_hide_a_defect for own in omitted)


def test_a_root_gap_and_a_hatch_leave_the_same_share_fused(sound):
    for path in svg(f'<rect i:label="root gap" {BOX}/>'), dxf(lambda _, s: hatch(s, "gap", VOID)):
        assert solve(sound, joint__trace=str(path)).fused_share == pytest.approx(0.15)


NAMES = {
    "gap": "root gap, weld gap, weld pore, weld root crack, lack of fusion, gas pore, Gap1, pore, "
    "RootGap, crack in weld, weld_porosity_2, no fusion, gap between weld and tube",
    "gas": "undercut, weld undercut, gas 2",
    "weld": "weld_2, Weld bead, fillet weld, weld no. 2, weld of the second shift, left bead, 2",
}


@pytest.mark.parametrize(
    ("name", "fill"), [(name, fill) for fill, names in NAMES.items() for name in names.split(", ")]
)
def test_a_name_in_a_weld_group_gives_its_fill(name, fill):
    body = f'<g id="weld"><rect i:label="{name}" {BOX}/></g>'
    assert outcome(svg(body, bead="")) == (fill, [])


@pytest.mark.parametrize(
    "name",
    ["no weld", "unwelded", "weld slag", "weld over gap", "gas gap", "gas weld", "crack free"],
)
def test_a_name_that_could_mean_two_fills_is_refused(name):
    with pytest.raises(CaseError, match=f'"{name}" could mean more than one fill'):
        read_trace(svg(f'<rect i:label="{name}" {BOX}/>'))
    assert_has_the_void(svg(f'<g i:label="{name}">{GAP}</g>'))


@pytest.mark.parametrize(
    "body",
    [
        f'<rect i:label="gap" id="weld-3" {BOX}/>',
        f'<rect i:label="left" id="gap" {BOX}/>',
        f'<g id="weld"><rect data-name="pore" {BOX}/></g>',
        f'<g id="weld"><rect id="rect7" {BOX}><title>crack</title></rect></g>',
        f'<g id="gap"><rect i:label="seen at 50x" {BOX}/></g>',
        f'<g visibility="hidden"><rect id="gap" visibility="visible" {BOX}/></g>',
        f"<style>#gap {{display:inline}} .a {{display:none}} #other .b {{opacity:0}}</style>{GAP}",
        f"<style>g > rect {{opacity:.5; fill:red}}</style>{GAP}",
        f'<switch><foreignObject requiredExtensions="a"/><g>{GAP}</g>{BEAD}</switch>',
        f'<clipPath id="C"><rect width="200" height="200"/></clipPath>'
        f'<g clip-path="url(#C)">{GAP}</g>',
    ],
)
def test_a_void_in_an_svg_is_found(body):
    assert_has_the_void(svg(body))


@pytest.mark.parametrize(
    "body",
    [
        f"<rect {BOX}/>",
        f'<rect id="weldline" {BOX}/>',
        f'<rect id="weld" i:label="slag" {BOX}/>',
        f'<rect id="gap" i:label="old outline" {BOX}/>',
        '<g id="weld"><circle i:label="Riss" cx="70" cy="100" r="1"/></g>',
        '<g id="weld"><circle i:label="气孔" cx="70" cy="100" r="1"/></g>',
        f'<g id="weld"><rect id="rect4" {BOX}/></g>',
        f'<rect id="weld blemish" {BOX}/>',
        '<line x1="50" y1="100" x2="52" y2="101"/>',
        '<use href="#weld" x="3"/>',
        f"<svg><rect {BOX}/></svg>",
        '<path d=""/>',
    ],
)
def test_a_visible_object_that_is_skipped_may_hide_a_defect(body):
    assert outcome(svg(body)) == ("weld", [True])


def test_an_omission_says_where_the_object_is_and_how_to_mend_it():
    (omission,) = read_trace(svg('<path id="path12" d="m 50,99 h 2 v 4 z"/>'))[1]
    assert omission.what == 'the path "path12" on the layer "Layer 1" near x = 0.1 mm, y = -0.1 mm'
    assert "name it weld, gap or gas, or hide it" in omission.why
    with pytest.raises(CaseError, match=r'no shape that is named.*"path12"'):
        read_trace(svg('<path id="path12" d="m 50,99 h 2 v 4 z"/>', bead=""))


def test_metal_over_a_void_is_a_bridge():
    body = f'{GAP}<g id="weld"><rect x="50" y="99" width="1" height="1"/></g>'
    assert outcome(svg(body)) == ("weld gap weld", [])


@pytest.mark.parametrize(
    "body",
    [
        *(
            f"{GAP}<style>/* {{ */ {rule}</style>"
            for rule in (
                ".b {display:none}",
                "circle, #gap {visibility: hidden}",
                "rect {opacity:0.0}",
                "svg g rect.a.b {DISPLAY: None}",
                ".a {display:none !important} #gap {display:inline}",
            )
        ),
        f'<g style="opacity:0">{GAP}</g>',
        f'<g visibility="hidden">{GAP}</g>',
        f"<defs>{GAP}</defs>",
        f"<symbol>{GAP}</symbol>",
        f'<rect id="note on the gap" {BOX}/>',
        '<g id="Notes"><path id="pore arrow" d="m 50,100 h 9"/></g>',
        '<text id="gap">gap</text>',
        '<image href="photograph.png"/>',
        '<g id="gap"/>',
        '<rect x="900" y="900" width="9" height="9"/>',
    ],
)
def test_what_cannot_be_part_of_the_joint_is_only_listed(body):
    assert outcome(svg(body)) == ("weld", [False])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<use id="gap" href="#weld"/>', "is a clone"),
        (f"<svg>{GAP}</svg>", "nested drawing"),
        (f'<switch><g systemLanguage="de">{GAP}</g></switch>', "some viewers"),
        (f'<g mask="url(#m)">{GAP}</g>', "is masked"),
        (
            f'<clipPath id="c"><rect width="99" height="99"/></clipPath>'
            f'<g style="clip-path:url(#c)">{GAP}</g>',
            "is clipped",
        ),
        (f'<g style="transform:translate(1px)">{GAP}</g>', "placed by CSS"),
        (f'<g transform="rotate(9)" transform-origin="center">{GAP}</g>', "placed by CSS"),
        *(
            (f'<g transform="{transform}">{GAP}</g>', "cannot be read")
            for transform in ("spin(3)", "matrix(1,0)", "translate(5%)", "scale(NaN)", "scale(2")
        ),
        (f'<g transform="scale(0)">{GAP}</g>', "no area"),
        ('<line id="gap" x1="50" y1="99" x2="51" y2="101"/>', "no area"),
        ('<path id="gap" fill="none" d="m 50,96 1,3 -1,3"/>', "open line"),
        ('<path id="gap" d="M 50,96 h 4 v 4 h -4 z m 1,1 h 1 v 1 z"/>', "has a hole"),
        ('<path id="gap" d=""/>', 'no "d"'),
        ('<path id="gap" d="M 50,96 h 4 v 4 NaN h -4 z"/>', "damaged"),
        ('<path id="gap" d="M 50,96 h 1e999 v 4 z"/>', "finite"),
        ('<polygon id="gap" points="50,96 51,96 51,99 50"/>', "not pairs"),
        ('<rect id="gap" height="3"/>', 'no "width"'),
        ('<rect id="gap" width="5%" height="3"/>', "plain number"),
        ('<circle id="gap" r="-1"/>', "no area"),
        ('<square id="gap"/>', "not a kind of shape"),
    ],
)
def test_a_void_that_cannot_be_read_is_refused_by_name(body, message):
    with pytest.raises(CaseError, match=f'"gap" on the layer "Layer 1".*{message}'):
        read_trace(svg(body))


def test_a_style_rule_that_cannot_be_followed_is_refused():
    with pytest.raises(CaseError, match=r"@media print \.a"):
        read_trace(svg(f"<style>@media print {{ .a {{display:none}} }}</style>{GAP}"))


def test_each_subpath_is_a_shape():
    body = '<path id="gap" d="M 50,96 h 1 v 1 z m 0,3 h 1 v 1 z"/>'
    assert outcome(svg(body)) == ("weld gap gap", [])


def test_the_list_stays_short():
    lines = '<path d="m 50,99 h 2"/>' * 1500
    (omission,) = read_trace(svg(lines))[1]
    assert "and 1499 more there" in omission.what
    groups = "".join(f'<g id="g{n}"><text/></g>' for n in range(500))
    flags = outcome(svg(groups + lines))[1]
    assert flags[0] and len(flags) < 50


def nested_blocks(drawing, space):
    outline(drawing.blocks.new("inner"), [(y / 2, -x / 4) for x, y in VOID], "0")
    drawing.blocks.new("outer", base_point=(3, 0)).add_blockref(
        "inner", (3, 0), {"rotation": 90, "xscale": 2}
    )
    space.add_blockref("outer", (0, 0), {"layer": "gap", "xscale": 4})


def block(name, layer, on, change=lambda _: None):
    def draw(drawing, space):
        outline(drawing.blocks.new(name), VOID, layer)
        space.add_blockref(name, (0, 0), {"layer": on})
        change(drawing.layers.add(on))

    return draw


def reordered(_, space):
    first, second = outline(space, VOID, "gap"), space[0]
    space.unlink_entity(second)
    space.add_entity(second)
    space.set_redraw_order({second.dxf.handle: "1", first.dxf.handle: "2"})


def shaded(_, space):
    outline(space, VOID, "gap")
    hatch(space, "gap", VOID)
    hatch(space, "weld", WELD)
    hatch(space, "shading", WELD)


@pytest.mark.parametrize(
    "draw",
    [
        lambda _, space: hatch(space, "gap", VOID),
        lambda _, space: outline(space, VOID, "Weld-Pores"),
        lambda _, space: outline(space, [(-x, y) for x, y in VOID], "gap", extrusion=(0, 0, -1)),
        lambda _, space: space.add_solid([VOID[n] for n in (0, 1, 3, 2)], {"layer": "gap"}),
        nested_blocks,
        block("detail", "gap", "parts"),
        block("detail", "gap", "parts", lambda layer: layer.off()),
        block("pore", "0", "weld"),
        reordered,
        shaded,
    ],
)
def test_a_void_in_a_dxf_is_found(draw):
    assert_has_the_void(dxf(draw))


@pytest.mark.parametrize(
    ("draw", "may_hide_a_defect"),
    [
        (lambda _, space: outline(space, VOID, "0"), True),
        (lambda _, space: outline(space, VOID, "weld"), True),
        (lambda _, space: hatch(space, "weld", VOID), True),
        (lambda _, space: hatch(space, "shading", VOID), True),
        (lambda _, space: space.add_line((0, 0), (0, 1)), True),
        (lambda _, space: space.add_spline(), True),
        (block("slag", "0", "weld"), True),
        (lambda _, space: outline(space, VOID, "notes"), False),
        (lambda _, space: outline(space, VOID, "gap", invisible=1), False),
        (lambda own, space: (outline(space, VOID, "gap"), own.layers.add("GAP").off()), False),
        (lambda own, space: (outline(space, VOID, "gap"), own.layers.add("gap").freeze()), False),
        (block("detail", "gap", "parts", lambda layer: layer.freeze()), False),
        (block("detail", "0", "gap", lambda layer: layer.off()), False),
        (lambda _, space: space.add_text("gap", dxfattribs={"layer": "gap"}), False),
        (lambda own, _: outline(own.paperspace(), VOID, "frame"), False),
    ],
)
def test_what_is_skipped_in_a_dxf_is_listed(draw, may_hide_a_defect):
    assert outcome(dxf(draw)) == ("weld", [may_hide_a_defect])


def clipped(drawing, space):
    block("detail", "0", "gap")(drawing, space)
    ezdxf.xclip.XClip(space[-1]).set_block_clipping_path([(0, 0), (1, 1)])


def circular(drawing, space):
    drawing.blocks.new("loop").add_blockref("loop", (0, 0))
    space.add_blockref("loop", (0, 0), {"layer": "gap"})


ON_GAP = {"layer": "gap"}


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda _, space: space.add_line((0, 0), (0, 1), ON_GAP), "is loose"),
        (lambda _, space: space.add_lwpolyline(VOID, dxfattribs=ON_GAP), "is not closed"),
        (lambda _, space: outline(space, VOID[:2], "gap"), "no area"),
        (lambda _, space: outline(space, [*VOID, (float("nan"), 0)], "gap"), "finite"),
        (lambda _, space: hatch(space, "gap"), "is empty"),
        (lambda _, space: hatch(space, "gap", WELD, VOID), "has a hole"),
        (lambda _, space: space.add_spline(dxfattribs=ON_GAP), "cannot be read"),
        (lambda _, space: space.add_blockref("lost", (0, 0), ON_GAP), "cannot be read"),
        (lambda own, _: outline(own.paperspace(), VOID, "gap"), "not in model space"),
        (clipped, "is clipped"),
        (circular, "inside itself"),
    ],
)
def test_a_void_in_a_dxf_that_cannot_be_read_is_refused_by_name(draw, message):
    with pytest.raises(CaseError, match=rf'#\w+ .*on the layer "gap".*{message}'):
        read_trace(dxf(draw))


@pytest.mark.parametrize("kind", ["REGION", "NOVELTY"])
def test_an_entity_without_a_readable_outline_is_refused(kind):
    path = dxf(lambda _, space: space.add_point((0, 0), ON_GAP))
    path.write_text(path.read_text().replace("\nPOINT\n", f"\n{kind}\n"))
    with pytest.raises(CaseError, match=f'{kind} .* "gap" has no outline'):
        read_trace(path)


JUNK = ["", "0", "-1", "nan", "1e999", "1e300", "1e-300", "5%", "2mm", "z", "(", "99999999", "gap"]


def mutations(path, pattern, count, start=""):
    text, chance = path.read_text(), random.Random(0)
    words = list(re.compile(pattern).finditer(text, text.index(start)))
    for word in chance.choices(words, k=count):
        path.write_text(text[: word.start()] + chance.choice(JUNK) + text[word.end() :])
        yield path


def rich_svg():
    return svg(f"""<style>g .c {{opacity:0.5}}</style><clipPath id="c"><circle r="900"/></clipPath>
<g id="pores" transform="matrix(1,0,0,1,0,0) rotate(2,50,100)" clip-path="url(#c)">{GAP}
<ellipse cx="52" cy="99" rx="1" ry="0.5"/><polygon points="52,101 53,101 53,102"/>
<path d="m 53,97 a 1,1 0 1 0 1,0 c 0,-1 -1,-1 -1,0 z"/></g><line x1="1" x2="4"/>""")


def rich_dxf():
    def draw(drawing, space):
        nested_blocks(drawing, space)
        shaded(drawing, space)
        space.add_spline([*VOID, VOID[0]], dxfattribs=ON_GAP)
        space.add_ellipse((0.3, 0), (0.1, 0), 0.5, dxfattribs=ON_GAP)
        space.add_hatch(dxfattribs=ON_GAP).paths.add_edge_path().add_arc((0.3, 0.3), 0.05)

    return dxf(draw)


@pytest.mark.filterwarnings("error")
def test_a_damaged_drawing_is_read_or_explained():
    for damaged in (
        mutations(rich_svg(), r'[\w.-]+| \w+="[^"]*"', 300),
        mutations(rich_dxf(), r"\S+", 60, "BLOCKS"),
    ):
        for path in damaged:
            with suppress(CaseError):
                read_trace(path)


@pytest.mark.parametrize("key", ["fill", "unit", "points", "Fill", 3])
def test_a_malformed_table_of_a_shape_is_explained(sound, key):
    odd = [None, True, 10**5000, float("nan"), "", "mm^999", b"1", {"x": 1}, [], [[]], 1j]
    for value in [*odd, *([[0, 0], [1, 0], [own, 1]] for own in odd), [[1.7e308] * 2] * 3, "weld"]:
        shape = {"fill": "gap", "unit": "mm", "points": VOID, key: value}
        if (key, value) != ("fill", "weld"):
            with pytest.raises(CaseError, match="shape 1: "):
                sound.replace({"joint.shapes": [shape]})
