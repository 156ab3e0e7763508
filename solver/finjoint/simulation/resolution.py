"""The ladder of meshes and degrees that a solve climbs, and the memory that each rung takes."""

import os
import resource
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from finjoint_mesh.mesh import Resolution
from finjoint_mesh.meshers import Mesher


class Rung(NamedTuple):
    """`reach` is the tightest tolerance for which this rung is worth trying first."""

    degree: int
    resolution: Resolution
    reach: float


_PLANE = (
    Rung(4, Resolution(4.0, 0.45, spread=1.0), 1e-3),
    Rung(4, Resolution(3.2, 0.11, spread=1.0), 1e-4),
    Rung(4, Resolution(3.0, 0.04, spread=1.1), 5e-5),
    Rung(4, Resolution(2.7, 0.02, spread=1.2), 3e-5),
    Rung(5, Resolution(3.0, 0.012, spread=1.1), 1e-5),
    Rung(5, Resolution(3.2, 0.003), 1e-6),
    Rung(5, Resolution(2.5, 5e-4), 1e-7),
    Rung(6, Resolution(2.5, 1e-4), 1e-8),
    Rung(6, Resolution(2.0, 1e-5), 0.0),
)
_REVOLVED = (
    Rung(3, Resolution(2.7, 0.27, spread=1.4), 1e-3),
    Rung(3, Resolution(2.3, 0.15, spread=1.7, arc_growth=3.5), 1e-3),
    Rung(4, Resolution(3.5, 0.3, spread=1.4, arc_growth=6.0), 3e-4),
    # A weld's end is singular all along its edge, which folding would leave coarse.
    Rung(4, Resolution(5.0, 0.1, arc_growth=5.0), 1e-4),
    Rung(4, Resolution(4.0, 0.03, arc_growth=4.0), 3e-5),
    Rung(4, Resolution(3.0, 0.01, arc_growth=3.0), 1e-5),
    Rung(5, Resolution(3.5, 0.005, arc_growth=3.5), 0.0),
)
_FREE = (
    Rung(3, Resolution(2.2, 0.1), 1e-3),
    Rung(4, Resolution(2.2, 0.03), 1e-4),
    Rung(5, Resolution(2.2, 3e-3), 1e-5),
    Rung(6, Resolution(2.0, 3e-4), 1e-6),
    Rung(6, Resolution(1.6, 3e-5), 1e-7),
    Rung(7, Resolution(1.5, 1e-6), 0.0),
)
_FREE_REVOLVED = (
    Rung(3, Resolution(2.3, 0.3, arc_growth=5.5), 1e-3),
    Rung(4, Resolution(2.3, 0.3, arc_growth=5.5), 3e-4),
    Rung(4, Resolution(2.0, 0.05, arc_growth=4.8), 1e-4),
    Rung(5, Resolution(1.8, 0.02, arc_growth=4.3), 0.0),
)


def ladder(mesher: Mesher, tolerance: float) -> list[Rung]:
    if mesher.is_free:
        rungs: tuple[Rung, ...] = _FREE_REVOLVED if mesher.is_solid else _FREE
    else:
        rungs = _REVOLVED if mesher.is_solid else _PLANE
    return [rung for rung in rungs if rung.reach <= tolerance]


def memory_needed(mesher: Mesher, rung: Rung) -> float:
    """Bytes for a solve in 3D: an upper fit to measured peaks, most of which is the factor."""
    unknowns = mesher.count_cells(rung.resolution) * rung.degree**3
    return float(3e8 + 120 * (rung.degree + 2) ** 3 / 4 * unknowns + 150 * unknowns ** (4 / 3))


def memory_available() -> float:
    """The least of free memory, the container's limit and the process's own."""
    limits = [float(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))]
    with suppress(OSError, ValueError, IndexError):
        limits.append(
            1024 * float(Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0])
        )
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(float(Path("/sys/fs/cgroup", name).read_text()))
    if (own := resource.getrlimit(resource.RLIMIT_AS)[0]) > 0:
        limits.append(own)
    return min(limits)
