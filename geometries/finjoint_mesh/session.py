"""Start and stop gmsh, which has one state for the whole process."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from threading import Lock
from typing import Any

from finjoint_mesh.errors import MeshError
from finjoint_mesh.process_state import undisturbed

_LOCK = Lock()


def _import_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        raise MeshError(
            f"gmsh cannot load a system library ({error}). On Debian or Ubuntu, run: sudo apt-get "
            "install libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
        ) from error
    return gmsh


def is_gmsh_taken() -> bool:
    """Whether the calling program has gmsh running. Its state and ours would then mix."""
    with _LOCK:
        return "gmsh" in sys.modules and bool(sys.modules["gmsh"].isInitialized())


@contextmanager
def gmsh_model(options: Mapping[str, float]) -> Iterator[Any]:
    """Start gmsh with these options, yield its empty model, and stop it afterwards."""
    if is_gmsh_taken():
        raise MeshError("gmsh is in use in this process")
    with _LOCK:
        with undisturbed():
            gmsh = _import_gmsh()
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            for name, value in {"General.Terminal": 0, **options}.items():
                gmsh.option.setNumber(name, value)
            yield gmsh.model
        finally:
            gmsh.clear()
            gmsh.finalize()
