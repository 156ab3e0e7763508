"""Every key of the case file: its kind of value, its limits and its alternatives."""

import math
import re
from dataclasses import replace
from functools import cache, lru_cache
from itertools import product

from finjoint.errors import CaseError
from finjoint.parsing.fluids import Composition, FluidName, VolumeFlow
from finjoint.parsing.kinds import (
    CONDUCTIVITY,
    TEMPERATURE,
    WELD_WIDTH,
    Choice,
    ConductivityKind,
    Flag,
    Kind,
    Measure,
    MetalName,
    PenetrationKind,
    Text,
    Whole,
    length,
)
from finjoint.parsing.shapes import FileName, Shapes
from finjoint.parsing.sizes import gauge, pipe_size, schedule, size
from finjoint.parsing.spelling import suggestion

FORMAT = 1

_METAL = ConductivityKind(usual=(5, 500))
_DEPOSIT = length(1e-5, 1000, (0, 20), zero=True)
_RESISTANCE = Measure("m^2*K/W", "m^2*K/W", (0.0, 10.0), (0.0, 0.02))
_PRESSURE = Measure("Pa", "bar", (1e3, 1e8))
_VELOCITY = Measure("m/s", "m/s", (1e-4, 300.0), (0.05, 80.0))
_MASS_FLOW = Measure("kg/s", "kg/s", (1e-8, 1e4))
_SPACING = length(1, 1e5, (10, 1000))
_MASS_FLUX = Measure("kg/(m^2*s)", "kg/(m^2*s)", (1e-4, 1e4))
_FILM_FACTOR = Measure("", "", (0.01, 100.0), (0.1, 3.0))
_FILM = "W/(m^2*K)"
# These describe any other fluid.
PROPERTIES = {
    "density": Measure("kg/m^3", "kg/m^3", (1e-3, 3e4), (0.05, 2000.0)),
    "specific_heat": Measure("J/(kg*K)", "J/(kg*K)", (10.0, 1e6), (400.0, 15e3)),
    "viscosity": Measure("Pa*s", "Pa*s", (1e-7, 1e3), (5e-6, 2.0)),
    "conductivity": Measure("W/(m*K)", "W/(m*K)", (1e-4, 1e3), (0.005, 1.0)),
}
_TRADE_WORDS = "fins?|finned|type|tubes?|tension|wrapped|wrap|wound|welded|hfw?|high frequency"
_NOT_MODELLED = {
    r"stud|pin\b|wire": "studs, pins and wire are not modelled, only fins",
    r"\bh{1,2}\b|square|rectangular": "H fins and other square fins are not modelled",
    r"plate|louv|wavy|crimp|corrugat": "plate fins and wavy ones are not modelled",
}
_FIN_KIND = Choice(
    ("annular", "serrated", "longitudinal", "straight"),
    {
        "solid helical spiral circular radial transverse round": "annular",
        "solidhelical helicalsolid solidspiral spiralsolid": "annular",
        "segmented helicalserrated serratedhelical spiralserrated serratedspiral": "serrated",
    },
    _TRADE_WORDS,
    _NOT_MODELLED,
)
_JOINT_KIND = Choice(
    ("edge", "l-foot", "overlapped", "u-foot", "embedded", "extruded"),
    {
        "i onedge integral low": "edge",
        "l lfooted kl knurled knurledl": "l-foot",
        "ll doublel overlappedl overlappedfooted": "overlapped",
        "u channel": "u-foot",
        "g grooved gembedded embeddedg": "embedded",
        "bimetallic": "extruded",
    },
    _TRADE_WORDS,
    _NOT_MODELLED,
)

