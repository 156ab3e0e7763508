"""The earlier name of `finjoint.runtime.ranks`."""
