"""Values that describe a fluid or its flow."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from finjoint.parsing.kinds import MOLAR_MASSES, SHARE, Choice, Measure, number_and_unit
from finjoint.parsing.numerals import tidy

_ATMOSPHERE = 101325.0
# By the start of a unit: its temperature and pressure, and the unit of volume that it stands for.
_STANDARDS = {
    r"N ?m\^?3": ((273.15, _ATMOSPHERE), "m3"),
    r"S ?m\^?3": ((288.15, _ATMOSPHERE), "m3"),
    r"(?i:scf)(?=/|[mhMH]$)": ((288.70556, _ATMOSPHERE), "cf"),
}
_VOLUME = Measure("m^3/s", "m^3/s", (1e-10, 1e5))


@dataclass(frozen=True)
class FluidName:
    """One of the fluids whose properties are known, or else any name."""

    known: Choice

    def read(self, raw: object) -> str:
        if not isinstance(raw, str) or not raw.strip():
            raise ValueError("must be a name")
        try:
            return self.known.read(raw)
        except ValueError:
            return tidy(raw)

    def write(self, value: str) -> str:
        return value


class Volume(NamedTuple):
    rate: float
    standard: tuple[float, float] | None  # the temperature and pressure, if not the fluid's own


class VolumeFlow:
    def read(self, raw: object) -> Volume:
        number, unit = number_and_unit(raw)
        for pattern, (state, plain_unit) in _STANDARDS.items():
            if re.match(pattern, unit):
                return Volume(
                    _VOLUME.read(f"{number!r} {re.sub(pattern, plain_unit, unit, count=1)}"), state
                )
        return Volume(_VOLUME.read(f"{number!r} {unit}"), None)

    def write(self, value: Volume) -> str:
        names = {273.15: "Nm3/s", 288.15: "Sm3/s", 288.70556: "scf/s"}
        unit = names[value.standard[0]] if value.standard else "m3/s"
        return f"{_VOLUME.from_si(value.rate, 'cf/s' if unit == 'scf/s' else 'm3/s'):.14g} {unit}"


class Composition:
    """The shares of the gases in a flue gas: in per cent, or as plain numbers that add up to 1."""

    species = Choice(tuple(MOLAR_MASSES))

    def read(self, raw: object) -> dict[str, float]:
        if not isinstance(raw, Mapping):
            raise ValueError('must be a table such as { N2 = "76 %", CO2 = "13 %", H2O = "11 %" }')
        shares, plain = {}, {}
        for name, share in raw.items():
            try:
                number, unit = number_and_unit(share)
                if unit or number < 0:
                    shares[self.species.read(name)] = SHARE.read(share)
                else:
                    plain[self.species.read(name)] = number
            except ValueError as error:
                raise ValueError(f"{name} " + str(error)) from None
        whole = 100 if sum(plain.values()) > 50 else 1
        shares |= {name: number / whole for name, number in plain.items()}
        if abs(sum(shares.values()) - 1) > 0.005 or len(shares) < len(raw):
            total = 100 * sum(shares.values())
            raise ValueError(f"must name each gas once and add up to 100 %, not {total:g} %")
        return shares

    def write(self, value: dict[str, float]) -> dict[str, object]:
        return {name: SHARE.write(share) for name, share in value.items()}
