"""A case's uncertain inputs, each as a map from a probability to a value."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from finjoint.case.case import Case, flow_of, is_bank, materials_of
from finjoint.case.geometry import seat_length
from finjoint.case.judging import UNCERTAINTY, Between, Scatter, kind_of
from finjoint.case.keys import KEYS, alternatives_to, is_within, measure_of
from finjoint.errors import CaseError
from finjoint.parsing.kinds import CONDUCTIVITY, TEMPERATURE, Whole
from finjoint.parsing.materials import Material
from finjoint_mesh.arrays import Floats

# Our own estimates of how far a correlation's film may be out, as standard deviations.
_OUTSIDE_SCATTER, _INSIDE_SCATTER, _WIDE_SCATTER = 0.15, 0.10, 0.25
# A scale on a film or a conductivity stays within these.
_FACTORS = 0.1, 3.0
# A range and a scatter are combined on a grid with this many values of each.
_LEVELS = 256


@dataclass(frozen=True)
class Uncertain:
    name: str
    spread: object  # as the case file writes it
    quantile: Callable[[Floats], Floats]
    change: Callable[[float], dict[str, object]]
    is_default: bool = False
    is_range: bool = False
    cut_off: float = 0.0  # the share of a normal distribution that lay beyond what can exist


def spreads_of(case: Case) -> dict[str, Between | Scatter]:
    """The case's [uncertainty], by the key that is uncertain."""
    prefix = UNCERTAINTY + "."
    return {k.removeprefix(prefix): v for k, v in case._values.items() if k.startswith(prefix)}


def is_set_by(key: str, other: str) -> bool:
    """Whether giving the `other` key settles `key`, by being it or an alternative to it."""
    return key == other or any(is_within(key, name) for name in alternatives_to(other))


def uncertain_inputs(
    case: Case, measured: Collection[str] = (), ranges: Mapping[str, Between] | None = None
) -> list[Uncertain]:
    """What was `measured`, under any of its keys, keeps its scatter but loses the case's range.

    Some of it may have been measured only as `ranges`.
    """
    given = spreads_of(case)
    require_same_flows(case, [key for key, spread in given.items() if isinstance(spread, Between)])
    spreads = {
        key: spread
        for key, spread in _side_by_side(given, measured).items()
        if isinstance(spread, Scatter) or not any(is_set_by(key, own) for own in measured)
    }
    for key in ("joint.coverage", "joint.skips"):
        if key in spreads and "joint.skip_length" in case._values:
            raise CaseError(f"{UNCERTAINTY}.{key} and joint.skip_length: are alternatives")
    if "joint.skip_length" in spreads and case._values.get("joint.coverage", 1) < 1:
        raise CaseError(f"{UNCERTAINTY}.joint.skip_length and joint.coverage: are alternatives")
    inputs = []
    for key, ends in (ranges or {}).items():
        scattered = [own for own in spreads if is_set_by(own, key)]
        scatters = [spreads.pop(own) for own in scattered]
        inputs.append(_measured_range(case, key, ends, dict(zip(scattered, scatters, strict=True))))
    for key, spread in spreads.items():
        if isinstance(spread, Between):
            inputs.append(_even(case, key, spread))
        elif spread.size and not _is_share_of_zero(case, key, spread, measured):
            inputs.append(_normal(case, key, spread))
    for side, size in (("outside", _OUTSIDE_SCATTER), ("inside", _INSIDE_SCATTER)):
        key, flow = f"{side}.film_coefficient", flow_of(case, side)
        if flow and given.keys().isdisjoint((key, f"{side}.flow.film_factor")):
            is_wide = "quality" in flow or flow.get("arrangement") == "still"
            default = _normal(case, key, Scatter(_WIDE_SCATTER if is_wide else size, True))
            inputs.append(replace(default, is_default=True))
    return inputs


