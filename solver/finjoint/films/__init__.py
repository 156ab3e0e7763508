"""Film coefficients from a description of the flow. Only cases with one import this package."""
