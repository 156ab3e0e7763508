"""The levels of hp refinement that a solve tries in turn, and the memory that each one needs."""

import os
import resource
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from finjoint_mesh.mesh import Resolution
from finjoint_mesh.meshers import Mesher


class Level(NamedTuple):
    degree: int
    resolution: Resolution
    tightest_tolerance: float  # For a tighter one this level seldom suffices, and is skipped.


_STRUCTURED_2D = (
    Level(4, Resolution(4.0, 0.45, spread=1.0), 1e-3),
    Level(4, Resolution(3.2, 0.11, spread=1.0), 1e-4),
    Level(4, Resolution(3.0, 0.04, spread=1.1), 5e-5),
    Level(4, Resolution(2.7, 0.02, spread=1.2), 3e-5),
    Level(5, Resolution(3.0, 0.012, spread=1.1), 1e-5),
    Level(5, Resolution(3.2, 0.003), 1e-6),
    Level(5, Resolution(2.5, 5e-4), 1e-7),
    Level(6, Resolution(2.5, 1e-4), 1e-8),
    Level(6, Resolution(2.0, 1e-5), 0.0),
)
_STRUCTURED_3D = (
    Level(3, Resolution(2.7, 0.27, spread=1.4), 1e-3),
    Level(3, Resolution(2.3, 0.15, spread=1.7, arc_growth=3.5), 1e-3),
    Level(4, Resolution(3.5, 0.3, spread=1.4, arc_growth=6.0), 3e-4),
    # A weld's end is singular all along its edge, so from here on the fine lines have no `spread`.
    Level(4, Resolution(5.0, 0.1, arc_growth=5.0), 1e-4),
    Level(4, Resolution(4.0, 0.03, arc_growth=4.0), 3e-5),
    Level(4, Resolution(3.0, 0.01, arc_growth=3.0), 1e-5),
    Level(5, Resolution(3.5, 0.005, arc_growth=3.5), 0.0),
)
_UNSTRUCTURED_2D = (
    Level(3, Resolution(2.2, 0.1), 1e-3),
    Level(4, Resolution(2.2, 0.03), 1e-4),
    Level(5, Resolution(2.2, 3e-3), 1e-5),
    Level(6, Resolution(2.0, 3e-4), 1e-6),
    Level(6, Resolution(1.6, 3e-5), 1e-7),
    Level(7, Resolution(1.5, 1e-6), 0.0),
)
_UNSTRUCTURED_3D = (
    Level(3, Resolution(2.3, 0.3, arc_growth=5.5), 1e-3),
    Level(4, Resolution(2.3, 0.3, arc_growth=5.5), 3e-4),
    Level(4, Resolution(2.0, 0.05, arc_growth=4.8), 1e-4),
    Level(5, Resolution(1.8, 0.02, arc_growth=4.3), 0.0),
)


def refinement_levels(mesher: Mesher, tolerance: float) -> list[Level]:
    """The meshes and degrees to try in turn, without those too coarse for the tolerance."""
    if mesher.is_unstructured:
        levels: tuple[Level, ...] = _UNSTRUCTURED_3D if mesher.is_3d else _UNSTRUCTURED_2D
    else:
        levels = _STRUCTURED_3D if mesher.is_3d else _STRUCTURED_2D
    return [level for level in levels if level.tightest_tolerance <= tolerance]


def memory_needed(mesher: Mesher, level: Level) -> float:
    """The bytes that a 3D solve needs: an upper fit to measured peaks of the matrix and factor."""
    unknowns = mesher.count_cells(level.resolution) * level.degree**3
    return float(3e8 + 120 * (level.degree + 2) ** 3 / 4 * unknowns + 150 * unknowns ** (4 / 3))


def memory_available() -> float:
    """The least of the machine's free memory, the container's limit and the process's limit."""
    limits = [float(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))]
    with suppress(OSError, ValueError, IndexError):
        kilobytes = Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0]
        limits.append(1024 * float(kilobytes))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(float(Path("/sys/fs/cgroup", name).read_text()))
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) > 0:
        limits.append(address_space)
    return min(limits)
