"""Least squares against a table of measurements."""
