"""The tuned mesher, for sections that are a table of four-sided blocks."""
