"""The gap under the fin, and the weld that bridges it."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.outline import JOINT, MM, Label, Outline, Part, Point


@dataclass(frozen=True)
class Bridge:
    stage: ClassVar[int] = JOINT
    is_defect: ClassVar[bool] = True

    def add_to(self, outline: Outline) -> None:
        weld, gap = outline.tube.weld, MM * outline.tube.weld.gap
        if not weld.has_gap:
            return
        outline.add(Part("gap", outline.seat(-1, 1, gap), is_strip=True))
        region = "lumped_joint" if weld.lumped and weld.is_partial else "weld"
        for start, end in weld.bridges:
            outline.add(Part(region, outline.seat(start, end, gap), is_strip=True, is_skipped=True))
        _add_labels(outline, gap)


def _add_labels(outline: Outline, gap: float) -> None:
    weld, (first, last) = outline.tube.weld, map(outline.span_of, outline.seat_ends)

    def along(share: float) -> Point:
        return outline.shifted([(gap / 2, 0.0)], first + (share + 1) / 2 * (last - first))[0]

    if weld.bridges:
        width = "weld {} wide in all" if weld.bridges[1:] else "weld {} wide"
        text = (
            f"{width}: {100 * weld.share:.4g} % penetration\n(across the root, not into the tube)"
        )
        if weld.coverage < 1:
            text += f"\nover {100 * weld.coverage:.4g} % of the turn, skips: {weld.skips}"
        start, end = weld.bridges[-1]
        outline.labels.append(Label(text, (weld.share * (last - first),), along(start), along(end)))
    if weld.is_partial:
        open_part = 0.0 if weld.position == "both-sides" else -(1 + weld.share) / 2
        outline.labels.append(Label("gap {}", (gap,), along(open_part)))
