"""Solve a model to its tolerance, and compare it with sound and plain tubes."""
