"""The base of every answer that has a `to_dict`: a result, a rating, a judgement and so on."""

from abc import ABC, abstractmethod
from typing import Any


class Reportable(ABC):
    @abstractmethod
    def _figures(self) -> dict[str, Any]:
        """The keys of the JSON, in which each message still holds its amounts."""

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as in the JSON."""
        return {key: _plain(value) for key, value in self._figures().items()}


def figures_of(answer: Reportable) -> dict[str, Any]:
    """As `to_dict`, but for finjoint's own outputs, which may show the messages in US units."""
    return answer._figures()


def _plain(value: Any) -> Any:
    """A copy in which all text is a plain `str`, since YAML's writers refuse a subclass."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, tuple):
        return tuple(_plain(item) for item in value)
    # Joining makes a plain copy, whereas `str` of a Message returns the Message itself.
    return "".join(value) if isinstance(value, str) else value
