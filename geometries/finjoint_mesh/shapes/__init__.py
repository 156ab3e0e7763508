"""One file for each thing that a section can have. Each adds itself to the outline."""
