"""Which keys a flow table must have, and which it may not."""

from contextlib import suppress

from finjoint.case.keys import KEYS, PROPERTIES
from finjoint.case.reading import Reading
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


def check_flows(reading: Reading) -> list[str]:
    """Note the faults, and return the keys that this case has no use for."""
    if reading.has("inside.flow"):
        _check_inside(reading)
    if reading.has("bank"):
        _check_passes(reading)
    return _check_outside(reading) if reading.has("outside.flow") else []


def _check_passes(reading: Reading) -> None:
    keys = "outside.flow.rows", "outside.flow.tubes_per_row"
    reading.require(*keys)
    with suppress(KeyError):
        rows, across, passes = (reading.values[key] for key in (*keys, "bank.passes"))
        if passes > rows * across:
            reading.refuse("bank.passes", f"the bank has only {rows * across} tubes")
        elif abs(rows * across / reading.values["inside.flow.streams"] - passes) >= 0.5:
            reading.refuse("bank.passes", "must be the bank's tubes over inside.flow.streams")


def _has_own_properties(reading: Reading, side: str) -> bool:
    keys, name = (
        [f"{side}.flow.{name}" for name in PROPERTIES],
        reading.values.get(f"{side}.flow.fluid"),
    )
    if any(map(reading.has, keys)):
        reading.require(*keys)
        return True
    if name is not None and name not in _KNOWN[side]:
        advice = suggestion(name, _KNOWN[side]) or f", or come with its {', '.join(PROPERTIES)}"
        reading.refuse(f"{side}.flow.fluid", f"must be one of {', '.join(_KNOWN[side])}{advice}")
    return False


def _check_inside(reading: Reading) -> None:
    prefix = "inside.flow."
    is_other = _has_own_properties(reading, "inside")
    if not is_other:
        reading.require(prefix + "pressure")
    if is_other or reading.values.get(prefix + "fluid") == "air":
        reading.forbid([prefix + "quality"], "is for water and steam only")
    elif reading.has(prefix + "quality"):
        reading.forbid(
            [prefix + "velocity", prefix + "volume_flow"],
            "two phases have no one density; give a mass flow",
        )
    if reading.has(prefix + "total_mass_flow"):
        if not reading.has("outside.flow.tubes_per_row"):
            reading.require(prefix + "streams")
    elif not reading.has(prefix + "volume_flow"):
        reading.forbid(
            [prefix + "streams"],
            "shares out a total_mass_flow or a volume_flow; the other flows are one tube's",
        )


def _check_outside(reading: Reading) -> list[str]:
    values, prefix = reading.values, "outside.flow."
    gas_keys = [prefix + name for name in ("composition", "composition_by", "gas_radiation")]
    if _has_own_properties(reading, "outside") or values.get(prefix + "fluid") == "air":
        wanted = [key for key in gas_keys if values.get(key) is not False]
        reading.forbid(
            wanted, 'needs outside.flow.fluid = "flue-gas", without properties of its own'
        )
    elif values.get(prefix + "fluid") == "flue-gas":
        reading.require(prefix + "composition")
    arrangement = values.get(prefix + "arrangement")
    if arrangement is None:
        return []
    kind, required, optional = _ARRANGEMENTS[arrangement]
    if values.get("fin.kind", kind) != kind:
        reading.refuse(prefix + "arrangement", f"its correlations are for {kind} fins only")
    reading.require(*(prefix + name for name in required if prefix + name not in values))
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
    reading.forbid(unusable, f'has no meaning with the arrangement "{arrangement}"')
    if required == _BANK:
        _check_bank(reading, arrangement)
    return unusable


def _check_bank(reading: Reading, arrangement: str) -> None:
    prefix = "outside.flow."
    reading.default(prefix + "correlation", "escoa" if reading.has("fin.cut_depth") else "vdi")
    if arrangement == "in-line" and reading.values.get(prefix + "correlation") in (
        "briggs-young",
        "esdu",
    ):
        reading.refuse(
            prefix + "correlation", 'is for staggered banks; in-line ones take "vdi" or "escoa"'
        )
    if reading.has(prefix + "mass_flow") or reading.has(prefix + "volume_flow"):
        for key in (prefix + "tubes_per_row", "tube.length"):
            if not reading.has(key):
                reading.faults.append(f"{key}: is missing, and a whole bank's flow needs it")
