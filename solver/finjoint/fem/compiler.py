"""Compile forms into a cache that survives killed runs, parallel runs and read-only homes."""

import atexit
import fcntl
import hashlib
import json
import os
import platform
import shlex
import shutil
import sys
import sysconfig
import tempfile
import zlib
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any

from finjoint.errors import SolveError
from finjoint.fem.backend import COMM, dolfinx, ffcx
from finjoint.runtime.launcher import environment

# FFCx's default rounds basis values within 1e-6 of 0 or 1, which would cap the accuracy.
_FFCX_OPTIONS = {"table_rtol": 1e-14, "table_atol": 1e-14}
# The compiler can vectorise a kernel's sums only if it may reorder them. That halves their time.
_C_FLAGS = ["-O3", "-g0", "-fassociative-math", "-fno-signed-zeros", "-fno-trapping-math"]
_X86_FLAGS = ["-march=native", "-mprefer-vector-width=512", "-funroll-loops"]
_intact_kernels: set[str] = set()


@cache
def compile_form(form: Any) -> Any:
    """Compile a UFL form for use on any mesh, as `dolfinx.fem.compile_form` does."""
    log_level = ffcx.options.logger.level
    try:
        folder = cache_folder()
        # The system frees this lock when its holder dies. A kernel that is unfinished while we
        # hold the lock was therefore left by a killed run.
        with (folder / "lock").open("a") as lock, _readable_configuration(folder):
            fcntl.flock(lock, fcntl.LOCK_EX)
            _remove_damaged_kernels(folder)
            compiled = dolfinx.fem.compile_form(COMM, form, _ffcx_options(), _jit_options(folder))
            _record_checksum(Path(compiled.module.__file__))
            return compiled
    except Exception as error:  # CFFI and setuptools have no common error type.
        raise SolveError(_explain(error)) from error
    finally:
        ffcx.options.logger.setLevel(log_level)


def _readable_configuration(substitute: Path) -> AbstractContextManager[None]:
    """FEniCSx fails if it may not look in ~/.config, so in that case it is sent elsewhere."""
    try:
        ffcx.options.get_options()
        dolfinx.jit.get_options()
    except OSError:
        return environment(XDG_CONFIG_HOME=str(substitute))
    return nullcontext()


def _ffcx_options() -> dict[str, Any]:
    """Give every option a value, so that a user's ffcx_options.json cannot change an answer."""
    table = ffcx.options.FFCX_DEFAULT_OPTIONS
    defaults = {name: default for name, (_type, default, _help, _choices) in table.items()}
    return defaults | _FFCX_OPTIONS


def _jit_options(folder: Path) -> dict[str, Any]:
    """Give every option a value, so that a user's dolfinx_jit_options.json has no effect."""
    table = dolfinx.jit.DOLFINX_DEFAULT_JIT_OPTIONS
    defaults = {name: default for name, (default, _help) in table.items()}
    flags = _C_FLAGS + _X86_FLAGS if _x86_features() else _C_FLAGS
    return defaults | {"cache_dir": folder, "cffi_extra_compile_args": flags}


@cache
def _x86_features() -> str:
    """The line in which an x86 processor lists its instruction sets; empty on any other."""
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        return next((line for line in lines if line.startswith("flags")), "")
    return ""


def cache_folder() -> Path:
    """The first usable one of the user's cache, a private temporary folder, and a throwaway.

    The folder is sought afresh each time, because a user may delete the cache during a run.
    """
    # Kernels are tuned to the processor, and a cluster's nodes may share one home folder.
    machine = hashlib.sha256(_x86_features().encode()).hexdigest()[:12]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for base in (Path(home, "finjoint"), Path(tempfile.gettempdir(), f"finjoint-{os.getuid()}")):
        with suppress(OSError):
            base.mkdir(mode=0o700, parents=True, exist_ok=True)
            if base.lstat().st_uid == os.getuid():  # Never load another user's code.
                folder = base / f"{platform.machine()}-{machine}-{sys.implementation.cache_tag}"
                folder.mkdir(exist_ok=True)
                (folder / "lock").open("a").close()
                return folder
    return _throwaway_folder()


@cache
def _throwaway_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="finjoint-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _checksum(library: Path) -> str:
    return str(zlib.crc32(library.read_bytes()))


def _checksum_file(library: Path) -> Path:
    return library.with_name(library.name + ".seal")


def _record_checksum(library: Path) -> None:
    if not _checksum_file(library).exists():
        _checksum_file(library).write_text(_checksum(library))


def _remove_damaged_kernels(folder: Path) -> None:
    """Remove each kernel that is unfinished or cut short; loading one would kill the process."""
    for source in folder.glob("*.c"):
        if source.stem in _intact_kernels or _is_intact(source):
            _intact_kernels.add(source.stem)
        else:
            for part in folder.glob(f"{source.stem}.*"):
                part.unlink(missing_ok=True)


def _is_intact(source: Path) -> bool:
    library = source.with_name(source.stem + sysconfig.get_config_var("EXT_SUFFIX"))
    try:
        is_unchanged = _checksum_file(library).read_text() == _checksum(library)
    except (OSError, ValueError):
        return False
    return is_unchanged and source.with_suffix(".c.cached").exists()


def _explain(error: Exception) -> str:
    """Name the likeliest cause of a failed compilation, and its remedy."""
    if isinstance(error, json.JSONDecodeError) or "unexpected keyword" in str(error):
        return (
            f"FEniCSx cannot read a file of options ({error}). Mend or remove ffcx_options.json or "
            "dolfinx_jit_options.json, in this folder or under ~/.config."
        )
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
