"""Every key of the case file: its kind of value, its limits and its alternatives."""

import math
import re
from dataclasses import replace
from functools import cache, lru_cache

from finjoint.case.values.kinds import (
    CONDUCTIVITY,
    TEMPERATURE,
    WELD_WIDTH,
    Choice,
    Composition,
    ConductivityKind,
    Kind,
    Measure,
    MetalName,
    PenetrationKind,
    Whole,
    length,
)
from finjoint.case.values.shapes import FileName, Shapes
from finjoint.case.values.spelling import suggestion
from finjoint.errors import CaseError

FORMAT = 1

_METAL = ConductivityKind(usual=(5, 500))
_DEPOSIT = length(1e-5, 1000, (0, 20), zero=True)
_RESISTANCE = Measure("m^2*K/W", "m^2*K/W", (0.0, 10.0), (0.0, 0.02))
_PRESSURE = Measure("Pa", "bar", (1e3, 1e8))
_VELOCITY = Measure("m/s", "m/s", (1e-4, 300.0), (0.05, 80.0))
_MASS_FLOW = Measure("kg/s", "kg/s", (1e-8, 1e4))
_SPACING = length(1, 1e5, (10, 1000))
_FILM = "W/(m^2*K)"

KEYS: dict[str, Kind] = {
    "tube.outer_diameter": length(0.5, 1e5, (4, 1000)),
    "tube.wall": length(0.001, 1e4, (0.1, 60)),
    "tube.conductivity": _METAL,
    "tube.material": MetalName(),
    "sleeve.thickness": length(0.001, 1e4, (0.05, 20)),
    "sleeve.conductivity": _METAL,
    "sleeve.material": MetalName(),
    "sleeve.bond_resistance": _RESISTANCE,
    "fin.kind": Choice(("annular", "longitudinal", "straight")),
    "fin.height": length(0.01, 1e5, (0.5, 200)),
    "fin.thickness": length(0.005, 1e4, (0.05, 15)),
    "fin.tip_thickness": length(0.001, 1e4, (0.01, 15)),
    "fin.pitch": length(0.01, 1e5, (0.3, 200)),
    "fin.density": Measure("/m", "/m", (0.01, 1e5), (5.0, 3400.0)),
    "fin.count": Whole((1, 1000)),
    "fin.conductivity": _METAL,
    "fin.material": MetalName(),
    "fin.temperature_limit": TEMPERATURE,
    "fin.tilt": Measure(
        "rad", "deg", (math.radians(0.001), math.radians(15) + 1e-12), may_be_zero=True
    ),
    "joint.kind": Choice(("edge", "l-foot", "overlapped", "u-foot", "embedded")),
    "joint.foot_length": length(0.005, 1e4, (0.3, 60)),
    "joint.foot_thickness": length(0.005, 1e4, (0.05, 15)),
    "joint.groove_depth": length(0.001, 1e3, (0.05, 5)),
    "joint.contact_resistance": _RESISTANCE,
    "joint.contact_conductance": Measure(_FILM, _FILM, (0.1, 1e12), (50.0, 1e7)),
    "joint.weld_conductivity": _METAL,
    "joint.weld_material": MetalName(),
    "joint.shapes": Shapes(),
    "joint.trace": FileName(),
    "joint.snap": length(1e-5, 10, (0, 0.1), zero=True),
    "joint.penetration": PenetrationKind(),
    "joint.gap": length(1e-5, 1000, (0, 2), zero=True),
    "joint.gap_conductivity": ConductivityKind(usual=(0.005, 500), may_be_air=True),
    "joint.position": Choice(
        ("centre", "side", "both-sides"),
        {"center": "centre", "centred": "centre", "centered": "centre"},
    ),
    "joint.model": Choice(("resolved", "lumped")),
    "joint.fillet": length(0.001, 1000, (0, 15), zero=True),
    "joint.coverage": Measure("", "%", (0.0, 1.0)),
    "joint.skips": Whole((1, 1000)),
    "fouling.thickness": _DEPOSIT,
    "fouling.root_thickness": _DEPOSIT,
    "fouling.tip_thickness": _DEPOSIT,
    "fouling.tube_thickness": _DEPOSIT,
    "fouling.conductivity": ConductivityKind(usual=(0.02, 20)),
    "inside.temperature": TEMPERATURE,
    "inside.film_coefficient": Measure(_FILM, _FILM, (1e-3, 1e12), (2.0, 2e5)),
    "inside.fouling_resistance": _RESISTANCE,
    "inside.flow.fluid": Choice(("water", "steam", "air")),
    "inside.flow.pressure": _PRESSURE,
    "inside.flow.mass_flow": _MASS_FLOW,
    "inside.flow.velocity": _VELOCITY,
    "outside.temperature": TEMPERATURE,
    "outside.film_coefficient": Measure(_FILM, _FILM, (1e-3, 1e12), (1.0, 2e4), may_be_zero=True),
    "outside.film_tip_ratio": Measure("", "", (0.01, 100.0), (0.2, 10.0)),
    "outside.emissivity": Measure("", "", (0.0, 1.0)),
    "outside.flow.arrangement": Choice(("staggered", "in-line", "shell", "still")),
    "outside.flow.fluid": Choice(("air", "flue-gas")),
    "outside.flow.composition": Composition(),
    "outside.flow.pressure": _PRESSURE,
    "outside.flow.velocity": _VELOCITY,
    "outside.flow.mass_flux": Measure("kg/(m^2*s)", "kg/(m^2*s)", (1e-4, 1e4)),
    "outside.flow.mass_flow": _MASS_FLOW,
    "outside.flow.transverse_pitch": _SPACING,
    "outside.flow.longitudinal_pitch": _SPACING,
    "outside.flow.rows": Whole((1, 1000)),
    "outside.flow.correlation": Choice(("briggs-young", "esdu", "vdi")),
    "outside.flow.shell_diameter": _SPACING,
    "solver.tolerance": Measure("", "", (1e-8, 0.1)),
}

