"""What can go wrong between dimensions and mesh."""


class ShapeError(ValueError):
    """The dimensions describe a shape that cannot exist."""

    def __init__(self, dimension: str, reason: str) -> None:
        super().__init__(reason)
        self.dimension = dimension


class MeshError(RuntimeError):
    """gmsh is unusable, or a mesh failed its own check."""
