"""A thin layer on the public API of DOLFINx, for any field on a finjoint mesh."""