# Defaults that a case does not list among its inputs, so that saved results compare equal.
UNSTATED = {"outside.film_tip_ratio": 1.0, "fin.tilt": 0.0}

TABLES = tuple(dict.fromkeys(key.rpartition(".")[0] for key in KEYS))

# Exactly one of each group must be given, if its table is. A name may be a whole table.
ONE_OF = (
    ("tube.conductivity", "tube.material"),
    ("sleeve.conductivity", "sleeve.material"),
    ("fin.conductivity", "fin.material"),
    ("fin.pitch", "fin.density", "fin.count"),
    ("fouling.root_thickness", "fouling.thickness"),
    ("fouling.tip_thickness", "fouling.thickness"),
    ("inside.film_coefficient", "inside.flow"),
    ("outside.film_coefficient", "outside.flow"),
    ("inside.flow.mass_flow", "inside.flow.velocity"),
    ("outside.flow.velocity", "outside.flow.mass_flux", "outside.flow.mass_flow"),
)
_AT_MOST_ONE_OF = (
    ("joint.contact_resistance", "joint.contact_conductance"),
    ("joint.weld_conductivity", "joint.weld_material"),
    ("joint.shapes", "joint.trace"),
)
ALTERNATIVES = ONE_OF + _AT_MOST_ONE_OF


def is_within(key: str, name: str) -> bool:
    """Whether `key` is `name`, or lies in the table of that name."""
    return key == name or key.startswith(name + ".")


@lru_cache(maxsize=512)
def normal_key(text: object) -> str:
    """A key in lower case, with underscores for spaces and hyphens."""
    parts = str(text).lower().split(".")
    return ".".join(re.sub(r"[\s_-]+", "_", part.strip()) for part in parts)


def unknown_key(key: str) -> str:
    """The message for a key that does not exist: its right spelling, or else what does exist."""
    fault = f"{key[:100]}: unknown key"
    if hint := suggestion(key, [*KEYS, *TABLES, "format"]):
        return fault + hint
    table, _, name = key.rpartition(".")
    # A key may have missed its flow table, but it never moves to another part or another fluid.
    part = table.partition(".")[0]
    for moved in (f"{part}.{name}", f"{part}.flow.{name}"):
        if moved in KEYS:
            return f"{fault}; did you mean {moved}?"
    names = [known.rpartition(".")[2] for known in KEYS if known.rpartition(".")[0] == table]
    if names:
        return f"{fault}; [{table}] has {', '.join(names)}"
    return f"{fault}; every key belongs in one of the tables {', '.join(TABLES)}"


def known_key(text: str) -> str:
    """The key that `text` spells. Raises CaseError if there is none."""
    key = normal_key(text)
    if key not in KEYS:
        raise CaseError(unknown_key(key))
    return key


@cache
def measure_of(key: str) -> Measure | None:
    """How a key reads as one continuous number, if it can."""
    kind = KEYS[key]
    if isinstance(kind, ConductivityKind):
        return replace(CONDUCTIVITY, usual=kind.usual)
    if isinstance(kind, PenetrationKind):
        return WELD_WIDTH
    return kind if isinstance(kind, Measure) else None
