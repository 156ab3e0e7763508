"""The errors that drawing or meshing a section can raise."""


class ShapeError(ValueError):
    """The dimensions describe a shape that cannot exist, and `dimension` names the one to blame.

    The message's `parts` are text and points (x, y) in millimetres. They are kept apart so that a
    caller can show the points in other units.
    """

    def __init__(self, dimension: str, *parts: str | tuple[float, float]) -> None:
        super().__init__(dimension, *parts)
        self.dimension = dimension
        self.parts = parts

    def __str__(self) -> str:
        return "".join(
            part if isinstance(part, str) else "x = {:z.4g} mm, y = {:z.4g} mm".format(*part)
            for part in self.parts
        )


class MeshError(RuntimeError):
    """gmsh is unusable, or a mesh failed its own check."""
