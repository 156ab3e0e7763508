import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

pytest.register_assert_rewrite("helpers")

from finjoint import Case  # noqa: E402
from finjoint.simulation.solve import forget_earlier_solves  # noqa: E402
from helpers import reference, typed_in  # noqa: E402


@pytest.fixture
def sound():
    return reference("sound")


@pytest.fixture
def welded():
    return reference("gap-centre")


@pytest.fixture
def lot():
    return typed_in("lot")


@pytest.fixture
def certain(lot):
    return lot.replace({"uncertainty": None})


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _without_kept_meshes():
    """The last digits of a test's answers must not depend on the tests that ran before it."""
    forget_earlier_solves()


@pytest.fixture
def in_hot_gas():
    """From 76 to 110 MPa this grip can be shut or open."""
    steel = {"youngs_modulus": "185 GPa", "expansion": "13.3e-6 /K"}
    changes = {f"{part}.{name}": value for part in ("tube", "fin") for name, value in steel.items()}
    contact = {"contact_resistance": "1e-5 m2K/W", "gap_conductivity": "0.045 W/mK"}
    return reference("sound").replace(changes | {"joint": contact | {"contact_pressure": "90 MPa"}})


@pytest.fixture
def gripped_cooler():
    changes = {"fin.material": "aluminium", "tube.material": "carbon-steel"}
    joint = {"contact_resistance": "5e-5 m2K/W", "contact_pressure": "12 MPa"}
    return typed_in("cooler-duty").replace(changes | {"joint": joint, "limits": None})


@pytest.fixture
def in_warm_gas():
    """At 30 MPa, a second state begins in gas at 138 °C."""
    return Case.from_dict(
        {
            "tube": {"outer_diameter": "25.4 mm", "wall": "2.11 mm", "material": "carbon-steel"},
            "fin": {"height": "12 mm", "thickness": "0.4 mm", "density": "8 /in"}
            | {"material": "aluminium"},
            "joint": {"contact_resistance": "2e-5 m2K/W", "contact_pressure": "30 MPa"},
            "inside": {"temperature": "20 C", "film_coefficient": "8000 W/m2K"},
            "outside": {"temperature": "120 C", "film_coefficient": "50 W/m2K"},
        }
    )
