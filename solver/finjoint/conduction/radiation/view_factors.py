"""How much of each ring of a repeating surface the others see, and the surroundings."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from finjoint.conduction.problem import Exchange
from finjoint.conduction.radiation.rays import MISSED, diffuse, evenly_spread, first_hits
from finjoint_mesh.arrays import Floats, Ints

_CLEAR = 1e-10  # in metres: rays start this far off their surface


@dataclass(frozen=True, eq=False)
class Rings:
    """Short straight pieces of surface, (ring, end, xy), each with the open side to its right."""

    ends: Floats
    exchange: Exchange
    is_revolved: bool
    is_half: bool

    @cached_property
    def _steps(self) -> Floats:
        return np.asarray(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def _lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self._steps, axis=1))

    @cached_property
    def areas(self) -> Floats:
        depth = 2 * math.pi * self.ends[..., 0].mean(axis=1) if self.is_revolved else 1.0
        return np.asarray(self._lengths * depth)

    @cached_property
    def _runs(self) -> list[Ints]:
        """Rings that follow each other in a straight line, which a ray need test only once."""
        starts, ends = (map(tuple, np.round(self.ends[:, end] / 1e-12).tolist()) for end in (0, 1))
        ring_from, after = {start: ring for ring, start in enumerate(starts)}, {}
        headings = self._steps / self._lengths[:, None]
        for ring, end in enumerate(ends):
            if end in ring_from and np.abs(headings[ring_from[end]] - headings[ring]).max() < 1e-6:
                after[ring] = ring_from[end]
        runs = []
        for ring in sorted(set(range(len(self.ends))) - set(after.values())):
            run = [ring]
            while run[-1] in after:
                run.append(after[run[-1]])
            runs.append(np.array(run))
        return runs

    def _hit(self, origins: Floats, directions: Floats) -> Ints:
        """The ring that each ray meets, in this cell, its mirror image or a neighbour."""
        own = np.array([(self.ends[run[0], 0], self.ends[run[-1], 1]) for run in self._runs])
        images = [own, own[:, ::-1] * (1, -1)] if self.is_half else [own]
        lines = np.vstack(
            [self._shifted(image, repeat) for repeat in self._repeats() for image in images]
        )
        line, share = first_hits(origins, directions, lines, self.is_revolved)
        image, run_number = np.divmod(line, len(own))
        share = np.where(image % len(images) == 1, 1 - share, share)
        # Each run takes the places from its number to the next.
        limits = [
            n + np.cumsum(self._lengths[run]) / self._lengths[run].sum()
            for n, run in enumerate(self._runs)
        ]
        place = np.searchsorted(
            np.concatenate(limits), run_number + np.clip(share, 1e-12, 1 - 1e-12)
        )
        return np.where(
            line == MISSED,
            MISSED,
            np.concatenate(self._runs)[np.minimum(place, len(self.ends) - 1)],
        )

    def _repeats(self) -> list[int]:
        repeats = [0, 1] if self.is_half else [0, 1, -1]
        return (
            repeats[: round(2 * math.pi / self.exchange.period)]
            if self.exchange.is_round
            else repeats
        )

    def _shifted(self, lines: Floats, repeat: int) -> Floats:
        shift = repeat * self.exchange.period
        if not self.exchange.is_round:
            return np.asarray(lines + np.array([0.0, shift]))
        cos, sin = math.cos(shift), math.sin(shift)
        return np.asarray(lines @ np.array([[cos, sin], [-sin, cos]]))

    def seen_by_each_other(self) -> Floats:
        """Area times view factor, for each pair. Averaging both ways keeps the reciprocity."""
        spread, count = evenly_spread(self.exchange.rays), len(self.ends)
        limits = np.cumsum(self.areas)
        ring = np.minimum(np.searchsorted(limits, spread[0] * limits[-1]), count - 1)
        share = 1 - (limits[ring] - spread[0] * limits[-1]) / self.areas[ring]
        normals = (self._steps[:, ::-1] * (1, -1) / self._lengths[:, None])[ring].T
        origins = (self.ends[ring, 0] + share[:, None] * self._steps[ring]).T + _CLEAR * normals
        hit = self._hit(origins, diffuse(normals, spread[1:], self.is_revolved))
        pairs = np.bincount((ring * count + hit)[hit != MISSED], minlength=count**2).reshape(
            count, count
        )
        return np.asarray((pairs + pairs.T) / 2 * limits[-1] / self.exchange.rays)

    def seen_by_surroundings(self) -> Floats:
        """The same for each ring and the surroundings, by rays sent in from just over the tips."""
        spread, points = evenly_spread(self.exchange.rays), self.ends.reshape(-1, 2)
        width = self.exchange.period / 2 if self.is_half else self.exchange.period
        if self.exchange.is_round:
            radii = np.linalg.norm(points, axis=1)
            reach, (x, y) = radii.max() + _CLEAR, points[radii.argmax()]
            angle = width * spread[0] + (0 if self.is_half else math.atan2(y, x) - width / 2)
            normals = -np.array([np.cos(angle), np.sin(angle)])
            origins, area = -reach * normals, float(reach * width)
        else:
            reach, y = points[points[:, 0].argmax()] + (_CLEAR, 0)
            across = width * spread[0] + (0 if self.is_half else y - width / 2)
            normals = np.array([-np.ones_like(across), np.zeros_like(across)])
            origins = np.array([np.full_like(across, reach), across])
            area = width * (2 * math.pi * reach if self.is_revolved else 1.0)
        hit = self._hit(origins, diffuse(normals, spread[1:], self.is_revolved))
        return np.asarray(
            np.bincount(hit[hit != MISSED], minlength=len(self.ends)) * area / len(hit)
        )
