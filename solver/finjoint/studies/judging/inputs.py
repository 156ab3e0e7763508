"""A case's uncertain inputs, each as a map from a probability to a value."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from finjoint.case.case import Case, flow_of, materials_of
from finjoint.case.geometry import seat_length
from finjoint.case.judging import UNCERTAINTY, Between, Scatter, kind_of
from finjoint.case.keys import KEYS, measure_of
from finjoint.case.values.kinds import CONDUCTIVITY, TEMPERATURE, Whole
from finjoint.case.values.materials import Material
from finjoint.errors import CaseError
from finjoint_mesh.arrays import Floats

# Our own estimates of how far a correlation's film may be out, as standard deviations.
_OUTSIDE_SCATTER, _INSIDE_SCATTER, _WIDE_SCATTER = 0.15, 0.10, 0.25
# A scale on a film or a conductivity stays within these.
_FACTORS = 0.1, 3.0


@dataclass(frozen=True)
class Uncertain:
    name: str
    spread: object  # as the case file writes it
    quantile: Callable[[Floats], Floats]
    change: Callable[[float], dict[str, object]]
    is_default: bool = False
    cut_off: float = 0.0  # the share of a normal distribution that lay beyond what can exist


def uncertain_inputs(case: Case, measured: Collection[str] = ()) -> list[Uncertain]:
    """A key that was `measured` keeps its scatter, but loses its range."""
    prefix = UNCERTAINTY + "."
    given = {k.removeprefix(prefix): v for k, v in case._values.items() if k.startswith(prefix)}
    inputs = [
        _even(case, key, spread) if isinstance(spread, Between) else _normal(case, key, spread)
        for key, spread in given.items()
        if (key not in measured if isinstance(spread, Between) else spread.size)
    ]
    for side, size in (("outside", _OUTSIDE_SCATTER), ("inside", _INSIDE_SCATTER)):
        key, flow = f"{side}.film_coefficient", flow_of(case, side)
        if flow and given.keys().isdisjoint((key, f"{side}.flow.film_factor")):
            is_wide = "quality" in flow or flow.get("arrangement") == "still"
            default = _normal(case, key, Scatter(_WIDE_SCATTER if is_wide else size, True))
            inputs.append(replace(default, is_default=True))
    return inputs


def _written(key: str, spread: Between | Scatter) -> object:
    kind = kind_of(f"{UNCERTAINTY}.{key}")
    assert kind is not None
    return kind.write(spread)


def _setter(case: Case, key: str, is_share: bool) -> Callable[[float], dict[str, object]]:
    """A penetration that is a share stays one, so that it follows an uncertain thickness."""
    measure = measure_of(key)
    if is_share:
        seat = seat_length(case._values)
        return lambda value: {key: f"{min(100 * value / seat, 100):.10f} %"}
    return lambda value: {key: measure.write(value) if measure else round(value)}


def _even(case: Case, key: str, spread: Between) -> Uncertain:
    is_share = key == "joint.penetration" and str(spread.high).endswith("%")
    low, high = sorted(_in_si(case, key, end) for end in spread)

    def quantile(chances: Floats) -> Floats:
        if isinstance(KEYS[key], Whole):
            return np.floor(low + chances * (high - low + 1))
        return low + chances * (high - low)

    return Uncertain(key, _written(key, spread), quantile, _setter(case, key, is_share))


def _in_si(case: Case, key: str, end: object) -> float:
    if key == "joint.penetration":
        amount, is_share = KEYS[key].read(end)
        return float(amount * (seat_length(case._values) if is_share else 1))
    try:
        return float((measure_of(key) or KEYS[key]).read(end))
    except ValueError as error:
        raise CaseError(f"{UNCERTAINTY}.{key}: {end} {error}") from None


def _normal(case: Case, key: str, scatter: Scatter) -> Uncertain:
    measure, scaled = measure_of(key), _scaler(case, key)
    assert measure is not None
    if scaled and not scatter.is_share:
        raise CaseError(f'{UNCERTAINTY}.{key}: is not one number here, so give a share, as "15 %"')
    if scaled:
        mean, (low, high), change = 1.0, _FACTORS, scaled
    else:
        mean, (low, high) = case.value(key), measure.limits
        is_weld = key == "joint.penetration"
        high = seat_length(case._values) if is_weld else high
        change = _setter(case, key, is_weld and case._values[key].is_share)
    deviation = scatter.size * (mean if scatter.is_share else 1)
    if deviation == 0:
        raise CaseError(f"{UNCERTAINTY}.{key}: is a share of a value that is 0; give a range")
    first, last = ndtr((np.array([low, high]) - mean) / deviation)

    def quantile(chances: Floats) -> Floats:
        values = mean + deviation * ndtri(first + chances * (last - first))
        return np.asarray(np.clip(values, low, high))

    return Uncertain(key, _written(key, scatter), quantile, change, cut_off=1 - (last - first))


def _scaler(case: Case, key: str) -> Callable[[float], dict[str, object]] | None:
    """For a film that comes from a flow, and a conductivity that varies with the temperature."""
    side, _, name = key.partition(".")
    if name == "film_coefficient" and flow_of(case, side):
        factor = f"{side}.flow.film_factor"
        return lambda scale: {factor: scale * case.value(factor)}
    for own, material in materials_of(case).values():
        table = material.conductivity
        if own.replace("material", "conductivity") == key and len(table.values) > 1:
            return partial(_scaled_table, key, material)
    return None


def _scaled_table(key: str, material: Material, scale: float) -> dict[str, object]:
    rows = zip(material.conductivity.temperatures, material.conductivity.values, strict=True)
    return {key: [[TEMPERATURE.write(t), CONDUCTIVITY.write(scale * k)] for t, k in rows]}
