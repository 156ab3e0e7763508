"""Compile forms into a cache that survives killed runs, parallel runs and read-only homes."""

import atexit
import fcntl
import hashlib
import os
import platform
import shlex
import shutil
import sysconfig
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from finjoint.conduction.backend import COMM, dolfinx
from finjoint.errors import SolveError
from finjoint.launcher import environment

# FFCx's default rounds basis values within 1e-6 of 0 or 1, which would cap the accuracy.
_FORM_OPTIONS = {"table_rtol": 1e-14, "table_atol": 1e-14}


@cache
def _processor_features() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        return next((line for line in lines if line.startswith("flags")), "")
    return ""


@cache
def cache_folder() -> Path:
    """The first usable one of the user's cache, a private temporary folder, and a throwaway."""
    # Kernels are tuned to the processor, and a cluster's nodes may share one home folder.
    machine = hashlib.sha256(_processor_features().encode()).hexdigest()[:12]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for base in (Path(home, "finjoint"), Path(tempfile.gettempdir(), f"finjoint-{os.getuid()}")):
        with suppress(OSError):
            base.mkdir(mode=0o700, parents=True, exist_ok=True)
            if base.lstat().st_uid == os.getuid():  # never load another user's code
                folder = base / f"{platform.machine()}-{machine}"
                folder.mkdir(exist_ok=True)
                (folder / "lock").open("a").close()
                return folder
    folder = Path(tempfile.mkdtemp(prefix="finjoint-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def compile_form(form: Any) -> Any:
    flags = ["-O3", "-g0"] + ["-march=native"] * bool(_processor_features())
    try:
        folder = cache_folder()
        # The system frees this lock when its holder dies, so unfinished sources are orphans.
        with (folder / "lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            for source in folder.glob("*.c"):
                if not source.with_suffix(".c.cached").exists():
                    for orphan in folder.glob(f"{source.stem}.*"):
                        orphan.unlink(missing_ok=True)
            options = {"cache_dir": folder, "cffi_extra_compile_args": flags}
            # FEniCSx looks for settings in the home folder, and fails if it may not look.
            with environment(XDG_CONFIG_HOME=str(folder)):
                return dolfinx.fem.compile_form(COMM, form, dict(_FORM_OPTIONS), options)
    except Exception as error:  # CFFI and setuptools have no common error type
        raise SolveError(_explain(error)) from error


def _explain(error: Exception) -> str:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")[0]
    if shutil.which(compiler) is None:
        return (
            f"The first solve needs a C compiler, and '{compiler}' was not found. "
            "On Debian or Ubuntu, run: sudo apt-get install gcc"
        )
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        return (
            "The first solve needs Python's C headers. "
            "On Debian or Ubuntu, run: sudo apt-get install python3-dev"
        )
    return (
        f"The finite-element kernels could not be compiled or loaded ({error}). Check that the "
        "disk has room, or set XDG_CACHE_HOME to another folder."
    )
