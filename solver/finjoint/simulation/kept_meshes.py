"""The meshes that met a tolerance lately, which later cases of like proportions are solved on.

Making a mesh, and setting up the equations on it, takes ten times as long as a solve. So an answer
may depend on what was solved before it, though only within its own error estimate.
"""

from collections.abc import Hashable
from threading import Lock
from typing import NamedTuple

from finjoint_mesh.geometry.section import Section
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.mesher import MeshedSection

# The kept meshes have at most this many cells in all, which limits their memory.
_MOST_CELLS = 20_000
# A solve on a mesh with more cells than this takes longer than making the mesh.
_LARGEST = 2000


class Kept(NamedTuple):
    key: Hashable
    level: int  # its place among the tolerance's `refinement_levels`
    meshed: MeshedSection


_kept: list[Kept] = []  # The oldest is first.
_lock = Lock()


def _key(section: Section, tolerance: float) -> Hashable:
    return section.layout, section.tube.has_open_tip, section.tube.weld.is_interrupted, tolerance


def find(section: Section, tolerance: float) -> tuple[Kept, Mesh] | None:
    """Return the oldest mesh that fits. A case then gets the same one for as long as it is kept."""
    key = _key(section, tolerance)
    with _lock:
        candidates = [kept for kept in _kept if kept.key == key]
    for kept in candidates:
        if mesh := kept.meshed.moved_to(section):
            return kept, mesh
    return None


def keep(section: Section, tolerance: float, level: int, meshed: MeshedSection) -> None:
    if meshed.mesh.topology.dimension == 3 or len(meshed.plane.cells) > _LARGEST:
        return
    with _lock:
        _kept.append(Kept(_key(section, tolerance), level, meshed))
        while sum(len(kept.meshed.plane.cells) for kept in _kept) > _MOST_CELLS:
            del _kept[0]


def discard(unwanted: Kept) -> None:
    with _lock:
        _kept[:] = [kept for kept in _kept if kept is not unwanted]


def forget_meshes() -> None:
    with _lock:
        _kept.clear()
