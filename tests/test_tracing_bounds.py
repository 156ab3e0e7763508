"""What is found in a tracing, and the welds that bracket it. The fin is 1 mm thick."""

import math
import random
from dataclasses import replace

import pytest
import shapely

import finjoint
from finjoint import CaseError
from finjoint.case.case import model_of
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.dimensions import Tracing
from finjoint_mesh.geometry.section import section_of
from finjoint_mesh.geometry.shapes.traced import Traced
from finjoint_mesh.geometry.throat import weld_throat
from finjoint_mesh.geometry.tracing_bounds import best_tracings, worst_tracings
from finjoint_mesh.geometry.tracing_faults import (
    covered_voids,
    is_seat_hidden,
    ligaments,
    untraced_root,
)
from helpers import template
from random_cases import draw_joint

MM = 1e-3
ACCURACY = 0.02 * MM
GAP = {"joint.penetration": "50 %", "joint.gap": "0.1 mm"}
LONGITUDINAL = {"fin.kind": "longitudinal", "fin.count": 24}


def box(fill, x0, x1, y0, y1):
    return Tracing(fill, ((x0, y0), (x1, y0), (x1, y1), (x0, y1)))


BEAD = Tracing("weld", ((-0.2, -0.5), (0, -0.9), (0.4, -0.5), (0.4, 0.5), (0, 0.9), (-0.2, 0.5)))
STEADY = (
    BEAD,
    Tracing("gap", ((-0.02, -0.95), (0.02, -0.95), (0.015, 0.1), (-0.015, 0.1))),
    Tracing("gap", ((0.12, 0.3), (0.16, 0.23), (0.24, 0.23), (0.28, 0.3), (0.2, 0.38))),
    Tracing("gas", ((0.42, 0.55), (0.48, 0.4), (0.6, 0.41), (0.72, 0.55))),
)


def with_shapes(case, tracings):
    shapes = [{"fill": fill, "unit": "mm", "points": list(points)} for fill, points in tracings]
    return case.replace({"joint.shapes": shapes or None})


def traced(*tracings, changes=None):
    return with_shapes(template("traced"), tracings).replace(changes or {})


def tube_of(case):
    return model_of(case).shape


def tube(*tracings, changes=None):
    return tube_of(traced(*tracings, changes=changes))


def bounds(case, accuracy=ACCURACY, is_root_doubtful=False):
    """The best case and the worst."""
    shape = tube_of(case)
    pair = best_tracings(shape, accuracy), worst_tracings(shape, accuracy, is_root_doubtful)
    return [with_shapes(case, tracings) for tracings in pair]


def throat(case):
    return weld_throat(tube_of(case)) / MM


def loss(case):
    return finjoint.solve(case).weld_loss


def area(tracings, fill):
    polygons = [shapely.Polygon(tracing.points) for tracing in tracings if tracing.fill == fill]
    return shapely.union_all(polygons)


@pytest.mark.parametrize("case", [template("traced"), traced(*STEADY)])
def test_a_careful_tracing_has_no_faults(case):
    shape = tube_of(case)
    assert ligaments(shape, 3 * ACCURACY) == []
    assert covered_voids(shape, ACCURACY) == []
    assert not is_seat_hidden(shape, ACCURACY)
    assert untraced_root(shape, ACCURACY) == []


@pytest.mark.parametrize(
    ("tracings", "changes", "widths"),
    [
        ([box("gap", 0, 0.05, -0.5, 0.47)], {}, [0.03]),
        ([box("gap", 0, 0.05, -0.5, 0.43)], {}, []),
        ([box("gap", 0, 0.05, -0.48, 0.47)], {}, [0.02, 0.03]),
        ([box("gap", 0, 0.05, -0.5, 0), box("gap", 0, 0.05, 0.04, 0.5)], {}, [0.04]),
        ([box("gap", 0.5, 1.5, 0.2, 0.47)], {}, [0.03]),
        ([box("gas", 1, 1.2, -0.45, 0.6)], {}, [0.05]),
        ([box("gap", 0.02, 0.08, -0.22, 0.1)], GAP, [0.03]),
        ([box("gap", 0.1, 0.15, -0.6, 0.47)], LONGITUDINAL, [0.03]),
        # A narrow bridge is the case's own, and a feather edge carries nothing.
        ([box("gap", 0.5, 0.6, 0, 0.1)], GAP | {"joint.penetration": "3 %"}, []),
        ([Tracing("gas", ((0.5, 0.49), (1, 0.3), (1.5, 0.505)))], {}, []),
    ],
)
def test_ligaments(tracings, changes, widths):
    found = ligaments(tube(*tracings, changes=changes), 0.06 * MM)
    assert [ligament.width / MM for ligament in found] == pytest.approx(widths, abs=1e-5)
    cuts = [ligament.cut for ligament in found]
    assert ligaments(tube(*tracings, *cuts, changes=changes), 0.06 * MM) == []


