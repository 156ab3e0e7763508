"""The API with NumPy's numbers, pint's quantities, and arguments of the wrong type."""

import math

import numpy as np
import pint
import pytest

import finjoint
from finjoint import CaseError, analytic

approx = pytest.approx
Q = pint.UnitRegistry().Quantity
TUBE = {"length_m": 2, "outside_capacity_W_per_K": 100, "inside_capacity_W_per_K": math.inf}
FIN = {"height": 0.019, "thickness": 0.001, "conductivity": 52, "film": 75}


def test_a_case_takes_quantities_and_numpy_numbers(welded):
    changes = {
        "joint.gap": Q(10, "um"),
        "joint.penetration": Q(1, "percent"),
        "inside.temperature": Q(482, "degF"),
        "fin.conductivity": Q(0.52, "W/cm/K"),
        "outside.film_coefficient": Q(np.float32(75), "W/m**2/delta_degC"),
        "outside.emissivity": np.array(0.0),
        "joint.skips": np.int8(1),
    }
    result = finjoint.solve(welded.replace(changes))
    assert result.heat_rate_W_per_m == approx(18351.0536, rel=1e-4)
    with pytest.raises(CaseError, match=r"joint\.gap.*cannot be converted"):
        welded.replace({"joint.gap": Q(1, "kg")})


def test_studies_take_them_too(welded):
    rows = finjoint.sweep(welded, {"joint.gap": Q(np.array([10, 20]), "um")}, jobs=np.int64(1))
    assert [row["joint.gap_SI"] for row in rows] == [1e-5, 2e-5]
    found = finjoint.find(
        welded, "fin.height", "heat_rate_W_per_m", Q(18.3510536, "kW/m"), Q([15, 25], "mm")
    )
    assert found.value == approx(0.019, rel=1e-3)
    given = TUBE | {"length_m": Q(200, "cm"), "outside_capacity_W_per_K": Q(0.1, "kW/K")}
    assert finjoint.march(welded, **given, steps=np.int64(1)).duty_W == approx(
        100 * 300 * (1 - math.exp(-2 * 18351.0536 / 300 / 100)), rel=1e-4
    )
    fin = analytic.straight_fin(**FIN | {"height": Q(19, "mm"), "film": np.float32(75)})
    assert fin.conductance == approx(analytic.straight_fin(**FIN).conductance)


@pytest.mark.parametrize(
    "call",
    [
        lambda case: finjoint.solve("case.toml"),
        lambda case: finjoint.load_case(3),
        lambda case: finjoint.load_result(None),
        lambda case: case.replace("joint.gap"),
        lambda case: case.replace({"joint.gap": object()}),
        lambda case: case.value(None),
        lambda case: finjoint.solve(case).save(7),
        lambda case: finjoint.sweep({}, {"joint.gap": ["1 mm"]}),
        lambda case: finjoint.sweep(case, ["joint.gap"]),
        lambda case: finjoint.sweep(case, {"joint.gap": 0.1}),
        lambda case: finjoint.sweep(case, {"joint.gap": ["1 mm"]}, jobs="2"),
        lambda case: finjoint.sweep(case, {"joint.gap": ["1 mm"]}, csv=1),
        lambda case: finjoint.sweep(case, {"joint.gap": ["1 mm"]}, progress=True),
        lambda case: finjoint.sweep(case, table=[1, 2]),
        lambda case: finjoint.find(None, "joint.gap", "joint_efficiency", 0.9),
        lambda case: finjoint.find(case, "joint.gap", 0.9, "joint_efficiency"),
        lambda case: finjoint.find(case, "joint.gap", "joint_efficiency", [0.9]),
        lambda case: finjoint.find(case, "joint.gap", "joint_efficiency", 0.9, 5),
        lambda case: finjoint.optimise("case.toml"),
        lambda case: finjoint.optimise(case, metal=[1]),
        lambda case: finjoint.march("case.toml", **TUBE),
        lambda case: finjoint.march(lambda x: None, **TUBE),
        lambda case: finjoint.march(case, **TUBE | {"length_m": "2"}),
        lambda case: finjoint.march(case, **TUBE | {"length_m": Q(2, "kg")}),
        lambda case: finjoint.march(case, **TUBE, counterflow="no"),
        lambda case: analytic.straight_fin(**FIN | {"height": "19 mm"}),
        lambda case: analytic.straight_fin(**FIN | {"film": None}),
        lambda case: analytic.varying_fin(**FIN),
    ],
)
def test_a_wrong_type_is_a_case_error(welded, call):
    with pytest.raises(CaseError):
        call(welded)
