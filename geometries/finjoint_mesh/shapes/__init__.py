"""The features that a section can have. Each is a `Shape`, and adds itself to the outline.

A shape's own dimensions are in metres, and the outline is in millimetres.
"""
