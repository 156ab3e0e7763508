"""Steady heat conduction on any tagged mesh: the only importer of DOLFINx and PETSc."""
