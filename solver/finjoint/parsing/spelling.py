"""Tell a typing error from the name of another thing.

People follow a "did you mean" without much thought, so it may only ever correct a spelling.
"""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

_LEAST_SIMILARITY = 0.8


def whole_word(pattern: str) -> str:
    """Return a pattern that matches only where no letter adjoins. Unlike \\b, it allows digits."""
    return rf"(?<![a-z])({pattern})(?![a-z])"


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name[:100].lower())


def is_spelling_of(typed: str, name: str) -> bool:
    """Whether the two differ only in separators, or in a letter or two of some words."""
    typed_words, name_words = words(typed), words(name)
    if "".join(typed_words) == "".join(name_words):
        return True
    return len(typed_words) == len(name_words) and all(map(_is_typo, typed_words, name_words))


def _is_typo(typed: str, word: str) -> bool:
    if typed == word:
        return True
    # One digit makes another grade or gas, and a new first letter makes another word.
    if not (typed + word).isalpha() or typed[0] != word[0] or abs(len(typed) - len(word)) > 1:
        return False
    similarity = SequenceMatcher(None, typed, word).ratio()
    return min(len(typed), len(word)) > 2 and similarity >= _LEAST_SIMILARITY


def suggestion(typed: str, options: Iterable[str]) -> str:
    """Return a hint to end a message with, or nothing if no option is a likely spelling."""
    likely = [option for option in options if is_spelling_of(typed, option)]
    return f"; did you mean {' or '.join(likely)}?" if likely else ""
