"""The built wheel works away from the checkout."""

import os
import subprocess
import sys
import urllib.request
from pathlib import Path

from browser import served
from helpers import ROOT, read_rows, run


def test_init_run_reproduce_and_serve_from_the_wheel(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", ROOT]
    subprocess.run(build, check=True, capture_output=True)  # the wheel is made from the sdist
    [wheel] = Path("dist").glob("*.whl")
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index"]
    subprocess.run([*install, "--target", "site", wheel], check=True, capture_output=True)
    installed = {"PYTHONPATH": str(tmp_path / "site")}
    where = "import finjoint, finjoint_mesh; print(finjoint.__file__, finjoint_mesh.__file__)"
    paths = subprocess.check_output(
        [sys.executable, "-c", where], env=os.environ | installed, text=True
    )
    assert all(Path(path).with_name("py.typed").is_relative_to(tmp_path) for path in paths.split())
    assert Path("site/finjoint/py.typed").exists()
    assert Path("site/bin/finjoint").exists()
    assert list(Path("site").glob("*.dist-info/licenses/LICENSE"))

    run("init", "duplex", env=installed)
    assert "Young and Katz" in run("run", "duplex.toml", "--out", "out", env=installed).stdout
    run("reproduce", "table2", env=installed)
    assert len(read_rows("results/young_katz/table2.csv")) == 18
    with served(os.environ | installed) as (_, address):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert b"startTracing" in direct.open(f"{address}/static/main.js").read()
