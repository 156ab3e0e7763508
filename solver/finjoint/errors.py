"""The errors that callers can catch."""

# What the command, the page and a sweep say in place of a MemoryError.
OUT_OF_MEMORY = "The machine ran out of memory; ask for a looser solver.tolerance."


class CaseError(ValueError):
    """Bad input. The message has one line for each fault."""


class SolveError(RuntimeError):
    """The input is sound, but no trustworthy answer could be computed."""
