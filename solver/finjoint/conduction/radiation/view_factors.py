"""View factors between the patches of a periodic surface, and its surroundings, by ray tracing."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from finjoint.conduction.problem import SelfView
from finjoint.conduction.radiation.rays import MISSED, diffuse_directions, first_hits, quasi_random
from finjoint_mesh.arrays import Floats, Ints

# Rays start this many metres off their surface, so that they do not hit it.
_CLEARANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Patches:
    """Short straight pieces of a section's outline, each with the gas on its right."""

    ends: Floats  # shaped (patch, end, xy)
    view: SelfView
    is_revolved: bool
    is_half: bool  # whether the mirror image in y = 0 completes the section

    @cached_property
    def _vectors(self) -> Floats:
        return np.asarray(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def _lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self._vectors, axis=1))

    @cached_property
    def areas(self) -> Floats:
        depth = 2 * math.pi * self.ends[..., 0].mean(axis=1) if self.is_revolved else 1.0
        return np.asarray(self._lengths * depth)

    def seen_by_each_other(self) -> Floats:
        """A F, the area times the view factor, for each pair of patches."""
        samples = quasi_random(self.view.rays)
        count = len(self.ends)
        # The rays' origins are spread evenly over the whole area.
        cumulative_areas = np.cumsum(self.areas)
        area_before = samples[0] * cumulative_areas[-1]
        source = np.minimum(np.searchsorted(cumulative_areas, area_before), count - 1)
        fraction = 1 - (cumulative_areas[source] - area_before) / self.areas[source]
        normals = (self._vectors[:, ::-1] * (1, -1) / self._lengths[:, None])[source].T
        origins = (self.ends[source, 0] + fraction[:, None] * self._vectors[source]).T
        directions = diffuse_directions(normals, samples[1:], self.is_revolved)
        target = self._patches_hit(origins + _CLEARANCE * normals, directions)

        pairs = (source * count + target)[target != MISSED]
        rays = np.bincount(pairs, minlength=count**2).reshape(count, count)
        # The mean of both directions obeys reciprocity exactly.
        return np.asarray((rays + rays.T) / 2 * cumulative_areas[-1] / self.view.rays)

    def seen_by_surroundings(self) -> Floats:
        """A F from each patch to the surroundings, by rays sent in from just beyond the tips."""
        samples = quasi_random(self.view.rays)
        points = self.ends.reshape(-1, 2)
        width = self.view.period / 2 if self.is_half else self.view.period
        if self.view.is_rotational:
            radii = np.linalg.norm(points, axis=1)
            radius = radii.max() + _CLEARANCE
            tip_x, tip_y = points[radii.argmax()]
            first_angle = 0 if self.is_half else math.atan2(tip_y, tip_x) - width / 2
            angle = first_angle + width * samples[0]
            normals = -np.array([np.cos(angle), np.sin(angle)])
            origins = -radius * normals
            area = float(radius * width)
        else:
            tip_x, tip_y = points[points[:, 0].argmax()]
            radius = tip_x + _CLEARANCE
            y = (0 if self.is_half else tip_y - width / 2) + width * samples[0]
            normals = np.array([-np.ones_like(y), np.zeros_like(y)])
            origins = np.array([np.full_like(y, radius), y])
            area = width * (2 * math.pi * radius if self.is_revolved else 1.0)
        directions = diffuse_directions(normals, samples[1:], self.is_revolved)
        target = self._patches_hit(origins, directions)
        rays = np.bincount(target[target != MISSED], minlength=len(self.ends))
        return np.asarray(rays * area / self.view.rays)

    @cached_property
    def _lines(self) -> list[Ints]:
        """The patches of each straight line of the outline, in order. A ray tests a line once."""
        starts, ends = (map(tuple, np.round(self.ends[:, end] / 1e-12).tolist()) for end in (0, 1))
        patch_starting_at = {start: patch for patch, start in enumerate(starts)}
        tangents = self._vectors / self._lengths[:, None]
        next_in_line = {}
        for patch, end in enumerate(ends):
            following = patch_starting_at.get(end)
            if following is not None and np.abs(tangents[following] - tangents[patch]).max() < 1e-6:
                next_in_line[patch] = following
        lines = []
        for first in sorted(set(range(len(self.ends))) - set(next_in_line.values())):
            line = [first]
            while line[-1] in next_in_line:
                line.append(next_in_line[line[-1]])
            lines.append(np.array(line))
        return lines

    def _patches_hit(self, origins: Floats, directions: Floats) -> Ints:
        """The patch that each ray hits. A hit on a copy of a patch counts for the patch."""
        lines = np.array([(self.ends[line[0], 0], self.ends[line[-1], 1]) for line in self._lines])
        mirrored = lines[:, ::-1] * (1, -1)
        section = [lines, mirrored] if self.is_half else [lines]
        copies = [self._shifted(part, periods) for periods in self._shifts() for part in section]
        hit, fraction = first_hits(origins, directions, np.vstack(copies), self.is_revolved)
        copy, line = np.divmod(hit, len(lines))
        is_mirrored = copy % len(section) == 1
        fraction = np.where(is_mirrored, 1 - fraction, fraction)

        # With line n laid out from n to n + 1, one search finds the patch for every ray.
        patch_ends = [
            n + np.cumsum(self._lengths[patches]) / self._lengths[patches].sum()
            for n, patches in enumerate(self._lines)
        ]
        along = line + np.clip(fraction, 1e-12, 1 - 1e-12)
        index = np.minimum(np.searchsorted(np.concatenate(patch_ends), along), len(self.ends) - 1)
        return np.where(hit == MISSED, MISSED, np.concatenate(self._lines)[index])

    def _shifts(self) -> list[int]:
        """The section and the neighbours that it can see, in periods from it."""
        shifts = [0, 1] if self.is_half else [0, 1, -1]
        if self.view.is_rotational:  # A tube with one or two fins has fewer neighbours.
            return shifts[: round(2 * math.pi / self.view.period)]
        return shifts

    def _shifted(self, lines: Floats, periods: int) -> Floats:
        shift = periods * self.view.period
        if not self.view.is_rotational:
            return np.asarray(lines + np.array([0.0, shift]))
        cos, sin = math.cos(shift), math.sin(shift)
        return np.asarray(lines @ np.array([[cos, sin], [-sin, cos]]))
