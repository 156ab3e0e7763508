"""Dimensions in, a graded gmsh mesh with named regions and surfaces out.

Internal to finjoint: nothing here is part of its public interface.
"""
