"""What a checked case holds, as the rest of finjoint reads it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from finjoint.case import geometry, metals
from finjoint.case.judging import LIMITS, UNCERTAINTY, Between, Bound, Scatter
from finjoint.case.keys import BANK_KEYS, GRIP_KEYS, KEYS
from finjoint.case.notices import Notice
from finjoint.case.plausibility import assumed_metals
from finjoint.case.values import Values
from finjoint.elasticity.material import ElasticMaterial
from finjoint.parsing.omissions import Omission
from finjoint_mesh.geometry.dimensions import FinnedTube


class Loads(NamedTuple):
    """What the table [stress] asks for, with the metals by part."""

    materials: Mapping[str, ElasticMaterial]
    pressure_difference: float
    free_temperature: float


@dataclass(frozen=True)
class Contents:
    """The inside of a `Case`, which `contents_of` returns. Numbers are in SI, with kelvin.

    It is a class of its own because each attribute of `Case` is a promise to users. Code outside
    this package reads the typed properties, and never `as_read` or `values`.

    An input passes through three stages. A tube of 50 mm that is given by its bore has

        given    {"tube.inner_diameter": "44 mm"}   as it was typed
        as_read  {"tube.inner_diameter": 0.044}     parsed, in SI
        values   {"tube.wall": 0.003}               converted to the keys that the solver uses

    `values` also has the stored defaults. It is what `Case.to_dict` writes and `==` compares.
    """

    given: Mapping[str, object]
    as_read: Mapping[str, Any]
    values: Values
    shape: FinnedTube
    warnings: tuple[str, ...]  # about the values
    idle_keys: Mapping[str, Notice]  # each key that has no effect, with the reason
    # The last two tell how the case was made, which its values do not show. A copy keeps them.
    omitted: tuple[Omission, ...]  # the parts of a drawing that were not used
    notices: tuple[Notice, ...] = ()

    def has(self, key: str) -> bool:
        """Whether the case stores `key`, be it given, converted or a default."""
        return key in self.values

    def is_converted(self, key: str) -> bool:
        """Whether `key` was given, but is stored as another key or follows from one."""
        return key in self.as_read and key not in self.values

    def written(self, key: str) -> object:
        """The value of a key that the case has, as a case file would write it."""
        return KEYS[key].write(self.values[key])

    @property
    def all_warnings(self) -> list[str]:
        """Everything that a result of this case must warn of."""
        omissions = [str(omission) for omission in self.omitted if omission.may_hide_a_defect]
        return [*(notice.text for notice in self.notices), *self.warnings, *omissions]

    @property
    def assumed_metals(self) -> list[str]:
        """A warning for each metal whose name could mean several alloys."""
        return list(assumed_metals(self.given, self.values))

    @property
    def tolerance(self) -> float:
        return float(self.values["solver.tolerance"])

    @property
    def temperature_limit(self) -> float | None:
        return self.values.get("fin.temperature_limit")

    @property
    def tube_length(self) -> float | None:
        return self.values.get("tube.length")

    @property
    def is_single_fin(self) -> bool:
        return self.values.is_single_fin

    @property
    def joint_kind(self) -> str:
        return str(self.values["joint.kind"])

    @property
    def has_foot(self) -> bool:
        return self.joint_kind in geometry.FEET

    @property
    def seat_length(self) -> float:
        """The width of a weld with full penetration."""
        return geometry.seat_length(self.values)

    @property
    def is_penetration_a_share(self) -> bool:
        return self.has("joint.penetration") and self.values["joint.penetration"].is_share

    @property
    def contact_resistance(self) -> float:
        return float(self.values["joint.contact_resistance"])

    @property
    def has_stress(self) -> bool:
        return self.has("stress.free_temperature")

    @property
    def loads(self) -> Loads:
        """Those of a case that `has_stress`."""
        pressure, free = "stress.pressure_difference", "stress.free_temperature"
        return Loads(self.elastic_materials, self.values[pressure], self.values[free])

    @property
    def elastic_materials(self) -> dict[str, ElasticMaterial]:
        """By part. It is empty unless the case has a stress or a grip."""
        return metals.elastic_materials(self.values, self.shape)

    def source_of(self, part: str, name: str) -> str:
        """The key that gives one of a part's elastic properties."""
        return metals.source_of(self.values, part, name)

    def elastic_source(self, part: str) -> str:
        return metals.published_source(self.values, part)

    @property
    def grip_key(self) -> str | None:
        """The key that gives the case's grip, if it has one."""
        return next(filter(self.has, GRIP_KEYS), None)

    @property
    def judged_grip_key(self) -> str | None:
        """The key of the grip that `judge` uses, which may have only a range in [uncertainty]."""
        ranged = (key for key in GRIP_KEYS if f"{UNCERTAINTY}.{key}" in self.given)
        return self.grip_key or next(ranged, None)

    @property
    def is_bank(self) -> bool:
        """Whether the case describes a whole bank, whose inlets are its two temperatures."""
        return all(key in self.values for key in BANK_KEYS)

    @property
    def rows(self) -> int:
        """The number of rows in a case that is a bank."""
        return int(self.values["outside.flow.rows"])

    @property
    def tubes_per_row(self) -> float:
        return float(self.values["outside.flow.tubes_per_row"])

    @property
    def is_counterflow(self) -> bool:
        return bool(self.values["bank.flow"] == "counter")

    @property
    def uncertainties(self) -> dict[str, Between | Scatter]:
        """The table [uncertainty], by the key that is uncertain."""
        return self._table(UNCERTAINTY)

    @property
    def limits(self) -> dict[str, tuple[Bound, ...] | bool]:
        """The table [limits], by the name as it was typed. Only `weld_standard` is a bool."""
        return self._table(LIMITS)

    def _table(self, name: str) -> dict[str, Any]:
        prefix = name + "."
        return {
            key.removeprefix(prefix): value
            for key, value in self.values.items()
            if key.startswith(prefix)
        }
