"""The fin's best height and thickness at the case's own pitch.

Either the metal or the duty is fixed, which ties the height to the thickness; that leaves a
search in one dimension.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from finjoint.case.case import Case, is_bank, model_of, require_case
from finjoint.errors import CaseError
from finjoint.parsing.kinds import WELD_WIDTH, Measure, length
from finjoint.parsing.materials import metals
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve, solve_for
from finjoint.studies.duty_bound import most_heat
from finjoint.studies.edges import last_valid
from finjoint.studies.outcomes import outcomes_of, solve_with_notes
from finjoint_mesh.areas import areas_of
from finjoint_mesh.errors import ShapeError

_DUTY = Measure("W/m", "W/m", (-1e12, 1e12))
_METAL = Measure("m^3/m", "cm^3/m", (1e-12, 10.0))
_MASS = Measure("kg/m", "kg/m", (1e-8, 1e5))
_SIZE = length(0.005, 1e4, (0, math.inf))
_THINNEST, _TALLEST, _SAMPLES = 2e-5, 1.0, 12
# The analytical model's best fin is not quite the true one.
_BEYOND_DOUBT = 1.08
_MARGIN = "temperature_margin_K"


@dataclass(frozen=True)
class Optimum:
    """`limited_by` names what stopped the search, or is None at a free optimum."""

    height_m: float
    thickness_m: float
    limited_by: str | None
    result: Result

    def to_dict(self) -> dict[str, Any]:
        """The result's keys, and `optimum`."""
        optimum = {name: value for name, value in vars(self).items() if name != "result"}
        return self.result.to_dict() | {"optimum": optimum}


def _read(name: str, measure: Measure, raw: str | None, default: float) -> float:
    try:
        return default if raw is None else measure.read(raw)
    except ValueError as error:
        raise CaseError(f'{name} = "{raw}": {error}') from None


def _volume_of(metal: str, case: Case) -> float:
    try:
        mass = _MASS.read(metal)
    except ValueError:
        return _read("metal", _METAL, metal, 0.0)
    if "fin.material" not in case._values:
        raise CaseError(f'metal = "{metal}": a mass needs fin.material, for its density')
    return mass / metals()[case._values["fin.material"].name].density


class _Fins:
    """The case with other fins. A taper keeps its ratio; all else stays as the case gives it."""

    def __init__(self, case: Case, tallest: float) -> None:
        self.case, self.shape, self.tallest = case, model_of(case).shape, tallest
        self.taper = self.shape.tip_thickness / self.shape.thickness
        self.solve = cache(self._solve)
        self._last_height = min(self.shape.height, tallest)

    def _sizes(self, height: float, thickness: float) -> dict[str, Any]:
        return {"height": height, "thickness": thickness, "tip_thickness": thickness * self.taper}

    def _resized(self, sizes: dict[str, Any]) -> Case:
        return self.case.replace({f"fin.{name}": _SIZE.write(size) for name, size in sizes.items()})

    def with_fin(self, height: float, thickness: float) -> Case:
        return self._resized(self._sizes(float(height), float(thickness)))

    def _solve(self, height: float, thickness: float) -> Result | None:
        try:
            return solve_for(self.with_fin(height, thickness))
        except CaseError:
            return None

    def with_metal(self, volume: float, thickness: float) -> Result | None:
        def surplus(height: float) -> float:
            return areas_of(replace(shape, height=height)).fin_volume - volume

        try:
            # A foot that is not given its own thickness follows the fin's.
            sizes = self._sizes(self.shape.height, thickness)
            shape = replace(self.shape, **sizes)
            if shape.extras:
                shape = model_of(self._resized(sizes)).shape
            shortest = shape.weld.gap + (
                2.5 * max(thickness, self.case.value("joint.foot_thickness"))
                if shape.extras
                else 1e-9
            )
            if surplus(shortest) > 0 or surplus(self.tallest) < 0:
                return None
        except (CaseError, ShapeError):
            return None
        return self.solve(brentq(surplus, shortest, self.tallest, xtol=1e-12), thickness)

    def with_duty(self, duty: float, thickness: float) -> Result | None:
        """The shortest fin of this thickness that gives the duty, found from the last one's."""

        def exists(height: float) -> bool:
            return self.solve(height, thickness) is not None

        def surplus(height: float) -> float:
            result = self.solve(height, thickness)
            return abs(result.heat_rate_W_per_m) / duty - 1 if result else math.nan

        here = self._last_height
        while not exists(here):
            if (here := here / 2) < 1e-4:
                return None
        step = 1.15 if surplus(here) < 0 else 1 / 1.15
        while True:
            there = min(here * step, self.tallest)
            if not exists(there):
                there = last_valid(exists, here, there, steps=8)
            if surplus(here) * surplus(there) <= 0:
                break
            if abs(there / here - 1) < 0.01 or abs(surplus(there)) >= abs(surplus(here)):
                return None
            here, step = there, min(max(step**2, 1 / 3), 3)
        self._last_height = brentq(surplus, here, there, rtol=1e-7)
        return self.solve(self._last_height, thickness)