def without_ranges_for(case: Case, keys: Collection[str]) -> Case:
    """A value that is set for one judgement takes the place of its range, as a measurement does."""
    settled = [
        f"{UNCERTAINTY}.{key}"
        for key, spread in spreads_of(case).items()
        if isinstance(spread, Between) and any(is_set_by(key, own) for own in keys)
        if f"{UNCERTAINTY}.{key}" not in keys
    ]
    return case.replace(dict.fromkeys(settled)) if settled else case


def require_same_flows(case: Case, keys: Collection[str]) -> None:
    """A film coefficient takes the place of a flow, and without that a bank cannot be rated."""
    for side in ("inside", "outside") if is_bank(case) else ():
        if f"{side}.film_coefficient" in keys and flow_of(case, side):
            raise CaseError(
                f"{side}.film_coefficient: would take the place of the bank's {side}.flow. Give "
                f'{side}.flow.film_factor instead, or a scatter such as "15 %"'
            )


def _side_by_side(
    spreads: dict[str, Between | Scatter], measured: Collection[str]
) -> dict[str, Between | Scatter]:
    """An even deposit that was measured at one end keeps its range at the other."""
    even, sides = "fouling.thickness", ("fouling.root_thickness", "fouling.tip_thickness")
    if even not in spreads or not any(side in measured for side in sides):
        return spreads
    others = {key: spread for key, spread in spreads.items() if key != even}
    return dict.fromkeys(sides, spreads[even]) | others


def _is_share_of_zero(case: Case, key: str, scatter: Scatter, measured: Collection[str]) -> bool:
    """A share of a measured 0, or of no weld at all, is no scatter. Of any other 0 it is a slip."""
    is_known = key == "joint.penetration" or any(is_set_by(key, own) for own in measured)
    return is_known and scatter.is_share and not _scaler(case, key) and case.value(key) == 0


def _measured_range(
    case: Case, key: str, ends: Between, scatters: Mapping[str, Between | Scatter]
) -> Uncertain:
    """Anywhere in the range, and scattered about that place as a single measurement would be."""
    even = _even(case, key, ends)
    scatter = next((own for own in scatters.values() if isinstance(own, Scatter)), None)
    if scatter is None or not scatter.size:
        return even
    if key not in scatters and not scatter.is_share:
        raise CaseError(f"{UNCERTAINTY}.{next(iter(scatters))}: give it as a share, to suit {key}")
    chances = (np.arange(_LEVELS) + 0.5) / _LEVELS
    centres = even.quantile(chances)[:, None]
    values = centres + ndtri(chances) * scatter.size * (centres if scatter.is_share else 1)
    low, high = _extent(case, key)
    values = values[(values >= low) & (values <= high)]
    return replace(even, quantile=lambda chances: np.quantile(values, chances))


def _extent(case: Case, key: str) -> tuple[float, float]:
    """The values that can exist."""
    measure = measure_of(key)
    assert measure is not None
    low, high = measure.limits
    return low, seat_length(case._values) if key == "joint.penetration" else high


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

    return Uncertain(
        key, _written(key, spread), quantile, _setter(case, key, is_share), is_range=True
    )


def _in_si(case: Case, key: str, end: object) -> float:
    if key == "joint.penetration":
        amount, is_share = KEYS[key].read(end)
        return float(amount * (seat_length(case._values) if is_share else 1))
    try:
        return float((measure_of(key) or KEYS[key]).read(end))
    except ValueError as error:
        raise CaseError(f"{UNCERTAINTY}.{key}: {end} {error}") from None


def _normal(case: Case, key: str, scatter: Scatter) -> Uncertain:
    scaled = _scaler(case, key)
    if scaled and not scatter.is_share:
        raise CaseError(f'{UNCERTAINTY}.{key}: is not one number here, so give a share, as "15 %"')
    if scaled:
        mean, (low, high), change = 1.0, _FACTORS, scaled
    else:
        mean, (low, high) = case.value(key), _extent(case, key)
        change = _setter(case, key, key == "joint.penetration" and case._values[key].is_share)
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
