"""The former home of `in_units`."""

from finjoint.results.units import in_units

__all__ = ["in_units"]
