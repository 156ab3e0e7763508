"""Every key of the case file: its kind of value, its limits, its default and its alternatives."""

import math
import re
from dataclasses import replace
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from finjoint.elasticity.material import ROOM_TEMPERATURE
from finjoint.errors import CaseError
from finjoint.parsing.elastic import EXPANSION, MODULUS, CurveKind, StressMeasure
from finjoint.parsing.fluids import SO3, Composition, FluidName, VolumeFlow
from finjoint.parsing.kinds import (
    CONDUCTIVITY,
    SHARE,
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
from finjoint.parsing.materials import AIR
from finjoint.parsing.shapes import FileName, Shapes
from finjoint.parsing.sizes import gauge, pipe_size, schedule, size
from finjoint.parsing.spelling import suggestion

FORMAT = 1
SKIP_DENSITY = 1.0  # per metre

# A fin is a low one under this height in metres, which is a quarter of an inch.
LOW_FIN_HEIGHT = 6.35e-3

# These take the place of a default in the table: for serrated fins, for low ones in a staggered
# bank, and for cases in which a tight tolerance is costly.
SERRATED_CORRELATION = "escoa"
LOW_FIN_CORRELATION = "esdu"
LOOSE_TOLERANCE = 1e-3


class Like(NamedTuple):
    """A default that is another key's value, times a factor."""

    key: str
    factor: float = 1.0


class Key(NamedTuple):
    """One row of the table of keys. The `kind` reads and writes a value, and holds its limits.

    A default applies in every case that lacks the key. The last two fields only tell where it
    shows, and are fixed by the promises: saved results hold their case as `Case.to_dict` wrote it.
    """

    kind: Kind
    default: object = None  # in SI
    is_required: bool = False  # in every case that has the key's table
    in_dict: bool = False  # the case stores the default, and `Case.to_dict` writes it
    in_value: bool = False  # `Case.value` returns the default, though the case does not store it


@lru_cache(maxsize=512)
def table_of(key: str) -> str:
    return key.rpartition(".")[0]


# `length` takes the least and the greatest possible value in millimetres, and then the usual range,
# beyond which a value is warned of. `Measure` takes the SI unit, the unit shown, and those two
# ranges in SI. `Choice` takes the options, and other words for them, with spaces between the words.
_METAL = ConductivityKind(usual=(5, 500))
_DEPOSIT = length(1e-5, 1000, (0, 20), zero=True)
_RESISTANCE = Measure("m^2*K/W", "m^2*K/W", (0.0, 10.0), (0.0, 0.02))
_PRESSURE = Measure("Pa", "bar", (1e3, 1e8))
_VELOCITY = Measure("m/s", "m/s", (1e-4, 300.0), (0.05, 80.0))
_MASS_FLOW = Measure("kg/s", "kg/s", (1e-8, 1e4))
_SPACING = length(1, 1e5, (10, 1000))
_MASS_FLUX = Measure("kg/(m^2*s)", "kg/(m^2*s)", (1e-4, 1e4))
_FACTOR = Measure("", "", (0.01, 100.0), (0.1, 3.0))
_FILM = "W/(m^2*K)"
# These four describe a fluid that finjoint does not know by name.
PROPERTIES = {
    "density": Measure("kg/m^3", "kg/m^3", (1e-3, 3e4), (0.05, 2000.0)),
    "specific_heat": Measure("J/(kg*K)", "J/(kg*K)", (10.0, 1e6), (400.0, 15e3)),
    "viscosity": Measure("Pa*s", "Pa*s", (1e-7, 1e3), (5e-6, 2.0)),
    "conductivity": Measure("W/(m*K)", "W/(m*K)", (1e-4, 1e3), (0.005, 1.0)),
}
# Each metal part has these three keys and a `material`, which all start with its prefix.
ELASTIC_PROPERTIES = {
    "youngs_modulus": Key(MODULUS),
    "expansion": Key(EXPANSION),
    "poisson_ratio": Key(Measure("", "", (0.0, 0.49), (0.2, 0.45)), default=0.3),
}
METAL_PREFIXES = {"tube": "tube.", "sleeve": "sleeve.", "fin": "fin.", "weld": "joint.weld_"}
_GRIP = StressMeasure("Pa", "MPa", (0.0, 2e9), (1e5, 2e8), may_be_zero=True)
_GAP_GAS = ConductivityKind(usual=(0.005, 500), may_be_air=True)
# Data sheets add these words to a kind of fin or joint without changing its meaning.
_TRADE_WORDS = "fins?|finned|type|tubes?|tension|wrapped|wrap|wound|welded|hfw?|high frequency"
_STAND_IN = (
    ". An annular fin of the same area stands in for one: make fin.outer_diameter 1.128 times the "
    "square root of {area}. Its heat is then out by about {error}. Give outside.film_coefficient "
    "too, and no pitches of the tubes, because the correlations are for round fins"
)
_NOT_MODELLED = {
    r"stud|pin\b|wire": "studs, pins and wire are not modelled, only fins",
    r"\bh{1,2}\b|square|rectangular": "H fins and other square fins are not modelled"
    + _STAND_IN.format(
        area="the fin's width times its length",
        error="1 % for a square, and 8 % for a rectangle of 2:1",
    ),
    r"plate|louv|wavy|crimp|corrugat": "plate fins and wavy ones are not modelled"
    + _STAND_IN.format(
        area="the tubes' transverse pitch times their longitudinal pitch",
        error="0.2 % for a flat plate on staggered tubes, and 1 % on a square layout",
    ),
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

KEY_TABLE: dict[str, Key] = {
    "title": Key(Text()),
    "tube.outer_diameter": Key(
        size(length(0.5, 1e5, (4, 1000)), "outer", "diameter", names=(pipe_size,)), is_required=True
    ),
    "tube.wall": Key(size(length(0.001, 1e4, (0.1, 60)), "thickness", names=(gauge, schedule))),
    "tube.inner_diameter": Key(size(length(0.1, 1e5, (2, 1000)), "inner", "diameter")),
    "tube.length": Key(length(1, 1e7, (50, 1e5))),
    "tube.temperature": Key(TEMPERATURE),
    "tube.conductivity": Key(_METAL),
    "tube.material": Key(MetalName()),
    **{f"tube.{name}": key for name, key in ELASTIC_PROPERTIES.items()},
    "sleeve.thickness": Key(length(0.001, 1e4, (0.05, 20)), is_required=True, default=0.0),
    "sleeve.conductivity": Key(_METAL),
    "sleeve.material": Key(MetalName()),
    **{f"sleeve.{name}": key for name, key in ELASTIC_PROPERTIES.items()},
    "sleeve.bond_resistance": Key(_RESISTANCE, default=0.0, in_dict=True),
    "sleeve.contact_pressure": Key(_GRIP),
    "sleeve.gap_conductivity": Key(_GAP_GAS, default=AIR),
    "fin.kind": Key(_FIN_KIND, default="annular", in_dict=True),
    "fin.height": Key(size(length(0.01, 1e5, (0.5, 200)), "height")),
    "fin.outer_diameter": Key(size(length(0.5, 1e6, (5, 1400)), "outer", "diameter")),
    "fin.thickness": Key(
        size(length(0.005, 1e4, (0.05, 15)), "thickness", names=(gauge,)), is_required=True
    ),
    "fin.tip_thickness": Key(
        length(0.001, 1e4, (0.01, 15)), default=Like("fin.thickness"), in_dict=True
    ),
    "fin.pitch": Key(length(0.01, 1e5, (0.3, 200))),
    "fin.density": Key(Measure("/m", "/m", (0.01, 1e5), (5.0, 3400.0))),
    "fin.spacing": Key(length(0.005, 1e5, (0.2, 200))),
    "fin.count": Key(Whole((1, 100_000))),
    "fin.tip": Key(
        Choice(("open", "insulated"), {"adiabatic": "insulated", "convecting convective": "open"}),
        default="open",
    ),
    "fin.segment_width": Key(length(0.1, 1e3, (2, 15))),
    "fin.cut_depth": Key(length(0.01, 1e5, (1, 100))),
    "fin.conductivity": Key(_METAL),
    "fin.material": Key(MetalName()),
    **{f"fin.{name}": key for name, key in ELASTIC_PROPERTIES.items()},
    "fin.temperature_limit": Key(TEMPERATURE),
    "fin.tilt": Key(
        Measure("rad", "deg", (math.radians(0.001), math.radians(15) + 1e-12), may_be_zero=True),
        default=0.0,
        in_value=True,
    ),
    "joint.kind": Key(_JOINT_KIND, default="edge"),
    "joint.foot_length": Key(
        length(0.005, 1e4, (0.3, 60)), default=Like("fin.pitch"), in_value=True
    ),
    "joint.foot_thickness": Key(
        length(0.005, 1e4, (0.05, 15)), default=Like("fin.thickness"), in_value=True
    ),
    "joint.groove_depth": Key(length(0.001, 1e3, (0.05, 5))),
    "joint.contact_resistance": Key(_RESISTANCE, default=0.0, in_value=True),
    "joint.contact_conductance": Key(Measure(_FILM, _FILM, (0.1, 1e12), (50.0, 1e7))),
    "joint.contact_pressure": Key(_GRIP),
    "joint.weld_conductivity": Key(_METAL),
    "joint.weld_material": Key(MetalName()),
    **{f"joint.weld_{name}": key for name, key in ELASTIC_PROPERTIES.items()},
    "joint.shapes": Key(Shapes()),
    "joint.trace": Key(FileName()),
    # This default is half of the narrowest weld in Adamiec and Urbańczyk's Figure 14.
    "joint.snap": Key(
        length(1e-5, 10, (0, 0.1), zero=True),
        default=Like("fin.thickness", 0.005),
        in_value=True,
    ),
    # This default is a few pixels of an ordinary macro-section.
    "joint.trace_accuracy": Key(
        length(1e-5, 10, (0, 0.3), zero=True), default=Like("fin.thickness", 0.02), in_value=True
    ),
    "joint.penetration": Key(PenetrationKind()),
    "joint.gap": Key(length(1e-5, 1000, (0, 2), zero=True), default=0.0),
    "joint.gap_conductivity": Key(_GAP_GAS, default=AIR, in_dict=True),
    "joint.position": Key(
        Choice(
            ("centre", "side", "other-side", "both-sides"), {"center centred centered": "centre"}
        ),
        default="centre",
        in_dict=True,
    ),
    "joint.model": Key(Choice(("resolved", "lumped")), default="resolved", in_dict=True),
    "joint.fillet": Key(length(0.001, 1000, (0, 15), zero=True), default=0.0, in_dict=True),
    "joint.coverage": Key(SHARE, default=1.0),
    "joint.skips": Key(Whole((1, 1000)), default=1),
    "joint.skip_length": Key(length(0, 1e6, (0, 5000), zero=True), default=0.0),
    "joint.skip_density": Key(
        Measure("/m", "/m", (0.0, 1e5), may_be_zero=True), default=SKIP_DENSITY
    ),
    "fouling.thickness": Key(_DEPOSIT, default=0.0),
    "fouling.root_thickness": Key(_DEPOSIT, default=Like("fouling.thickness")),
    "fouling.tip_thickness": Key(_DEPOSIT, default=Like("fouling.thickness")),
    "fouling.tube_thickness": Key(_DEPOSIT, default=Like("fouling.root_thickness"), in_dict=True),
    "fouling.conductivity": Key(ConductivityKind(usual=(0.02, 20)), is_required=True),
    "inside.temperature": Key(TEMPERATURE),
    "inside.film_coefficient": Key(Measure(_FILM, _FILM, (1e-3, 1e12), (2.0, 2e5))),
    "inside.fouling_resistance": Key(_RESISTANCE, default=0.0, in_dict=True),
    "inside.flow.fluid": Key(
        FluidName(
            Choice(
                ("water", "steam", "air"),
                {"dryair": "air", "feedwater h2o": "water", "superheatedsteam": "steam"},
            )
        )
    ),
    "inside.flow.pressure": Key(_PRESSURE),
    "inside.flow.mass_flow": Key(_MASS_FLOW),
    "inside.flow.velocity": Key(_VELOCITY),
    "inside.flow.volume_flow": Key(VolumeFlow()),
    "inside.flow.total_mass_flow": Key(_MASS_FLOW),
    "inside.flow.streams": Key(Whole((1, 100_000))),
    "inside.flow.film_factor": Key(_FACTOR, default=1.0, in_value=True),
    "inside.flow.quality": Key(SHARE),
    **{f"inside.flow.{name}": Key(measure) for name, measure in PROPERTIES.items()},
    "outside.temperature": Key(TEMPERATURE, is_required=True),
    "outside.film_coefficient": Key(
        Measure(_FILM, _FILM, (1e-3, 1e12), (1.0, 2e4), may_be_zero=True)
    ),
    "outside.film_tip_ratio": Key(
        Measure("", "", (0.01, 100.0), (0.2, 10.0)), default=1.0, in_value=True
    ),
    "outside.emissivity": Key(Measure("", "", (0.0, 1.0)), default=0.0, in_dict=True),
    "outside.surface_emissivity": Key(Measure("", "", (0.0, 1.0)), default=0.0),
    "outside.radiation_temperature": Key(TEMPERATURE),
    "outside.fouling_resistance": Key(_RESISTANCE, default=0.0, in_value=True),
    "outside.flow.arrangement": Key(
        Choice(
            ("staggered", "in-line", "30-degrees", "90-degrees", "shell", "still"),
            {
                "30 30° 30deg 30degree triangular equilateral": "30-degrees",
                "90 90° 90deg 90degree square": "90-degrees",
                "aligned": "in-line",
            },
            noise="layout|pitch",
        )
    ),
    "outside.flow.fluid": Key(
        FluidName(Choice(("air", "flue-gas"), {"dryair": "air", "exhaustgas": "flue-gas"})),
        default="air",
        in_dict=True,
    ),
    "outside.flow.composition": Key(Composition()),
    "outside.flow.so3": Key(SO3),
    "outside.flow.composition_by": Key(
        Choice(("volume", "mass"), {"weight wt": "mass", "vol mole mol": "volume"}),
        default="volume",
    ),
    **{f"outside.flow.{name}": Key(measure) for name, measure in PROPERTIES.items()},
    "outside.flow.pressure": Key(_PRESSURE, default=101325.0, in_dict=True),
    "outside.flow.velocity": Key(_VELOCITY),
    "outside.flow.mass_flux": Key(_MASS_FLUX),
    "outside.flow.free_area_mass_flux": Key(_MASS_FLUX),
    "outside.flow.volume_flow": Key(VolumeFlow()),
    "outside.flow.tubes_per_row": Key(Whole((1, 10_000), may_have_a_part=True), default=1),
    "outside.flow.mass_flow": Key(_MASS_FLOW),
    "outside.flow.transverse_pitch": Key(_SPACING),
    "outside.flow.longitudinal_pitch": Key(_SPACING),
    "outside.flow.rows": Key(Whole((1, 1000))),
    "outside.flow.correlation": Key(
        Choice(("briggs-young", "esdu", "vdi", "escoa")), default="vdi"
    ),
    "outside.flow.gas_radiation": Key(Flag(), default=False),
    "outside.flow.shell_diameter": Key(_SPACING),
    "outside.flow.film_factor": Key(_FACTOR, default=1.0, in_value=True),
    "outside.flow.pressure_drop_factor": Key(_FACTOR, default=1.0, in_value=True),
    "bank.flow": Key(
        Choice(
            ("counter", "parallel"),
            {"countercurrent counterflow": "counter", "cocurrent": "parallel"},
            "flow",
        ),
        default="counter",
    ),
    "bank.passes": Key(Whole((1, 400))),
    "bank.required_duty": Key(Measure("W", "kW", (1.0, 1e11))),
    "stress.pressure_difference": Key(StressMeasure("Pa", "MPa", (-1e8, 5e8), (0.0, 4e7))),
    "stress.free_temperature": Key(TEMPERATURE, default=ROOM_TEMPERATURE, in_dict=True),
    "solver.tolerance": Key(Measure("", "", (1e-8, 0.1)), default=1e-4),
}
KEYS = {name: key.kind for name, key in KEY_TABLE.items()}

TABLES = tuple(dict.fromkeys(table_of(key) for key in KEYS if "." in key))
TABLES += ("uncertainty", "limits")

# By side, the ways to say how much flows.
FLOW_RATE_KEYS = {
    "inside": tuple(
        f"inside.flow.{name}"
        for name in ("mass_flow", "velocity", "total_mass_flow", "volume_flow")
    ),
    "outside": tuple(
        f"outside.flow.{name}"
        for name in ("velocity", "mass_flux", "free_area_mass_flux", "mass_flow", "volume_flow")
    ),
}
# By side, the keys that change a correlation's film, and so cannot stand beside a known one.
CORRELATION_KEYS = {
    "inside": ("inside.flow.film_factor",),
    "outside": ("outside.flow.film_factor", "outside.flow.gas_radiation"),
}
# Alternatives relate several keys, so each group is stated here and not in the rows of its keys.
# A case that has a group's table must give exactly one of the group. A name may be a whole table.
ONE_OF = (
    ("tube.wall", "tube.inner_diameter", "tube.temperature"),
    ("tube.conductivity", "tube.material", "tube.temperature"),
    ("fin.height", "fin.outer_diameter"),
    ("sleeve.conductivity", "sleeve.material"),
    ("fin.conductivity", "fin.material"),
    ("fin.pitch", "fin.density", "fin.spacing", "fin.count"),
    ("fouling.root_thickness", "fouling.thickness"),
    ("fouling.tip_thickness", "fouling.thickness"),
    *FLOW_RATE_KEYS.values(),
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
CORRELATION_FACTORS = (
    "inside.flow.film_factor",
    "outside.flow.film_factor",
    "outside.flow.pressure_drop_factor",
)
FOULING_RESISTANCES = ("inside.fouling_resistance", "outside.fouling_resistance")
RESISTANCE_UNDER_GRIP = {
    "joint.contact_pressure": "joint.contact_resistance",
    "sleeve.contact_pressure": "sleeve.bond_resistance",
}
GRIP_KEYS = tuple(RESISTANCE_UNDER_GRIP)
# A case with all of these keys is a whole bank.
BANK_KEYS = ("outside.flow.rows", "outside.flow.tubes_per_row", "tube.length")
# Either of these can interrupt a weld, which then takes a solve in 3D.
SKIP_KEYS = ("joint.coverage", "joint.skip_length")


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
    if key == "outside.flow.composition.so3":
        return fault + "; to give or vary the SO3 alone, use outside.flow.so3"
    if hint := suggestion(key, [*KEYS, *TABLES, "format"]):
        return fault + hint
    table, _, name = key.rpartition(".")
    # A key may have missed its flow table, but it never moves to another part or another fluid.
    part = table.partition(".")[0]
    for moved in (f"{part}.{name}", f"{part}.flow.{name}"):
        if moved in KEYS:
            return f"{fault}; did you mean {moved}?"
    names = [known.removeprefix(f"{table}.") for known in KEYS if table_of(known) == table]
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
    """The unit and limits of a key that can be one continuous number, or else None."""
    kind = KEYS.get(key)
    if isinstance(kind, ConductivityKind):
        return replace(CONDUCTIVITY, usual=kind.usual)
    if isinstance(kind, CurveKind):
        return kind.measure
    if isinstance(kind, PenetrationKind):
        return WELD_WIDTH
    return kind if isinstance(kind, Measure) else None