KEYS: dict[str, Kind] = {
    "title": Text(),
    "tube.outer_diameter": size(
        length(0.5, 1e5, (4, 1000)), "outer", "diameter", names=(pipe_size,)
    ),
    "tube.wall": size(length(0.001, 1e4, (0.1, 60)), "thickness", names=(gauge, schedule)),
    "tube.inner_diameter": size(length(0.1, 1e5, (2, 1000)), "inner", "diameter"),
    "tube.length": length(1, 1e7, (50, 1e5)),
    "tube.temperature": TEMPERATURE,
    "tube.conductivity": _METAL,
    "tube.material": MetalName(),
    "sleeve.thickness": length(0.001, 1e4, (0.05, 20)),
    "sleeve.conductivity": _METAL,
    "sleeve.material": MetalName(),
    "sleeve.bond_resistance": _RESISTANCE,
    "fin.kind": _FIN_KIND,
    "fin.height": size(length(0.01, 1e5, (0.5, 200)), "height"),
    "fin.outer_diameter": size(length(0.5, 1e6, (5, 1400)), "outer", "diameter"),
    "fin.thickness": size(length(0.005, 1e4, (0.05, 15)), "thickness", names=(gauge,)),
    "fin.tip_thickness": length(0.001, 1e4, (0.01, 15)),
    "fin.pitch": length(0.01, 1e5, (0.3, 200)),
    "fin.density": Measure("/m", "/m", (0.01, 1e5), (5.0, 3400.0)),
    "fin.spacing": length(0.005, 1e5, (0.2, 200)),
    "fin.count": Whole((1, 100_000)),
    "fin.tip": Choice(
        ("open", "insulated"), {"adiabatic": "insulated", "convecting convective": "open"}
    ),
    "fin.segment_width": length(0.1, 1e3, (2, 15)),
    "fin.cut_depth": length(0.01, 1e5, (1, 100)),
    "fin.conductivity": _METAL,
    "fin.material": MetalName(),
    "fin.temperature_limit": TEMPERATURE,
    "fin.tilt": Measure(
        "rad", "deg", (math.radians(0.001), math.radians(15) + 1e-12), may_be_zero=True
    ),
    "joint.kind": _JOINT_KIND,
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
    "joint.trace_accuracy": length(1e-5, 10, (0, 0.3), zero=True),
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
    "joint.skip_length": length(0, 1e6, (0, 5000), zero=True),
    "joint.skip_density": Measure("/m", "/m", (0.0, 1e5), may_be_zero=True),
    "fouling.thickness": _DEPOSIT,
    "fouling.root_thickness": _DEPOSIT,
    "fouling.tip_thickness": _DEPOSIT,
    "fouling.tube_thickness": _DEPOSIT,
    "fouling.conductivity": ConductivityKind(usual=(0.02, 20)),
    "inside.temperature": TEMPERATURE,
    "inside.film_coefficient": Measure(_FILM, _FILM, (1e-3, 1e12), (2.0, 2e5)),
    "inside.fouling_resistance": _RESISTANCE,
    "inside.flow.fluid": FluidName(
        Choice(
            ("water", "steam", "air"),
            {"dryair": "air", "feedwater h2o": "water", "superheatedsteam": "steam"},
        )
    ),
    "inside.flow.pressure": _PRESSURE,
    "inside.flow.mass_flow": _MASS_FLOW,
    "inside.flow.velocity": _VELOCITY,
    "inside.flow.volume_flow": VolumeFlow(),
    "inside.flow.total_mass_flow": _MASS_FLOW,
    "inside.flow.streams": Whole((1, 100_000)),
    "inside.flow.film_factor": _FILM_FACTOR,
    "inside.flow.quality": Measure("", "%", (0.0, 1.0)),
    **{f"inside.flow.{name}": measure for name, measure in PROPERTIES.items()},
    "outside.temperature": TEMPERATURE,
    "outside.film_coefficient": Measure(_FILM, _FILM, (1e-3, 1e12), (1.0, 2e4), may_be_zero=True),
    "outside.film_tip_ratio": Measure("", "", (0.01, 100.0), (0.2, 10.0)),
    "outside.emissivity": Measure("", "", (0.0, 1.0)),
    "outside.surface_emissivity": Measure("", "", (0.0, 1.0)),
    "outside.radiation_temperature": TEMPERATURE,
    "outside.fouling_resistance": _RESISTANCE,
    "outside.flow.arrangement": Choice(
        ("staggered", "in-line", "30-degrees", "90-degrees", "shell", "still"),
        {
            "30 30° 30deg 30degree triangular equilateral": "30-degrees",
            "90 90° 90deg 90degree square": "90-degrees",
            "aligned": "in-line",
        },
        noise="layout|pitch",
    ),
    "outside.flow.fluid": FluidName(
        Choice(("air", "flue-gas"), {"dryair": "air", "exhaustgas": "flue-gas"})
    ),
    "outside.flow.composition": Composition(),
    "outside.flow.composition_by": Choice(
        ("volume", "mass"), {"weight wt": "mass", "vol mole mol": "volume"}
    ),
    **{f"outside.flow.{name}": measure for name, measure in PROPERTIES.items()},
    "outside.flow.pressure": _PRESSURE,
    "outside.flow.velocity": _VELOCITY,
    "outside.flow.mass_flux": _MASS_FLUX,
    "outside.flow.free_area_mass_flux": _MASS_FLUX,
    "outside.flow.volume_flow": VolumeFlow(),
    "outside.flow.tubes_per_row": Whole((1, 10_000)),
    "outside.flow.mass_flow": _MASS_FLOW,
    "outside.flow.transverse_pitch": _SPACING,
    "outside.flow.longitudinal_pitch": _SPACING,
    "outside.flow.rows": Whole((1, 1000)),
    "outside.flow.correlation": Choice(("briggs-young", "esdu", "vdi", "escoa")),
    "outside.flow.gas_radiation": Flag(),
    "outside.flow.shell_diameter": _SPACING,
    "outside.flow.film_factor": _FILM_FACTOR,
    "bank.flow": Choice(
        ("counter", "parallel"),
        {"countercurrent counterflow": "counter", "cocurrent": "parallel"},
        "flow",
    ),
    "bank.passes": Whole((1, 400)),
    "solver.tolerance": Measure("", "", (1e-8, 0.1)),
}