@pytest.mark.parametrize(
    ("gas", "fault", "piece"),
    [
        (box("gas", 0.3, 0.4, -0.1, 0.1), "seals in gas", shapely.box(0.3, -0.1, 0.4, 0.1)),
        (box("gas", 1, 1.2, -0.6, 0.6), "leaves fin metal afloat", shapely.box(1.2, -0.5, 19, 0.5)),
    ],
)
def test_a_refused_tracing_holds_the_place_as_a_point(gas, fault, piece):
    with pytest.raises(ShapeError, match=rf"{fault} at x = [\d.]+ mm, y = ") as refusal:
        section_of(replace(tube(), extras=(Traced((gas,), snap=0.0),)))
    assert piece.contains(shapely.Point(refusal.value.parts[1]))


def test_a_cut_ligament_leaves_the_crack_that_was_meant():
    short = box("gap", 0, 0.05, -0.5, 0.47)
    [(place, _, cut)] = ligaments(tube(short), 0.06 * MM)
    assert shapely.box(0, 0.47, 0.05, 0.5).intersects(shapely.Point(place))
    through = loss(traced(box("gap", 0, 0.05, -0.5, 0.5)))
    assert loss(traced(short, cut)) == pytest.approx(through, abs=0.01)


@pytest.mark.parametrize(
    ("tracings", "changes", "expected"),
    [
        ([box("gap", 0, 0.01, -0.5, 0), BEAD], {}, [("shape 1 (gap)", "shape 2 (weld)")]),
        ([BEAD, box("gap", 0, 0.01, -0.5, 0)], {}, []),
        ([box("gas", 0.3, 0.9, 0.3, 0.6), BEAD], {}, [("shape 1 (gas)", "shape 2 (weld)")]),
        ([box("gas", 0.38, 0.9, 0.3, 0.6), BEAD], {}, []),
        ([BEAD], GAP, [(None, "shape 1 (weld)")]),
        ([box("weld", -0.1, 0.3, -0.26, 0.26)], GAP, []),
    ],
)
def test_covered_voids(tracings, changes, expected):
    found = covered_voids(tube(*tracings, changes=changes), ACCURACY)
    assert [(void.name, void.cover) for void in found] == expected
    assert all(area(tracings, "weld").contains(shapely.Point(void.place)) for void in found)


@pytest.mark.parametrize("kind", [{}, LONGITUDINAL])
@pytest.mark.parametrize(
    ("bead", "changes", "expected"),
    [
        (BEAD, {}, False),
        (BEAD, GAP, True),
        (BEAD, GAP | {"joint.penetration": "100 %"}, True),
        (BEAD, GAP | {"joint.gap": "0 mm", "joint.contact_resistance": "1e-4 m2K/W"}, True),
        (box("weld", -0.1, 0.3, 0.49, 0.9), GAP, False),
        (box("weld", -0.1, 0.3, 0.45, 0.9), GAP, True),
        (box("weld", 0.05, 0.3, -0.5, 0.5), GAP, False),
    ],
)
def test_a_hidden_seat(kind, bead, changes, expected):
    assert is_seat_hidden(tube(bead, changes=changes | kind), ACCURACY) == expected


@pytest.mark.parametrize(
    ("tracings", "changes", "expected"),
    [
        ([box("weld", -0.1, 0.4, 0.1, 0.9)], {}, [-0.5, 0.1]),
        ([box("weld", -0.1, 0.4, -0.2, 0.1)], {}, [-0.5, -0.2, 0.1, 0.5]),
        ([box("weld", -0.1, 0.4, 0.1, 0.9), box("gap", 0, 0.05, -0.5, 0.07)], {}, []),
        ([box("weld", -0.1, 0.4, 0.1, 0.9)], GAP, []),
        ([box("weld", -0.1, 0.4, 0.1, 0.9)], {"joint.contact_resistance": "1e-4 m2K/W"}, []),
        ([box("gap", 0, 0.05, -0.5, 0)], {}, []),
    ],
)
def test_an_untraced_root(tracings, changes, expected):
    spans = untraced_root(tube(*tracings, changes=changes), ACCURACY)
    assert [end / MM for span in spans for end in span] == pytest.approx(expected)


def test_a_pore_and_a_crack_change_by_the_accuracy():
    pore, crack = box("gap", 0.3, 0.5, -0.1, 0.1), box("gap", 0, 0.1, -0.5, 0.2)
    assert list(map(throat, bounds(traced(pore)))) == pytest.approx([0.84, 0.76], abs=1e-4)
    assert list(map(throat, bounds(traced(crack)))) == pytest.approx([0.32, 0.28], abs=1e-4)


