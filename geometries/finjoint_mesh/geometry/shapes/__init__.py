"""The features of a section, which add themselves to an outline.

Those that a tube's own dimensions describe are functions, and each of its `extras` is a `Shape`.
Both are given in metres, although the outline is in millimetres.
"""
