"""The mesher for any outline: gmsh meshes it at its real size, graded to its corners."""
