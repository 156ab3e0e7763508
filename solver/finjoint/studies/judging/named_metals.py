"""Whether the metals that an inspection names are those of the case."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress

from finjoint.case.case import Case, contents_of
from finjoint.case.keys import METAL_PREFIXES
from finjoint.case.tables.mechanical_vocabulary import names_a_metal
from finjoint.parsing.materials import metal_named, metals, metals_mentioned, metals_of_families

_PARTS_MEANT_BY = {
    "fin": ("fin",),
    "strip": ("fin",),
    "tube": ("tube", "sleeve"),
    "liner": ("tube",),
    "pipe": ("tube", "sleeve"),
}
_WITHOUT_A_GRADE = ("stainless-steel", "aluminium", "copper", "brass")
# A "fin tube" is the whole product, and so it names neither part.
_WHOLE = re.compile(r"(?i)\bfin(ned)?[ -]?(tube|pipe)s?\b")
_PART = re.compile(rf"(?i)\b({'|'.join(_PARTS_MEANT_BY)})s?\b")
_END_OF_A_CLAUSE = re.compile(r"(?i)[;|]| (?:on|with|to) ")


def _own_metals(case: Case) -> dict[str, str]:
    """Return the name of each part's metal, for the parts that have one."""
    values = contents_of(case).values
    keys = {part: prefix + "material" for part, prefix in METAL_PREFIXES.items()}
    return {part: values[key].name for part, key in keys.items() if key in values}


def is_own_metal(case: Case, heading: str, cell: str) -> bool:
    """Whether a whole cell is the name of the metal that the case has for its heading's part."""
    with suppress(ValueError):
        return metal_named(cell).name in map(_own_metals(case).get, _parts_in(heading))
    return False


def names_another_metal(
    case: Case, heading: str, text: str, measured: Collection[str], is_strict: bool
) -> bool:
    """Whether text gives a part another metal than the case does, and no `measured` key holds it.

    For the heat, any grade of the case's family will do, and so will any metal for a part that the
    case does not name. Neither will if the check `is_strict`, as it is for a stress.
    """
    own = _own_metals(case)
    for parts, mentions in _mentions(heading, text):
        if any(METAL_PREFIXES[part] + "material" in measured for part in parts):
            continue
        if not is_strict and any(part in parts and part not in own for part in ("fin", "tube")):
            continue
        alike = {name for part in parts if part in own for name in _alike(own[part], is_strict)}
        if any(map(alike.isdisjoint, mentions)):
            return True
    return False


def _alike(name: str, is_strict: bool) -> set[str]:
    if is_strict and name not in _WITHOUT_A_GRADE:
        return {name}
    return metals_of_families(metals()[name].family)


def _mentions(heading: str, text: str) -> Iterator[tuple[tuple[str, ...], list[set[str]]]]:
    """Yield the parts that each clause is about, with the metals that its words could mean."""
    for clause in _clauses(text[:1000]):
        mentions = metals_mentioned(clause)
        if not mentions and names_a_metal(f"{heading} {clause}"):
            with suppress(ValueError):  # Here even a bare number, such as 6063, is a grade.
                mentions = [{metal_named(re.split("[:,]", clause)[-1].strip()).name}]
        yield _parts_in(clause if _PART.search(clause) else heading), mentions


def _clauses(text: str) -> Iterator[str]:
    """Split text so that each piece is about one part.

    The metal may follow its part, as in "fin: 409, tube: CS", or lead it, as in "409 fin, CS tube".
    """
    for sentence in _END_OF_A_CLAUSE.split(_WHOLE.sub(" ", text)):
        parts = list(_PART.finditer(sentence))
        if parts and metals_mentioned(sentence[: parts[0].start()]):
            cuts = [part.end() for part in parts[:-1]]
        else:
            cuts = [part.start() for part in parts[1:]]
        yield from (
            sentence[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)
        )


def _parts_in(text: str) -> tuple[str, ...]:
    """Return the parts that text speaks of, or all of them if it names none."""
    words = _PART.findall(_WHOLE.sub(" ", text.replace("_", " ")))
    parts = tuple(part for word in words for part in _PARTS_MEANT_BY[word.lower()])
    return parts or tuple(METAL_PREFIXES)
