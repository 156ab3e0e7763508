"""A checked, unchangeable case, and how to load one."""

import copy
import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from finjoint.case import completeness, consistency, derived_keys, geometry
from finjoint.case.contents import Contents
from finjoint.case.draft import Draft
from finjoint.case.judging import kind_of
from finjoint.case.keys import (
    BANK_KEYS,
    FORMAT,
    KEYS,
    SKIP_KEYS,
    UNSTATED,
    alternatives_to,
    known_key,
)
from finjoint.case.model import Fluid, Materials, Model, Skips
from finjoint.case.notices import Notice, notices_after_replacing
from finjoint.case.reading import flatten, means_absent, read_toml
from finjoint.conduction.conductivity import Conductivity
from finjoint.errors import CaseError
from finjoint.parsing.arguments import as_path, require_type
from finjoint.parsing.fluids import Volume
from finjoint.parsing.materials import Material
from finjoint.parsing.omissions import Omission
from finjoint_mesh.dimensions import FinnedTube

_MOST_FAULTS = 50
# These hold a tube within a millionth of the temperature difference.
_PERFECT_WALL, _PERFECT_FILM = Conductivity.constant(1e9), 1e12
_PARTS = [part.name for part in fields(Materials)]
_FLUID_KEYS = {
    side: {f"{side}.{item.name}": item.name for item in fields(Fluid)}
    for side in ("inside", "outside")
}


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """One finned tube in its two fluids. Make one with `load_case` or `Case.from_dict`."""

    _contents: Contents

    @property
    def _given(self) -> Mapping[str, Any]:
        return self._contents.given

    @property
    def _values(self) -> Mapping[str, Any]:
        return self._contents.values

    @property
    def _shape(self) -> FinnedTube:
        return self._contents.shape

    @property
    def _warnings(self) -> tuple[str, ...]:
        return self._contents.warnings

    @property
    def _stated(self) -> Mapping[str, Any]:
        return self._contents.restated

    @property
    def _idle(self) -> Mapping[str, str]:
        return {key: notice.text for key, notice in self._contents.idle_keys.items()}

    @property
    def _omitted(self) -> tuple[Omission, ...]:
        return self._contents.omitted

    @property
    def _notices(self) -> tuple[str, ...]:
        return tuple(notice.text for notice in self._contents.notices)

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> "Case":
        """A case from tables shaped like the case file's. Raises CaseError with every fault."""
        if not isinstance(tables, Mapping):
            raise CaseError(f"A case is a mapping of tables, not a {type(tables).__name__}.")
        draft = Draft(tables)
        completeness.complete(draft)
        derived_keys.restate(draft)
        consistency.check(draft)
        if draft.faults:
            faults = list(dict.fromkeys(draft.faults))
            if len(faults) > _MOST_FAULTS:
                faults[_MOST_FAULTS:] = [f"... and {len(faults) - _MOST_FAULTS} more faults"]
            raise CaseError("\n".join(faults))
        is_costly = draft.shape.weld.is_interrupted or any(
            draft.values.get(key)
            for key in ("fin.cut_depth", "outside.surface_emissivity", "joint.skip_length")
        )
        draft.default("solver.tolerance", 1e-3 if is_costly else 1e-4)
        given = {
            key: raw if isinstance(raw, str) else copy.deepcopy(raw)
            for key, raw in draft.given.items()
        }
        contents = Contents(
            given=given,
            values=draft.values,
            restated=draft.stated,
            shape=draft.shape,
            warnings=tuple(draft.warnings),
            idle_keys=draft.idle,
            omitted=tuple(draft.omitted),
        )
        return cls(contents)

    def replace(self, changes: Mapping[str, Any]) -> "Case":
        """A copy with some keys changed, such as `{"joint.gap": "0.1 mm"}`.

        A key's alternative is dropped, and `None` removes a key or a whole table.
        """
        require_type("changes", changes, Mapping, "a mapping of keys to values")
        old = self._contents
        new = Case.from_dict(changed(old.given, changes))._contents
        if old.omitted and not new.omitted and new.shape.tracings == old.shape.tracings:
            new = replace(new, omitted=old.omitted)
        if notices := notices_after_replacing(old.notices, old.given, new.given):
            new = replace(new, notices=notices)
        return Case(new)

    def to_dict(self) -> dict[str, Any]:
        """The inputs as understood, with defaults, in the case file's own form."""
        tables: dict[str, Any] = {"format": FORMAT}
        for key, kind in KEYS.items():
            if key in self._values:
                *path, name = key.split(".")
                table = tables
                for part in path:
                    table = table.setdefault(part, {})
                table[name] = kind.write(self._values[key])
        for key, value in self._values.items():
            if key not in KEYS and (other := kind_of(key)):
                table_name, _, name = key.partition(".")
                tables.setdefault(table_name, {})[name] = other.write(value)
        return tables

    def value(self, key: str) -> float:
        """A key's number in SI units (metres for a penetration, kelvin for a temperature)."""
        key = known_key(key)
        value = self._values.get(key, self._stated.get(key, UNSTATED.get(key)))
        if key == "joint.penetration" and value:
            return geometry.weld_width(self._values)
        if value is None and key in geometry.FOLLOWERS:
            with suppress(KeyError, ZeroDivisionError):
                return geometry.size_of(self._values, key)
        if isinstance(value, Volume):
            return value.rate
        if isinstance(value, Material) and value.conductivity.is_constant:
            return value.conductivity.values[0]
        if not isinstance(value, int | float):
            raise CaseError(f"{key}: this case has no single number for it")
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self._values == other._values

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"Case.from_dict({self.to_dict()!r})"


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read a TOML case file. Raises CaseError with every fault that it has."""
    return case_from_file(as_path("path", path), {})


def case_from_file(path: Path, changes: Mapping[str, Any]) -> Case:
    """The changes are made before the case is checked, so they may mend the file."""
    tables, warnings = read_toml(path)
    case = Case.from_dict(changed(tables, changes) if changes else tables)
    notices = notices_after_replacing(
        [Notice(text) for text in warnings], dict(flatten(tables)), case._given
    )
    return Case(replace(case._contents, notices=notices))


def contents_of(case: Case) -> Contents:
    return case._contents


def require_case(value: object, name: str = "case") -> None:
    require_type(name, value, Case, "a Case, from load_case or Case.from_dict")


def changed(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Unchecked input with `changes` applied, as dotted keys."""
    kept, new = dict(flatten(tables)), dict(flatten(changes))
    sides = ("fouling.root_thickness", "fouling.tip_thickness")
    if "fouling.thickness" in kept and any(side in new for side in sides):
        kept |= dict.fromkeys(sides, kept["fouling.thickness"])
    for key, raw in new.items():
        dropped = (key + ".",) if means_absent(raw) else _displaced_by(key)
        for old in _keys_under(tuple(kept), dropped):
            del kept[old]
    return kept | new


