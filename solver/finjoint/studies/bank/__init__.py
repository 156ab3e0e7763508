"""A whole bank of tubes, row by row."""
