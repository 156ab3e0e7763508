"""Radiation between the parts of a surface that sees itself, such as neighbouring fins."""