@lru_cache(maxsize=256)
def _keys_under(keys: tuple[str, ...], names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(key for key in keys if (key + ".").startswith(names))


@lru_cache(maxsize=256)
def _displaced_by(key: str) -> tuple[str, ...]:
    """The key and its alternatives, each with a dot after it."""
    return tuple(f"{name}." for name in (key, *alternatives_to(key)))


def materials_of(case: Case) -> dict[str, tuple[str, Material]]:
    """For each part that the case has, the key that gives its conductivity, and the material."""
    keys = {
        "tube": ("tube.conductivity", "tube.material"),
        "sleeve": ("sleeve.conductivity", "sleeve.material"),
        "fin": ("fin.conductivity", "fin.material"),
        "weld": ("joint.weld_conductivity", "joint.weld_material"),
        "gap": ("joint.gap_conductivity",),
        "deposit": ("fouling.conductivity",),
    }
    values = case._values
    return {part: (key, values[key]) for part in keys for key in keys[part] if key in values}


def model_of(case: Case) -> Model:
    """The case as the solver sees it. A film that comes from a flow is still zero here."""
    values, is_tube_held = {**case._stated, **case._values}, "tube.temperature" in case._values
    known = {part: material.conductivity for part, (_, material) in materials_of(case).items()}
    if is_tube_held:
        known["tube"], values["inside.film_coefficient"] = _PERFECT_WALL, _PERFECT_FILM

    def conductivity(part: str) -> Conductivity:
        return known.get(part, known["fin" if part in ("gap", "weld") else "tube"])

    def fluid(side: str) -> Fluid:
        given = {name: values[key] for key, name in _FLUID_KEYS[side].items() if key in values}
        return Fluid(**{"film_coefficient": 0.0} | given)

    model = Model(
        shape=case._shape,
        materials=Materials(*map(conductivity, _PARTS)),
        bond_resistance=values.get("sleeve.bond_resistance", 0.0),
        inside=fluid("inside"),
        outside=fluid("outside"),
        contact_resistance=geometry.contact_resistance(values),
        is_tube_held=is_tube_held,
        skips=_skips(values),
    )
    if own := model.outside.surface_emissivity:
        return replace(
            model, outside=replace(model.outside, emissivity=model.cavity_emissivity(own))
        )
    return model


def is_slow(case: Case, varied_keys: Collection[str] = (), *, rates_a_bank: bool = False) -> bool:
    """Whether each point of a study may take a solve in 3D, or the rating of a whole bank."""
    may_have_skips = any(key in varied_keys for key in SKIP_KEYS)
    return rates_a_bank or may_have_skips or model_of(case).is_solid


def _skips(values: Mapping[str, Any]) -> Skips | None:
    skips = Skips(values.get("joint.skip_length", 0.0), values.get("joint.skip_density", 0.0))
    return skips if skips.length and skips.density else None


def is_bank(case: Case) -> bool:
    """Whether the case describes a whole bank, whose inlets are its two temperatures."""
    return all(key in case._values for key in BANK_KEYS)


def streams_of(case: Case) -> float:
    """How many tubes side by side share the inside flow."""
    values = case._values
    across = values.get("outside.flow.tubes_per_row", 1)
    if "bank.passes" in values:
        return float(across * values["outside.flow.rows"] / values["bank.passes"])
    return float(values.get("inside.flow.streams", across))


def flow_of(case: Case, side: str) -> dict[str, Any]:
    """The values of one side's flow table, which is empty if a coefficient was given."""
    prefix = f"{side}.flow."
    values = case._values
    flow = {key.removeprefix(prefix): values[key] for key in _keys_under(tuple(values), (prefix,))}
    if "total_mass_flow" in flow:
        flow["mass_flow"] = flow.pop("total_mass_flow") / streams_of(case)
    elif side == "inside" and "volume_flow" in flow:
        flow["streams"] = streams_of(case)
    if "rows" in flow and "tube.length" in values:
        flow["length"] = values["tube.length"]
    return flow
