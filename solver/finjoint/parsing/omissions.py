"""The parts of a table or a drawing that were not used, each with its reason."""

from collections.abc import Iterable
from typing import NamedTuple

from finjoint.messages import capitalised, message


class Omission(NamedTuple):
    """`what` names a sheet, a row, a column or a shape, and `why` completes a sentence about it.

    An omission that `may_hide_a_defect` stops a verdict from being "accept".
    """

    what: str
    why: str
    may_hide_a_defect: bool = False

    def __str__(self) -> str:
        return message("{what} was not used: {why}.", what=capitalised(self.what), why=self.why)


def as_dicts(omissions: Iterable[Omission]) -> list[dict[str, str]]:
    """Return the list that results call `omitted`."""
    return [{"what": omission.what, "why": omission.why} for omission in omissions]
