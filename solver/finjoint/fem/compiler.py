"""Compile forms into a cache that survives killed runs, parallel runs and read-only homes."""

import atexit
import fcntl
import hashlib
import os
import platform
import shlex
import shutil
import sys
import sysconfig
import tempfile
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from finjoint.errors import SolveError
from finjoint.fem.backend import COMM, dolfinx, without_option_files

# FFCx's default rounds basis values within 1e-6 of 0 or 1, which would cap the accuracy.
_FORM_OPTIONS = {"table_rtol": 1e-14, "table_atol": 1e-14}
_found_whole: set[str] = set()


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
                folder = base / f"{platform.machine()}-{machine}-{sys.implementation.cache_tag}"
                folder.mkdir(exist_ok=True)
                (folder / "lock").open("a").close()
                return folder
    folder = Path(tempfile.mkdtemp(prefix="finjoint-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def compile_form(form: Any) -> Any:
    # A kernel's sums can be vectorised only if they may be reordered, which halves their time.
    flags = ["-O3", "-g0", "-fassociative-math", "-fno-signed-zeros", "-fno-trapping-math"]
    if _processor_features():  # only x86 lists them
        flags += ["-march=native", "-mprefer-vector-width=512", "-funroll-loops"]
    try:
        folder = cache_folder()
        # The system frees this lock when its holder dies, so unfinished kernels are orphans.
        with (folder / "lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            _remove_damaged(folder)
            options = {"cache_dir": folder, "cffi_extra_compile_args": flags}
            with without_option_files():
                compiled = dolfinx.fem.compile_form(COMM, form, dict(_FORM_OPTIONS), options)
            _seal(Path(compiled.module.__file__))
            return compiled
    except Exception as error:  # CFFI and setuptools have no common error type
        raise SolveError(_explain(error)) from error


def _checksum(library: Path) -> str:
    return str(zlib.crc32(library.read_bytes()))


def _seal(library: Path) -> None:
    seal = library.with_name(library.name + ".seal")
    if not seal.exists():
        seal.write_text(_checksum(library))


def _remove_damaged(folder: Path) -> None:
    """Remove each kernel that is unfinished or cut short; loading one would kill the process."""
    for source in folder.glob("*.c"):
        stem = source.stem
        if stem in _found_whole:
            continue
        library = folder / (stem + sysconfig.get_config_var("EXT_SUFFIX"))
        with suppress(OSError, ValueError):
            seal = library.with_name(library.name + ".seal").read_text()
            if source.with_suffix(".c.cached").exists() and seal == _checksum(library):
                _found_whole.add(stem)
                continue
        for part in folder.glob(f"{stem}.*"):
            part.unlink(missing_ok=True)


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
