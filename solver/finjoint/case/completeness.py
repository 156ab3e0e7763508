"""Which keys a case must have, which it may not, and the defaults of the rest."""

from finjoint.case.geometry import FEET
from finjoint.case.keys import ALTERNATIVES, KEYS, ONE_OF
from finjoint.case.reading import Reading
from finjoint.case.values.materials import AIR

_REQUIRED = {
    "tube": ("outer_diameter", "wall"),
    "fin": ("height", "thickness"),
    "inside": ("temperature",),
    "outside": ("temperature",),
    "sleeve": ("thickness",),
    "joint": (),
    "fouling": ("conductivity",),
    "inside.flow": ("fluid", "pressure"),
    "outside.flow": ("arrangement",),
}
_ALWAYS = ("tube", "fin", "inside", "outside")
_DEFAULTS = {
    "sleeve.bond_resistance": 0.0,
    "fin.kind": "annular",
    "joint.gap_conductivity": AIR,
    "joint.position": "centre",
    "joint.model": "resolved",
    "joint.fillet": 0.0,
    "inside.fouling_resistance": 0.0,
    "outside.emissivity": 0.0,
    "outside.flow.fluid": "air",
    "outside.flow.pressure": 101325.0,
}
_BANK = ("transverse_pitch", "longitudinal_pitch", "rows")
# For each arrangement: the fins that it suits, the keys that it needs, and those it may have.
_ARRANGEMENTS = {
    "staggered": ("annular", _BANK, ("correlation", "velocity", "mass_flux")),
    "in-line": ("annular", _BANK, ("correlation", "velocity", "mass_flux")),
    "shell": ("longitudinal", ("shell_diameter",), ("velocity", "mass_flux", "mass_flow")),
    "still": ("annular", (), ()),
}


def complete(reading: Reading) -> None:
    """Note what is missing or out of place, and fill in the defaults."""
    values = reading.values
    tables = [table for table in _REQUIRED if reading.has(table)]
    for table in _ALWAYS:
        if table not in tables:
            reading.faults.append(f"{table}: the table [{table}] is missing")
    for table in tables:
        reading.require(*(f"{table}.{name}" for name in _REQUIRED[table]))
    for key, value in _DEFAULTS.items():
        if key.rpartition(".")[0] in tables:
            reading.default(key, value)
    reading.default("fin.tip_thickness", values.get("fin.thickness"))
    root_deposit = values.get("fouling.root_thickness", values.get("fouling.thickness"))
    reading.default("fouling.tube_thickness", root_deposit)

    _check_joint(reading)
    unusable = _check_kind(reading) + _check_outside_flow(reading)
    for group in ALTERNATIVES:
        options = [name for name in group if name not in unusable]
        given = [name for name in options if reading.has(name)]
        if len(given) > 1:
            reading.faults.append(f"{' and '.join(given)}: are alternatives; give only one")
        elif options and not given and group in ONE_OF and group[0].rpartition(".")[0] in tables:
            others = f" (or give {' or '.join(options[1:])})" if options[1:] else ""
            reading.faults.append(f"{options[0]}: is missing{others}")


def _check_kind(reading: Reading) -> list[str]:
    """Refuse the keys that the kind of fin has no use for, and return their names."""
    kind = reading.values.get("fin.kind")
    if kind is None:
        return []
    if kind == "annular" and reading.has("joint"):
        reading.default("joint.coverage", 1.0)
        reading.default("joint.skips", 1)
    for key in ("joint.coverage", "joint.skips") if kind != "annular" else ():
        if reading.values.get(key, 1) != 1:
            reading.refuse(key, f"only annular fins can have an interrupted weld, not {kind} ones")
    if kind == "longitudinal":
        unusable, wanted = ["fin.pitch", "fin.density"], "fin.count"
    else:
        unusable, wanted = ["fin.count"], "fin.pitch or fin.density"
    reading.forbid(unusable, f"{kind} fins take {wanted} instead")
    return unusable


def _check_joint(reading: Reading) -> None:
    kind = reading.values.get("joint.kind", "edge")
    if reading.has("joint.penetration") or reading.has("joint.gap"):
        reading.require("joint.penetration", "joint.gap")
    if kind not in FEET:
        reading.forbid(
            ["joint.foot_length", "joint.foot_thickness"],
            f"needs a joint.kind with a foot: {', '.join(FEET)}",
        )
    elif reading.values.get("joint.fillet"):
        reading.refuse("joint.fillet", "a foot fills that corner; draw the bead in joint.shapes")
    if kind == "embedded":
        reading.require("joint.groove_depth")
        reading.forbid(
            ["joint.penetration", "joint.gap"],
            "an embedded fin is not welded across a gap; give joint.contact_resistance",
        )
    else:
        reading.forbid(["joint.groove_depth"], 'needs joint.kind = "embedded"')
    if not (reading.has("joint.shapes") or reading.has("joint.trace")):
        reading.forbid(["joint.snap"], "needs joint.shapes or joint.trace")


def _check_outside_flow(reading: Reading) -> list[str]:
    """The same for the keys that the arrangement of the outside flow has no use for."""
    values, prefix = reading.values, "outside.flow."
    if values.get(prefix + "fluid") == "flue-gas":
        reading.require(prefix + "composition")
    elif values.get(prefix + "fluid") == "air":
        reading.forbid([prefix + "composition"], 'needs outside.flow.fluid = "flue-gas"')
    arrangement = values.get(prefix + "arrangement")
    if arrangement is None:
        return []
    kind, required, optional = _ARRANGEMENTS[arrangement]
    if values.get("fin.kind", kind) != kind:
        reading.refuse(prefix + "arrangement", f"its correlations are for {kind} fins only")
    reading.require(*(prefix + name for name in required))
    usable = {"arrangement", "fluid", "composition", "pressure", *required, *optional}
    unusable = [k for k in KEYS if k.startswith(prefix) and k.removeprefix(prefix) not in usable]
    reading.forbid(unusable, f'has no meaning with the arrangement "{arrangement}"')
    if "correlation" in optional:
        reading.default(prefix + "correlation", "vdi")
    if arrangement == "in-line" and values.get(prefix + "correlation", "vdi") != "vdi":
        reading.refuse(prefix + "correlation", 'is for staggered banks; in-line ones take "vdi"')
    return unusable
