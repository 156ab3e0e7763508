import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

pytest.register_assert_rewrite("helpers")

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