def test_a_bead_changes_on_its_free_surface_only():
    bead = Tracing("weld", ((0, 0.5), (0, 1.1), (0.6, 0.5)))
    # Snapping would move the ends of the new surface by a micrometre or two.
    case = traced(bead, changes=GAP | {"joint.penetration": "0 %", "joint.snap": "0 mm"})
    expected = [0.5 / math.sqrt(2) + change for change in (0.02, -0.02)]
    assert list(map(throat, bounds(case))) == pytest.approx(expected, abs=1e-4)


def test_the_worst_lays_voids_over_beads_and_cuts_ligaments():
    assert throat(bounds(traced(box("gap", 0, 0.05, -0.9, 0.9), BEAD))[1]) == 0
    assert throat(bounds(traced(box("gap", 0, 0.05, -0.5, 0.45)))[1]) == 0


@pytest.mark.parametrize("kind", [{}, LONGITUDINAL])
def test_a_doubtful_root_is_cracked(kind):
    case = traced(box("weld", -0.1, 0.4, 0.1, 0.5), changes=kind)
    assert throat(bounds(case)[1]) == 1
    assert throat(bounds(case, is_root_doubtful=True)[1]) == pytest.approx(0.38, abs=1e-3)


@pytest.mark.parametrize("opening", [0.002, 0.02, 0.042, 0.1])
@pytest.mark.parametrize("beads", [(), (BEAD,)])
def test_an_unwelded_fin_stays_unwelded_at_best(opening, beads):
    reach = 0.9 if beads else 0.5
    best, _ = bounds(traced(*beads, box("gap", 0, opening, -reach, reach)))
    assert throat(best) == 0
    left = area(tube_of(best).tracings, "gap") & shapely.LineString([(-1, 0), (1, 0)])
    assert 0.09 * opening < left.length < opening


def test_a_thin_crack_is_pulled_back_at_its_closed_end():
    best, _ = bounds(traced(box("gap", 0, 0.01, -0.5, 0.2)))
    assert throat(best) == pytest.approx(0.32, abs=0.005)


def test_an_undercut_stays_open_to_the_gas():
    best, _ = bounds(traced(box("gas", 1, 1.4, 0.3, 0.6), changes={"fin.tip_thickness": "0.7 mm"}))
    assert [tracing.fill for tracing in tube_of(best).tracings] == ["gas"]


def test_nothing_is_left_of_a_tiny_pore():
    assert best_tracings(tube(box("gap", 0.3, 0.33, 0, 0.03)), ACCURACY) == ()


def test_the_limits_of_a_case_are_kept():
    def pore(x, y):
        turns = (2 * math.pi * step / 40 for step in range(40))
        return Tracing(
            "gap", tuple((x + 0.04 * math.cos(a), y + 0.04 * math.sin(a)) for a in turns)
        )

    pores = [pore(0.3 * row, y) for row in range(1, 26) for y in (-0.42, 0.42)]
    for case in bounds(traced(*pores)):
        assert len(tube_of(case).tracings) == 50


def within_accuracy(rng):
    def move():
        distance, angle = 0.02 * math.sqrt(rng.random()), rng.uniform(0, 2 * math.pi)
        return distance * math.cos(angle), distance * math.sin(angle)

    return move


def normal_and_shifted(rng):
    """The error's root mean square is the accuracy, and the shift's is half of that."""
    each = 0.02 / math.sqrt(2)
    x, y = rng.gauss(0, each / 2), rng.gauss(0, each / 2)
    return lambda: (rng.gauss(x, each), rng.gauss(y, each))


def shaky(seed, errors):
    rng = random.Random(seed)
    while True:
        move = errors(rng)
        tracings = [
            Tracing(fill, [tuple(map(sum, zip(point, move(), strict=True))) for point in points])
            for fill, points in STEADY
        ]
        try:
            return traced(*tracings)
        except CaseError:
            continue  # A thin crack's outline may cross itself.


@pytest.mark.parametrize("errors", [within_accuracy, normal_and_shifted])
def test_shaky_tracings_bracket_the_steady_weld(errors):
    steady, brackets = traced(*STEADY), [bounds(shaky(seed, errors)) for seed in range(10)]
    true_loss, true_throat = loss(steady), throat(steady)
    assert sum(loss(best) <= true_loss <= loss(worst) for best, worst in brackets) >= 9
    assert sum(throat(best) >= true_throat >= throat(worst) for best, worst in brackets) >= 9


@pytest.mark.parametrize("seed", range(12))
def test_random_tracings_have_valid_bounds_in_order(seed):
    case = draw_joint(seed, traced=True)
    best, worst = bounds(case, 0.02 * case.value("fin.thickness"), is_root_doubtful=True)
    assert throat(best) + 1e-5 >= throat(case) >= throat(worst) - 1e-5


def test_a_tracing_has_less_loss_than_its_worst_and_more_than_its_best():
    best, worst = bounds(template("traced"))
    assert loss(best) < loss(template("traced")) < loss(worst)
