"""The errors that callers can catch."""


class CaseError(ValueError):
    """Bad input. The message has one line for each fault."""


class SolveError(RuntimeError):
    """The input is sound, but no trustworthy answer could be computed."""