def optimise(
    case: Case,
    *,
    metal: str | None = None,
    duty: str | None = None,
    min_thickness: str | None = None,
    max_height: str | None = None,
) -> Optimum:
    """The fin that gives the most heat from its `metal`, or takes the least for a `duty`.

    `metal` is a volume or a mass per length of tube, by default the case's own; `duty` is a heat
    rate per length. The joint, the deposit and `fin.temperature_limit` all hold; in a bank
    that limit holds at the hottest place.
    """
    require_case(case)
    if metal is not None and duty is not None:
        raise CaseError("metal and duty: are alternatives; give only one")
    if model_of(case).driving_difference == 0:
        raise CaseError("inside.temperature and outside.temperature: are equal, so no fin is best")
    fins = _Fins(case, _read("max_height", _SIZE, max_height, _TALLEST))
    thinnest = _read("min_thickness", _SIZE, min_thickness, _THINNEST)
    volume = areas_of(fins.shape).fin_volume if metal is None else _volume_of(metal, case)
    heat = abs(_read("duty", _DUTY, duty, 1.0))
    if heat == 0:
        raise CaseError(f'duty = "{duty}": must not be 0')

    @cache
    def design(thickness: float) -> Result | None:
        return (
            fins.with_duty(heat, thickness)
            if duty is not None
            else fins.with_metal(volume, thickness)
        )

    def cost(thickness: float) -> float:
        result = design(thickness)
        if result is None:
            return math.inf
        return result.fin_volume_m3_per_m if duty is not None else -abs(result.heat_rate_W_per_m)

    @cache
    def margin(thickness: float) -> float:
        result = design(thickness)
        return -math.inf if result is None else _margin_of(result)

    thickest = min(0.95 * fins.shape.pitch, 0.05)
    if thinnest >= thickest:
        raise CaseError(
            f'min_thickness = "{min_thickness}": must be under {WELD_WIDTH.show(thickest)}'
        )
    if duty is not None and heat > abs(solve_for(case).heat_rate_W_per_m):
        most = most_heat(fins.with_fin, (fins.tallest / 300, fins.tallest), (thinnest, thickest))
        if heat > _BEYOND_DOUBT * most:
            raise CaseError(f"{_impossible(case, duty, metal)} The most is about {most:.3g} W/m.")
    own = min(max(fins.shape.thickness, thinnest), thickest)
    samples = sorted({*np.geomspace(thinnest, thickest, _SAMPLES).tolist(), own}, reverse=True)
    if all(design(thickness) is None for thickness in samples):
        raise CaseError(_impossible(case, duty, metal))
    if (best_margin := max(map(margin, samples))) < 0:
        raise CaseError(
            f"fin.temperature_limit: no fin meets it; the coolest is {-best_margin:.3g} K over"
        )
    thickness, limited_by = _search(samples, cost, margin)
    result = design(thickness)
    assert result is not None
    result = solve_with_notes(result.case, _MARGIN, [])
    return Optimum(result.case.value("fin.height"), thickness, limited_by, result)


def _margin_of(result: Result) -> float:
    """To the fin's temperature limit. In a bank it is the margin at the hottest place."""
    margin = result.temperature_margin_K
    if margin is not None and is_bank(result.case):
        margin = outcomes_of(result.case, [_MARGIN]).values[_MARGIN]
    return math.inf if margin is None else margin


def _impossible(case: Case, duty: str | None, metal: str | None) -> str:
    if duty is None:
        return f'metal = "{metal or "that of the case"}": no fin within the limits has this volume'
    result = solve(case)
    plain = abs(result.heat_rate_W_per_m / (result.gain_over_plain_tube or 1))
    return (
        f'duty = "{duty}": no fin at this pitch and within the limits gives it. The plain tube '
        f"gives {plain:.5g} W/m, and the case's own fin {abs(result.heat_rate_W_per_m):.5g} W/m."
    )


def _search(
    samples: list[float], cost: Callable[[float], float], margin: Callable[[float], float]
) -> tuple[float, str | None]:
    """Refine round the best allowed sample, within the edges of what is allowed."""
    best = min((t for t in samples if margin(t) >= 0), key=cost)
    index, edges = samples.index(best), {}
    for neighbour in (samples[max(index - 1, 0)], samples[min(index + 1, len(samples) - 1)]):
        edge, reason = neighbour, "the range of thickness" if neighbour == best else None
        if math.isinf(cost(edge)):
            edge = last_valid(lambda t: math.isfinite(cost(t)), best, edge, steps=10)
            reason = "the range of height, or the room for the fin"
        if margin(edge) < 0:
            # Aim a hair inside the limit, so that the answer never carries its warning.
            spare = min(1e-3, margin(best))
            edge = brentq(lambda t, spare=spare: margin(t) - spare, best, edge, rtol=1e-7)
            reason = "fin.temperature_limit"
        edges[edge] = reason
    bounds = math.log(min(edges)), math.log(max(edges))
    found = minimize_scalar(
        lambda log: cost(math.exp(log)), bounds=bounds, method="bounded", options={"xatol": 2e-3}
    )
    allowed = [t for t in (*edges, best, math.exp(found.x)) if margin(t) >= 0]
    thickness = min(allowed, key=cost)
    near = [why for edge, why in edges.items() if abs(edge / thickness - 1) < 5e-3]
    return thickness, near[0] if near else None