# Defaults that a case does not list among its inputs, so that saved results compare equal.
UNSTATED = {"outside.film_tip_ratio": 1.0, "outside.fouling_resistance": 0.0, "fin.tilt": 0.0}
UNSTATED |= {"inside.flow.film_factor": 1.0, "outside.flow.film_factor": 1.0}

TABLES = tuple(dict.fromkeys(key.rpartition(".")[0] for key in KEYS if "." in key))
TABLES += ("uncertainty", "limits")

# Exactly one of each group must be given, if its table is. A name may be a whole table.
ONE_OF = (
    ("tube.wall", "tube.inner_diameter", "tube.temperature"),
    ("tube.conductivity", "tube.material", "tube.temperature"),
    ("fin.height", "fin.outer_diameter"),
    ("sleeve.conductivity", "sleeve.material"),
    ("fin.conductivity", "fin.material"),
    ("fin.pitch", "fin.density", "fin.spacing", "fin.count"),
    ("fouling.root_thickness", "fouling.thickness"),
    ("fouling.tip_thickness", "fouling.thickness"),
    ("inside.film_coefficient", "inside.flow"),
    ("outside.film_coefficient", "outside.flow"),
    tuple(
        f"inside.flow.{name}"
        for name in ("mass_flow", "velocity", "total_mass_flow", "volume_flow")
    ),
    tuple(
        f"outside.flow.{name}"
        for name in ("velocity", "mass_flux", "free_area_mass_flux", "mass_flow", "volume_flow")
    ),
)
_AT_MOST_ONE_OF = (
    ("joint.contact_resistance", "joint.contact_conductance"),
    ("joint.weld_conductivity", "joint.weld_material"),
    ("joint.shapes", "joint.trace"),
    *product(("joint.coverage", "joint.skips"), ("joint.skip_length", "joint.skip_density")),
    ("tube.temperature", "inside"),
    ("outside.emissivity", "outside.surface_emissivity"),
)
ALTERNATIVES = ONE_OF + _AT_MOST_ONE_OF
# A case with all of these is a whole bank.
BANK_KEYS = ("outside.flow.rows", "outside.flow.tubes_per_row", "tube.length")
# Either of these can interrupt a weld, which then takes a solve in 3D.
SKIP_KEYS = ("joint.coverage", "joint.skip_length")
SKIP_DENSITY = 1.0  # per metre, by default


def is_within(key: str, name: str) -> bool:
    """Whether `key` is `name`, or lies in the table of that name."""
    return key == name or key.startswith(name + ".")


@cache
def alternatives_to(key: str) -> tuple[str, ...]:
    """The keys and tables that a case may not have beside `key`."""
    groups = (group for group in ALTERNATIVES if any(is_within(key, name) for name in group))
    return tuple(name for group in groups for name in group if not is_within(key, name))


@lru_cache(maxsize=512)
def normal_key(text: object) -> str:
    """A key in lower case, with underscores for spaces and hyphens."""
    parts = str(text).lower().replace('"', "").split(".")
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
    if names and table:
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
    kind = KEYS.get(key)
    if isinstance(kind, ConductivityKind):
        return replace(CONDUCTIVITY, usual=kind.usual)
    if isinstance(kind, PenetrationKind):
        return WELD_WIDTH
    return kind if isinstance(kind, Measure) else None
