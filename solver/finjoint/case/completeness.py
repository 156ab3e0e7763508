"""Which keys a case must have, which it may not, and the defaults of the rest."""

from finjoint.case.derived_keys import take_trade_names
from finjoint.case.draft import Draft
from finjoint.case.flows import check_flows
from finjoint.case.geometry import FEET, PITCH_KEYS
from finjoint.case.keys import ALTERNATIVES, ONE_OF, SKIP_DENSITY
from finjoint.parsing.materials import AIR

_REQUIRED = {
    "tube": ("outer_diameter",),
    "fin": ("thickness",),
    "inside": (),
    "outside": ("temperature",),
    "sleeve": ("thickness",),
    "joint": (),
    "fouling": ("conductivity",),
    "inside.flow": ("fluid",),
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


def complete(draft: Draft) -> None:
    """Note what is missing or out of place, and fill in the defaults."""
    values = draft.values
    tables = [table for table in _REQUIRED if draft.has(table)]
    for table in _ALWAYS:
        if table not in tables and not (table == "inside" and draft.has("tube.temperature")):
            draft.faults.append(f"{table}: the table [{table}] is missing")
    for table in tables:
        draft.require(*(f"{table}.{name}" for name in _REQUIRED[table]))
    for key, value in _DEFAULTS.items():
        if key.rpartition(".")[0] in tables:
            draft.default(key, value)
    draft.default("fin.tip_thickness", values.get("fin.thickness"))
    root_deposit = values.get("fouling.root_thickness", values.get("fouling.thickness"))
    draft.default("fouling.tube_thickness", root_deposit)

    if draft.has("outside.surface_emissivity") and not draft.has("outside.emissivity"):
        values.pop("outside.emissivity")
    if draft.has("inside") and not draft.has("inside.flow.quality"):
        draft.require("inside.temperature")

    take_trade_names(draft)
    _check_joint(draft)
    _check_radiation(draft)
    unusable = _check_kind(draft) + check_flows(draft)
    if _may_be_a_single_fin(draft):
        unusable += PITCH_KEYS
    for group in ALTERNATIVES:
        options = [name for name in group if name not in unusable]
        given = [name for name in options if draft.has(name)]
        if not given and any(name in values for name in options):
            continue
        if len(given) > 1:
            draft.faults.append(f"{' and '.join(given)}: are alternatives; give only one")
        elif options and not given and group in ONE_OF and group[0].rpartition(".")[0] in tables:
            rest = [name for name in options[1:] if name != "tube.temperature"]
            others = f" (or give {' or '.join(rest)})" if rest else ""
            if options[0] == "fin.pitch" and not draft.has("tube.temperature"):
                others += ". A single fin needs none, on a tube that is held at tube.temperature"
            draft.faults.append(f"{options[0]}: is missing{others}")


def _may_be_a_single_fin(draft: Draft) -> bool:
    """Whether the case has no pitch, and nothing in it that the next fin would change."""
    needs_neighbours = (*PITCH_KEYS, "outside.flow", "outside.surface_emissivity")
    return (
        draft.has("tube.temperature")
        and draft.values.get("fin.kind") == "annular"
        and draft.values.get("joint.kind") not in FEET
        and not any(map(draft.has, (*needs_neighbours, "joint.skip_length")))
    )


def _check_kind(draft: Draft) -> list[str]:
    """Refuse the keys that the kind of fin has no use for, and return their names."""
    kind = draft.values.get("fin.kind")
    if kind is None:
        return []
    by_length = ["joint.skip_length", "joint.skip_density"]
    if kind != "annular":
        draft.forbid(by_length, f"only annular fins can have skips, not {kind} ones")
    elif any(map(draft.has, by_length)):
        draft.require("joint.skip_length")
        draft.default("joint.skip_density", SKIP_DENSITY)
    elif draft.has("joint"):
        draft.default("joint.coverage", 1.0)
        draft.default("joint.skips", 1)
    for key in ("joint.coverage", "joint.skips") if kind != "annular" else ():
        if draft.values.get(key, 1) != 1:
            draft.refuse(key, f"only annular fins can have an interrupted weld, not {kind} ones")
    if kind == "longitudinal":
        unusable, wanted = ["fin.pitch", "fin.density", "fin.spacing"], "fin.count"
    elif draft.has("tube.length"):
        unusable, wanted = [], ""
    else:
        unusable, wanted = ["fin.count"], "fin.pitch or fin.density (or a count with tube.length)"
    segments = ["fin.segment_width", "fin.cut_depth"]
    if kind != "annular":
        draft.forbid(segments, f"only annular fins can be serrated, not {kind} ones")
    elif any(map(draft.has, segments)) or draft.stated.get("fin.kind") == "serrated":
        draft.require(*segments)
    draft.forbid(unusable, f"{kind} fins take {wanted} instead")
    return unusable


def _check_joint(draft: Draft) -> None:
    kind = draft.values.get("joint.kind", "edge")
    if draft.has("joint.penetration") or draft.has("joint.gap"):
        draft.require("joint.penetration", "joint.gap")
    if kind not in FEET:
        draft.forbid(
            ["joint.foot_length", "joint.foot_thickness"],
            f"needs a joint.kind with a foot: {', '.join(FEET)}",
        )
    elif draft.values.get("joint.fillet"):
        draft.refuse("joint.fillet", "a foot fills that corner; draw the bead in joint.shapes")
    if kind == "embedded":
        draft.require("joint.groove_depth")
        draft.forbid(
            ["joint.penetration", "joint.gap"],
            "an embedded fin is not welded across a gap; give joint.contact_resistance",
        )
    else:
        draft.forbid(["joint.groove_depth"], 'needs joint.kind = "embedded"')
    if not (draft.has("joint.shapes") or draft.has("joint.trace")):
        draft.forbid(["joint.snap", "joint.trace_accuracy"], "needs joint.shapes or joint.trace")


def _check_radiation(draft: Draft) -> None:
    if not any(
        draft.values.get(f"outside.{name}", draft.has(f"outside.{name}"))
        for name in ("emissivity", "surface_emissivity")
    ):
        draft.forbid(
            ["outside.radiation_temperature"],
            "needs outside.surface_emissivity, or outside.emissivity",
        )
    elif draft.values.get("outside.flow.gas_radiation"):
        draft.refuse(
            "outside.flow.gas_radiation", "would count the radiation twice with an emissivity"
        )
