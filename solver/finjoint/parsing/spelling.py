"""Tell a slip of the fingers from the name of another thing.

A hint is followed without much thought, so it may only ever mend a spelling.
"""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

_ALIKE = 0.8


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name[:100].lower())


def is_spelling_of(typed: str, name: str) -> bool:
    """Whether the two differ only in separators, or in a letter or two of some words."""
    own, right = words(typed), words(name)
    if "".join(own) == "".join(right):
        return True
    return len(own) == len(right) and all(map(_is_slip, own, right))


def _is_slip(typed: str, word: str) -> bool:
    if typed == word:
        return True
    # One character makes another grade or gas; a new first letter makes another word.
    if not (typed + word).isalpha() or typed[0] != word[0] or abs(len(typed) - len(word)) > 1:
        return False
    return min(len(typed), len(word)) > 2 and SequenceMatcher(None, typed, word).ratio() >= _ALIKE


def suggestion(typed: str, options: Iterable[str]) -> str:
    """The end of a message, or nothing if no option is a likely spelling."""
    likely = [option for option in options if is_spelling_of(typed, option)]
    return f"; did you mean {' or '.join(likely)}?" if likely else ""
