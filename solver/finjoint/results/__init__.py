"""The figures that a solve gives, with their names and units."""
