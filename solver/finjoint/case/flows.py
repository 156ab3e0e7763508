"""Which keys a flow table must have, and which it may not."""

from contextlib import suppress

from finjoint.case.draft import Draft
from finjoint.case.keys import KEYS, PROPERTIES
from finjoint.parsing.spelling import suggestion

_BANK = ("transverse_pitch", "longitudinal_pitch", "rows")
_ANY_FLOW = ("velocity", "mass_flux", "mass_flow", "volume_flow", *PROPERTIES)
_BANK_OPTIONS = ("correlation", "free_area_mass_flux", "tubes_per_row", "gas_radiation", *_ANY_FLOW)
# For each arrangement: the fins that it suits, the keys that it needs, and those it may have.
_ARRANGEMENTS = {
    "staggered": ("annular", _BANK, _BANK_OPTIONS),
    "in-line": ("annular", _BANK, _BANK_OPTIONS),
    "shell": ("longitudinal", ("shell_diameter",), _ANY_FLOW),
    "still": ("annular", (), ()),
}
_KNOWN = {"inside": ("water", "steam", "air"), "outside": ("air", "flue-gas")}


def check_flows(draft: Draft) -> list[str]:
    """Note the faults, and return the keys that this case has no use for."""
    if draft.has("inside.flow"):
        _check_inside(draft)
    if draft.has("bank"):
        _check_passes(draft)
    return _check_outside(draft) if draft.has("outside.flow") else []


def _check_passes(draft: Draft) -> None:
    keys = "outside.flow.rows", "outside.flow.tubes_per_row"
    draft.require(*keys)
    with suppress(KeyError):
        rows, across, passes = (draft.values[key] for key in (*keys, "bank.passes"))
        if passes > rows * across:
            draft.refuse("bank.passes", f"the bank has only {rows * across} tubes")
        elif abs(rows * across / draft.values["inside.flow.streams"] - passes) >= 0.5:
            draft.refuse("bank.passes", "must be the bank's tubes over inside.flow.streams")


def _has_own_properties(draft: Draft, side: str) -> bool:
    keys, name = (
        [f"{side}.flow.{name}" for name in PROPERTIES],
        draft.values.get(f"{side}.flow.fluid"),
    )
    if any(map(draft.has, keys)):
        draft.require(*keys)
        return True
    if name is not None and name not in _KNOWN[side]:
        advice = suggestion(name, _KNOWN[side]) or f", or come with its {', '.join(PROPERTIES)}"
        draft.refuse(f"{side}.flow.fluid", f"must be one of {', '.join(_KNOWN[side])}{advice}")
    return False


def _check_inside(draft: Draft) -> None:
    prefix = "inside.flow."
    is_other = _has_own_properties(draft, "inside")
    if not is_other:
        draft.require(prefix + "pressure")
    if is_other or draft.values.get(prefix + "fluid") == "air":
        draft.forbid([prefix + "quality"], "is for water and steam only")
    elif draft.has(prefix + "quality"):
        draft.forbid(
            [prefix + "velocity", prefix + "volume_flow"],
            "two phases have no one density; give a mass flow",
        )
    if draft.has(prefix + "total_mass_flow"):
        if not draft.has("outside.flow.tubes_per_row"):
            draft.require(prefix + "streams")
    elif not draft.has(prefix + "volume_flow"):
        draft.forbid(
            [prefix + "streams"],
            "shares out a total_mass_flow or a volume_flow; the other flows are one tube's",
        )


def _check_outside(draft: Draft) -> list[str]:
    values, prefix = draft.values, "outside.flow."
    gas_keys = [prefix + name for name in ("composition", "composition_by", "gas_radiation")]
    if _has_own_properties(draft, "outside") or values.get(prefix + "fluid") == "air":
        wanted = [key for key in gas_keys if values.get(key) is not False]
        draft.forbid(wanted, 'needs outside.flow.fluid = "flue-gas", without properties of its own')
    elif values.get(prefix + "fluid") == "flue-gas":
        draft.require(prefix + "composition")
    arrangement = values.get(prefix + "arrangement")
    if arrangement is None:
        return []
    kind, required, optional = _ARRANGEMENTS[arrangement]
    if values.get("fin.kind", kind) != kind:
        draft.refuse(prefix + "arrangement", f"its correlations are for {kind} fins only")
    draft.require(*(prefix + name for name in required if prefix + name not in values))
    usable = {
        "arrangement",
        "fluid",
        "composition",
        "composition_by",
        "pressure",
        "film_factor",
        *required,
        *optional,
    }
    unusable = [k for k in KEYS if k.startswith(prefix) and k.removeprefix(prefix) not in usable]
    draft.forbid(unusable, f'has no meaning with the arrangement "{arrangement}"')
    if required == _BANK:
        _check_bank(draft, arrangement)
    return unusable


def _check_bank(draft: Draft, arrangement: str) -> None:
    prefix = "outside.flow."
    draft.default(prefix + "correlation", "escoa" if draft.has("fin.cut_depth") else "vdi")
    if arrangement == "in-line" and draft.values.get(prefix + "correlation") in (
        "briggs-young",
        "esdu",
    ):
        draft.refuse(
            prefix + "correlation", 'is for staggered banks; in-line ones take "vdi" or "escoa"'
        )
    if draft.has(prefix + "mass_flow") or draft.has(prefix + "volume_flow"):
        for key in (prefix + "tubes_per_row", "tube.length"):
            if not draft.has(key):
                draft.faults.append(f"{key}: is missing, and a whole bank's flow needs it")
