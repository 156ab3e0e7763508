"""The earlier name of `finjoint.runtime.ownership`."""

from finjoint.runtime.ownership import require_room

__all__ = ["require_room"]
