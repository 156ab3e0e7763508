"""The CSS properties that decide whether and where an SVG object shows.

svgelements applies rules in a fixed order and not by their specificity, so it is not used here.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from finjoint.case.drawings.sorting import quoted

_SHOWING = ("display", "visibility", "opacity", "clip-path", "mask")
_PLACING = ("transform", "translate", "rotate", "scale", "d", "x", "y", "cx", "cy", "r")
_ATTRIBUTES = (*_SHOWING, "fill", "transform-origin")
_COMPOUND = re.compile(r"(?:\*|[\w-]+)?(?:[.#][\w-]+)*")
_SIMPLE = re.compile(r"[.#]?[\w-]+")


class _Declaration(NamedTuple):
    is_important: bool
    name: str
    value: str


class _Rule(NamedTuple):
    rank: tuple[int, ...]  # its specificity, and then its place in the style sheet
    chain: list[set[str]]  # the tag, classes and id that it asks of each ancestor and the element
    declarations: list[_Declaration]


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def is_placed_by(style: dict[str, str]) -> bool:
    return any(style.get(name, "none") != "none" for name in _PLACING)


def is_hidden_by(style: dict[str, str]) -> bool:
    is_clear = re.fullmatch(r"[-+]?(0+\.?0*|\.0+)%?", style.get("opacity", ""))
    return bool(is_clear) or style.get("display") == "none"


class StyleSheet:
    """Follows rules that select by tag, class, id and ancestors, and refuses others that matter."""

    def __init__(self, root: Element) -> None:
        self._rules: dict[str, list[_Rule]] = defaultdict(list)
        text = " ".join("".join(node.itertext()) for node in root.iter() if tag_of(node) == "style")
        for number, (selector, body, condition) in enumerate(_rules(text)):
            declarations = _declarations(body)
            if not declarations or re.search(r":(hover|focus|active)", selector):
                continue
            if not condition and all(_COMPOUND.fullmatch(part) for part in selector.split()):
                chain = [set(_SIMPLE.findall(part)) for part in selector.split()] or [{"?"}]
                ids, classes = selector.count("#"), selector.count(".")
                rank = (ids, classes, sum(map(len, chain)), number)
                self._rules[min(chain[-1], default="*")].append(_Rule(rank, chain, declarations))
            elif any(_matters(name, value.strip()) for _, name, value in declarations):
                raise ValueError(
                    f"has the style rule {quoted(f'{condition} {selector}')}, which may hide or "
                    "move a shape and cannot be followed; remove it, or select by class or id"
                )

    def style(self, lineage: Sequence[Element]) -> dict[str, str]:
        """What is set on the last element of a lineage, without what it inherits."""
        element = lineage[-1]
        rules = [
            rule for key in {"*", *_selectors_of(element)} for rule in self._rules.get(key, ())
        ]
        declarations = [
            _Declaration(False, name, element.attrib[name])
            for name in _ATTRIBUTES
            if name in element.attrib
        ]
        for rule in sorted(rules, key=lambda rule: rule.rank):
            if _selects(rule.chain, lineage):
                declarations += rule.declarations
        declarations += _declarations(element.get("style", ""))
        declarations.sort(key=lambda declaration: declaration.is_important)
        # A value that names an id keeps its case.
        return {
            name: value.strip() if "#" in value else value.strip().lower()
            for _, name, value in declarations
        }


def _matters(name: str, value: str) -> bool:
    """Whether a declaration can hide or move a shape."""
    return is_hidden_by({name: value}) if name == "opacity" else name in _SHOWING + _PLACING


def _selectors_of(element: Element) -> set[str]:
    classes = (f".{name}" for name in element.get("class", "").split())
    return {tag_of(element), f"#{element.get('id', '')}", *classes}


def _selects(chain: list[set[str]], lineage: Sequence[Element]) -> bool:
    """Whether a chain fits the last element, with its other links on ancestors in order."""
    ancestors = map(_selectors_of, lineage[:-1])
    return chain[-1] <= _selectors_of(lineage[-1]) and all(
        any(wanted <= selectors for selectors in ancestors) for wanted in chain[:-1]
    )


def _uncommented(text: str) -> str:
    return re.sub(r"(?s)/\*.*?(?:\*/|\Z)", " ", text)


def _rules(text: str) -> Iterator[tuple[str, str, str]]:
    """Each selector with its declarations, and the block such as @media that it lies in."""
    heads: list[str] = []
    last = ""
    for piece in re.split(r"([{}])", _uncommented(text)):
        if piece == "{":
            heads.append(last.rpartition(";")[2].strip())
        elif piece == "}" and heads:
            for selector in heads.pop().split(","):
                yield selector.strip(), last, heads[0] if heads else ""
        last = piece


def _declarations(body: str) -> list[_Declaration]:
    declarations = []
    for part in _uncommented(body).split(";"):
        name, _, value = part.partition(":")
        value, important, _ = value.partition("!")
        if (name := name.strip().lower()) in _ATTRIBUTES + _PLACING:
            declarations.append(_Declaration(bool(important), name, value))
    return declarations
