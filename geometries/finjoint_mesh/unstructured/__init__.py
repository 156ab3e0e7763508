"""The steps that take any section to a graded mesh. They know its faces and edges, and no shape.

singularities.py  how singular the field is at each point
corners.py        how small the cells must be at each corner
edge_nodes.py     where the nodes lie on each edge
triangulation.py  gmsh fills the faces with triangles and quadrilaterals
cells.py          the record of those cells, while they are being refined
refinement.py     the cells at singular corners are cut into geometric layers
curving.py        the nodes that make cells follow an arc
morphing.py       where the nodes go on a section of other sizes
plane.py          runs those steps
tagging.py        regions, surfaces and periodic ties; extrusion round the tube for skips
"""
