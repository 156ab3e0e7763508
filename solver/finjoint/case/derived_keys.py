"""Put what a data sheet says in other ways into the few keys that the rest of finjoint reads."""

import math
from collections.abc import Callable
from contextlib import suppress

from finjoint.case.draft import Draft
from finjoint.case.geometry import root_radius
from finjoint.case.keys import measure_of
from finjoint.parsing.kinds import MOLAR_MASSES, TEMPERATURE
from finjoint.parsing.sizes import Schedule

# A layout by its angle: the arrangement, and the pitch along the flow over that across it.
_LAYOUTS = {"30-degrees": ("staggered", math.sqrt(3) / 2), "90-degrees": ("in-line", 1.0)}
_ARRANGEMENT, _AHEAD = "outside.flow.arrangement", "outside.flow.longitudinal_pitch"


def take_trade_names(draft: Draft) -> None:
    """Kinds of fin and of layout, which decide what else the case must have."""
    values = draft.values
    if values.get("fin.kind") == "serrated":
        draft.restate("fin.kind", "fin.kind", "annular")
    if values.get("joint.kind") == "extruded":
        draft.restate("joint.kind", "joint.kind", "edge")
        if not draft.has("sleeve"):
            draft.refuse("joint.kind", "extruded fins rise from a sleeve; give sleeve.thickness")
        elif not (draft.has("sleeve.material") or draft.has("sleeve.conductivity")):
            for name in ("material", "conductivity"):
                draft.default(f"sleeve.{name}", values.get(f"fin.{name}"))
    if values.get(_ARRANGEMENT) in _LAYOUTS:
        arrangement, ratio = _LAYOUTS[values[_ARRANGEMENT]]
        draft.restate(_ARRANGEMENT, _ARRANGEMENT, arrangement)
        with suppress(KeyError):
            implied = ratio * values["outside.flow.transverse_pitch"]
            draft.default(_AHEAD, implied)
            if abs(values[_AHEAD] / implied - 1) > 0.02:
                draft.refuse(
                    _AHEAD, f'does not fit that layout; for any other, write "{arrangement}"'
                )


def _derive(draft: Draft, old: str, new: str, value: float) -> None:
    measure = measure_of(new)
    assert measure is not None
    if measure.limits[0] <= value <= measure.limits[1]:
        draft.restate(old, new, float(f"{value:.14g}"))
    else:
        del draft.values[old]
        draft.refuse(old, f"would make {new} {measure.show(value)}")


def _wall(draft: Draft) -> None:
    values = draft.values
    if "tube.inner_diameter" in values:
        wall = (values["tube.outer_diameter"] - values["tube.inner_diameter"]) / 2
        _derive(draft, "tube.inner_diameter", "tube.wall", wall)
    elif isinstance(values["tube.wall"], Schedule):
        schedule = values.pop("tube.wall")
        try:
            values["tube.wall"] = schedule.wall(values["tube.outer_diameter"])
        except ValueError as error:
            draft.refuse("tube.wall", str(error))


def _height(draft: Draft) -> None:
    height = draft.values["fin.outer_diameter"] / 2 - root_radius(draft.values)
    _derive(draft, "fin.outer_diameter", "fin.height", height)


def _spacing(draft: Draft) -> None:
    _derive(
        draft,
        "fin.spacing",
        "fin.pitch",
        draft.values["fin.spacing"] + draft.values["fin.thickness"],
    )


def _count(draft: Draft) -> None:
    values = draft.values
    if values["fin.kind"] != "longitudinal":
        _derive(draft, "fin.count", "fin.pitch", values["tube.length"] / values["fin.count"])


def _composition(draft: Draft) -> None:
    values, key = draft.values, "outside.flow.composition"
    if values[key + "_by"] == "mass":
        moles = {name: share / MOLAR_MASSES[name] for name, share in values[key].items()}
        draft.restate(
            key + "_by", key, {name: n / sum(moles.values()) for name, n in moles.items()}
        )


def _saturation(draft: Draft) -> None:
    """The temperature goes with the pressure, so it is not one of the case's own values."""
    values = draft.values
    _, pressure = values["inside.flow.quality"], values["inside.flow.pressure"]
    if pressure >= 22.06e6:
        draft.refuse(
            "inside.flow.quality", "water does not boil above its critical pressure, 220.6 bar"
        )
        return
    from chemicals import iapws95_Tsat

    boiling = draft.stated["inside.temperature"] = float(iapws95_Tsat(pressure))
    if abs(values.pop("inside.temperature", boiling) - boiling) > 1.5:
        draft.refuse(
            "inside.temperature",
            f"with a quality the water is boiling, at {TEMPERATURE.show(boiling, 4)}; leave it out",
        )


def _held_tube(draft: Draft) -> None:
    draft.stated["inside.temperature"] = draft.values["tube.temperature"]


# Each is taken if the case has its key.
_STEPS: dict[str, Callable[[Draft], None]] = {
    "tube.outer_diameter": _wall,
    "fin.outer_diameter": _height,
    "fin.spacing": _spacing,
    "fin.count": _count,
    "outside.flow.composition_by": _composition,
    "inside.flow.quality": _saturation,
    "tube.temperature": _held_tube,
}


def restate(draft: Draft) -> None:
    for key, step in _STEPS.items():
        if key in draft.values:
            with suppress(KeyError):  # another value that it needs has a fault
                step(draft)
