"""Which of a case's keys a change takes the place of."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from finjoint.case.keys import (
    BANK_KEYS,
    CORRELATION_KEYS,
    ELASTIC_PROPERTIES,
    GRIP_KEYS,
    METAL_PREFIXES,
    alternatives_to,
    is_within,
)
from finjoint.case.reading import means_absent
from finjoint.parsing.materials import metal_named, metals


def with_changes(inputs: Mapping[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Apply `changes` to a case's dotted keys, and drop the keys that those take the place of."""
    kept = dict(inputs)
    added = [key for key, raw in changes.items() if not means_absent(raw)]
    # A change to one end of an even deposit leaves the other end as it was.
    ends = ("fouling.root_thickness", "fouling.tip_thickness")
    if "fouling.thickness" in kept and any(end in added for end in ends):
        kept |= dict.fromkeys(ends, kept["fouling.thickness"])
    for key in changes:
        displaced = (key, *displaced_by(key, inputs, added)) if key in added else (key,)
        for old_key in keys_within(tuple(kept), displaced):
            del kept[old_key]
    changed = kept | changes
    # The table asks for the stress, so it outlives the last of its keys.
    had_stress = keys_within(tuple(inputs), ("stress",)) and "stress" not in changes
    if had_stress and not keys_within((*kept, *added), ("stress",)):
        changed["stress"] = {}
    return _mechanics_of_displaced_metals(inputs, changed, added) | changed


def _mechanics_of_displaced_metals(
    before: Mapping[str, Any], after: Mapping[str, Any], added: Collection[str]
) -> dict[str, Any]:
    """A conductivity takes the place of a metal's name, but a stress or a grip needs the rest."""
    properties: dict[str, Any] = {}
    for prefix in METAL_PREFIXES.values():
        is_displaced = prefix + "conductivity" in added and prefix + "material" in before
        if is_displaced and keys_within(tuple(after), ("stress", *GRIP_KEYS)):
            with suppress(ValueError):  # A name that cannot be read has nothing to pass on.
                metal = metals()[metal_named(str(before[prefix + "material"])).name]
                for name, key in ELASTIC_PROPERTIES.items():
                    if (value := getattr(metal, name)) is not None:
                        properties[prefix + name] = key.kind.write(value)
    return properties


def displaced_by(key: str, given: Collection[str], added: Collection[str] = ()) -> tuple[str, ...]:
    """The keys and tables that a case with the `given` keys loses when `key` is set.

    `added` are all the keys that are set at that time. A film coefficient and a flow take each
    other's place, unless the case has both already or gets both at once. A bank always keeps its
    flow, which its rating needs, and so does a stress, which takes its pressure from it. They lose
    only the keys that change a correlation's film.
    """
    side = key.partition(".")[0]
    film, flow = f"{side}.film_coefficient", f"{side}.flow"
    if key != film and not is_within(key, flow):
        return alternatives_to(key)
    has_both = any(
        film in keys and any(is_within(other, flow) for other in keys) for keys in (given, added)
    )
    if key != film:
        return alternatives_to(key) if has_both else (*alternatives_to(key), film)
    is_bank = all(name in given or name in added for name in BANK_KEYS)
    if has_both or is_bank or keys_within((*given, *added), ("stress",)):
        return (*alternatives_to(key), *CORRELATION_KEYS[side])
    return (*alternatives_to(key), flow)


@lru_cache(maxsize=256)
def keys_within(keys: tuple[str, ...], names: tuple[str, ...]) -> tuple[str, ...]:
    """Those `keys` that lie within any of `names`. Every row of a sweep asks for the same ones."""
    return tuple(key for key in keys if any(is_within(key, name) for name in names))
