"""Sizes as the trade gives them: with remarks such as OD, as pipe sizes, and as gauges."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from finjoint.case.values.kinds import Measure
from finjoint.case.values.numerals import split_number, tidy

_REMARKS = {
    "outer": r"o\.? ?d\.?|outside|outer",
    "inner": r"i\.? ?d\.?|inside|inner|bore",
    "diameter": r"diam(?:eter|\.)?|dia\.?",
    "thickness": r"minimum|min\.?|mwt|mw|average|avg\.?|aw|wall|wt|thick|thk\.?",
    "height": r"high|tall",
}
_SCHEDULE = re.compile(r"(?i)(?:sch(?:ed(?:ule)?)?\.? ?-?(\d+s?|std|x?xs)|(\d+s?) sch|(std|x?xs))")
_NPS_OF_DN = {
    6: 0.125,
    8: 0.25,
    10: 0.375,
    15: 0.5,
    20: 0.75,
    25: 1,
    32: 1.25,
    40: 1.5,
    50: 2,
    65: 2.5,
    80: 3,
    90: 3.5,
}


class Schedule(NamedTuple):
    """A wall that depends on the pipe's size."""

    name: str

    def wall(self, outer_diameter: float) -> float:
        from fluids.piping import schedule_lookup

        if self.name not in schedule_lookup:
            raise ValueError("is not a known schedule")
        _, _, outer, walls = schedule_lookup[self.name]
        for millimetres, wall in zip(outer, walls, strict=True):
            if abs(millimetres / 1e3 / outer_diameter - 1) < 0.004:
                return round(float(wall) / 1e3, 10)
        raise ValueError(
            f"no pipe of that schedule is {1e3 * outer_diameter:.4g} mm outside. For a pipe, write "
            'its size as in "NPS 2"; for a tube, give the wall as a length'
        )


def pipe_size(text: str) -> float | None:
    """The outer diameter of a pipe such as NPS 2, 1 1/2 in IPS or DN50."""
    if metric := re.fullmatch(r"(?i)dn ?-?(\d+)|(\d+) ?(?:dn|mm nb)", text):
        number = int(metric[1] or metric[2])
        inches = _NPS_OF_DN.get(number, number / 25)
    elif re.search(r"(?i)(?<![a-z])(nps|ips|nb|pipe)(?![a-z])", text):
        inches, unit = split_number(re.sub(r"(?i)nps|ips|nb|pipe|nominal", " ", text))
        if unit.lower().rstrip(".") not in ("", "in", "inch", '"'):
            raise ValueError('is not a pipe size such as "NPS 2" or "DN50"')
    elif "nom" in text.lower():
        raise ValueError('is ambiguous: write "NPS 2" for a pipe size, or the outer diameter alone')
    else:
        return None
    from fluids.piping import schedule_lookup

    sizes, _, outer, _ = schedule_lookup["STD"]
    if inches not in sizes:
        raise ValueError("is not a standard pipe size")
    return round(float(outer[list(sizes).index(inches)]) / 1e3, 10)


def gauge(text: str) -> float | None:
    """The thickness of a gauge such as 14 BWG."""
    if re.search(r"(?i)(?<![a-z])(bwg|swg)(?![a-z])", text) is None:
        if re.search(r"(?i)(?<![a-z])ga(ge|uge)?(?![a-z])", text):
            raise ValueError('is ambiguous, because gauges differ: write "14 BWG", or a length')
        return None
    from fluids.piping import t_from_gauge

    number, rest = split_number(re.sub(r"(?i)bwg|swg|gauge|gage|ga\b\.?|no\.|#", " ", text))
    if rest or not (number.is_integer() and 0 <= number <= 36):
        raise ValueError("is not a gauge from 0 to 36")
    return float(
        t_from_gauge(number, SI=False, schedule="SWG" if "swg" in text.lower() else "BWG") * 0.0254
    )


def schedule(text: str) -> Schedule | None:
    match = _SCHEDULE.fullmatch(text)
    return Schedule(next(filter(None, match.groups())).upper()) if match else None


@dataclass(frozen=True)
class Size(Measure):
    """A length that may carry some kinds of remark, or be given by a name."""

    remarks: tuple[str, ...] = ()
    names: tuple[Callable[[str], Any], ...] = ()

    def read(self, raw: object) -> Any:
        if not isinstance(raw, str):
            return super().read(raw)
        text = tidy(raw)
        if "diameter" in self.remarks:
            text = re.sub("[Øø⌀∅Φφ]", " ", text)
        for kind in self.remarks:
            text = re.sub(rf"(?i),? ?(?<![a-z])({_REMARKS[kind]})(?![a-z])", " ", text)
        text = " ".join(re.sub(r"\( *\)", " ", text).split())
        name, bracket, length = text.partition("(")
        for reader in self.names:
            if (value := reader(name.strip())) is not None:
                if bracket and isinstance(value, float):
                    return super().read(f"{value!r} m ({length}")
                return value
        return super().read(text)

    def could_be_thousands(self, raw: object) -> bool:
        return "(" not in str(raw) and super().could_be_thousands(raw)


def size(measure: Measure, *remarks: str, names: tuple[Callable[[str], Any], ...] = ()) -> Size:
    return Size(**vars(measure), remarks=remarks, names=names)
