"""Sizes as the trade gives them: with remarks such as OD, as pipe sizes, and as gauges."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from finjoint.messages import amount, message
from finjoint.parsing.kinds import ROUNDED, Measure, two_values
from finjoint.parsing.numerals import split_number, starts_with_number, tidy
from finjoint.parsing.spelling import whole_word

_REMARKS = {
    "outer": r"o\.? ?d\.?|outside|outer",
    "inner": r"i\.? ?d\.?|inside|inner|bore",
    "diameter": r"diam(?:eter|\.)?|dia\.?",
    "thickness": r"minimum|min\.?|mwt|mw|average|avg\.?|aw|wall|wt|thick|thk\.?",
    "height": r"high|tall",
}
_PIPE_OR_TUBE = 'is ambiguous: write "NPS 2" for a pipe size, or the outer diameter alone'
_SCHEDULE = re.compile(r"(?i)(?:sch(?:ed(?:ule)?)?\.? ?-?(\d+s?|std|x?xs)|(\d+s?) sch|(std|x?xs))")
# fmt: off
# The nominal pipe size in inches, for each metric one.
_NPS_OF_DN = {
    6: 0.125, 8: 0.25, 10: 0.375, 15: 0.5, 20: 0.75, 25: 1, 32: 1.25,
    40: 1.5, 50: 2, 65: 2.5, 80: 3, 90: 3.5, 100: 4, 125: 5,
} | {25 * inches: inches for inches in range(6, 50, 2)}
# These are gauges 0 to 36 in thousandths of an inch. The tables of `fluids` do not serve: its
# "SWG" is the American steel wire gauge, and its British one is off at gauge 28.
_GAUGES = {
    "bwg": (
        340, 300, 284, 259, 238, 220, 203, 180, 165, 148,
        134, 120, 109, 95, 83, 72, 65, 58, 49, 42,
        35, 32, 28, 25, 22, 20, 18, 16, 14, 13,
        12, 10, 9, 8, 7, 5, 4,
    ),
    "swg": (
        324, 300, 276, 252, 232, 212, 192, 176, 160, 144,
        128, 116, 104, 92, 80, 72, 64, 56, 48, 40,
        36, 32, 28, 24, 22, 20, 18, 16.4, 14.8, 13.6,
        12.4, 11.6, 10.8, 10, 9.2, 8.4, 7.6,
    ),
}
# fmt: on


def _has(words: str, text: str) -> bool:
    return bool(re.search(whole_word(words), text, re.IGNORECASE))


class Schedule(NamedTuple):
    """A pipe schedule, which gives the wall's thickness once the pipe's size is known."""

    name: str
    stated: float | None = None  # the wall in brackets, as in "sch 40 (3.91 mm)"

    def wall(self, outer_diameter: float) -> float:
        wall = self._tabulated(outer_diameter)
        if self.stated is not None and abs(self.stated - wall) > ROUNDED * wall:
            raise ValueError(two_values(amount(1e3 * wall, "mm"), amount(1e3 * self.stated, "mm")))
        return wall

    def _tabulated(self, outer_diameter: float) -> float:
        from fluids.piping import schedule_lookup

        if self.name not in schedule_lookup:
            raise ValueError("is not a known schedule")
        _, _, outer, walls = schedule_lookup[self.name]
        for millimetres, wall in zip(outer, walls, strict=True):
            if abs(millimetres / 1e3 / outer_diameter - 1) < 0.004:
                return round(float(wall) / 1e3, 10)
        raise ValueError(
            message(
                "no pipe of that schedule is {size} outside. For a pipe, write "
                'its size as in "NPS 2"; for a tube, give the wall as a length',
                size=amount(1e3 * outer_diameter, "mm", ".4g"),
            )
        )


def pipe_size(text: str) -> float | None:
    """Return the outer diameter in metres if the text is like NPS 2, 1 1/2 in IPS or DN50."""
    if metric := re.fullmatch(r"(?i)dn ?-?(\d+)|(\d+) ?dn", text):
        inches = _NPS_OF_DN.get(int(metric[1] or metric[2]))
    elif _has("nps|ips|nb|pipe", text):
        inches = _nominal_inches(text)
    elif "nom" in text.lower():
        raise ValueError(_PIPE_OR_TUBE)
    else:
        return None
    from fluids.piping import schedule_lookup

    sizes, _, outer, _ = schedule_lookup["STD"]
    if inches not in sizes:
        raise ValueError("is not a standard pipe size")
    return round(float(outer[list(sizes).index(inches)]) / 1e3, 10)


def _nominal_inches(text: str) -> float | None:
    """NPS and IPS are always in inches, but a nominal bore or a "pipe" may be in millimetres."""
    number, unit = split_number(re.sub(r"(?i)nps|ips|nb|pipe|nominal", " ", text))
    unit = unit.lower().rstrip(".")
    if unit in ("in", "inch", "inches", '"') or (not unit and _has("nps|ips", text)):
        return number
    is_bore = _has("nb", text) and not _has("nps|ips", text)
    if unit == "mm" and is_bore:
        return _NPS_OF_DN.get(int(number)) if number.is_integer() else None
    if unit:
        raise ValueError('is not a pipe size such as "NPS 2" or "DN50"')
    if number < min(_NPS_OF_DN):
        return number
    if number in _NPS_OF_DN.values():
        metric = f"DN{number:g}" if number in _NPS_OF_DN else f"{number:g} mm"
        raise ValueError(
            f'is ambiguous: write "NPS {number:g}" for inches, or "{metric}" for millimetres'
        )
    return _NPS_OF_DN.get(int(number)) if is_bore and number.is_integer() else None


def _is_pipe_with_outer_size(text: str) -> bool:
    """Whether the text is like "2 in OD pipe", which may be 2 in or 2.375 in across."""
    name = text.partition("(")[0]
    is_nominal = _has("nps|ips|nb|nominal", name)
    return _has("pipe", name) and _has(_REMARKS["outer"], name) and not is_nominal


def gauge(text: str) -> float | None:
    """Return the thickness in metres if the text is a gauge, such as 14 BWG."""
    if _has("awg|usg|ussg|msg|gsg|bg|b ?& ?s", text):
        raise ValueError("is in a gauge that is not known: only BWG and SWG are. Write a length")
    systems = [system for system in _GAUGES if _has(system, text)]
    if not systems and not _has("ga|gage|gauge", text):
        return None
    if len(systems) != 1:
        raise ValueError('is ambiguous, because gauges differ: write "14 BWG", or a length')
    digits = re.sub(r"(?i)bwg|swg|gauge|gage|ga\b\.?|no\.|#", " ", text).strip()
    # Gauges 00 and 2/0 are thicker than gauge 0, so the digits are not read as arithmetic.
    number = re.fullmatch(r"(?!00)(\d\d?)(\.0*)?", digits)
    if not number or int(number[1]) > 36:
        raise ValueError("is not a gauge from 0 to 36")
    return round(_GAUGES[systems[0]][int(number[1])] * 25.4e-6, 10)


def schedule(text: str) -> Schedule | None:
    match = _SCHEDULE.fullmatch(text)
    return Schedule(next(filter(None, match.groups())).upper()) if match else None


@dataclass(frozen=True)
class Size(Measure):
    """A length that may carry `remarks`, or be given by a trade name that one of `names` reads."""

    remarks: tuple[str, ...] = ()
    names: tuple[Callable[[str], Any], ...] = ()

    def read(self, raw: object) -> Any:
        if not isinstance(raw, str):
            return super().read(raw)
        text = tidy(raw)
        if pipe_size in self.names and _is_pipe_with_outer_size(text):
            raise ValueError(_PIPE_OR_TUBE)
        if "diameter" in self.remarks:
            text = re.sub("[Øø⌀∅Φφ]", " ", text)
        for kind in self.remarks:
            text = re.sub(f"(?i),? ?{whole_word(_REMARKS[kind])}", " ", text)
        text = " ".join(re.sub(r"\( *\)", " ", text).split())
        name, bracket, length = text.partition("(")
        for reader in self.names:
            if (value := reader(name.strip())) is not None:
                if bracket and isinstance(value, float):
                    return super().read(f"{value!r} m ({length}")
                if isinstance(value, Schedule) and starts_with_number(length):
                    return value._replace(stated=super().read(length.removesuffix(")")))
                return value
        return super().read(text)

    def could_be_thousands(self, raw: object) -> bool:
        return "(" not in str(raw) and super().could_be_thousands(raw)


def size(measure: Measure, *remarks: str, names: tuple[Callable[[str], Any], ...] = ()) -> Size:
    return Size(**vars(measure), remarks=remarks, names=names)
