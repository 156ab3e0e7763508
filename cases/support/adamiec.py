"""The welded tube, with its gas film calibrated on one published point."""

from functools import cache

import finjoint
from support.item import CASES, Input


@cache
def calibrated_case() -> finjoint.Case:
    """The film is that at which an unwelded fin over a 0.01 mm gap passes half the heat."""
    case = finjoint.load_case(CASES / "adamiec.toml")
    unwelded = case.replace({"joint.penetration": "0 %"})
    film = finjoint.find(unwelded, "outside.film_coefficient", "relative_fin_heat_rate", 0.5)
    return case.replace({"outside.film_coefficient": f"{film.value:.4g} W/(m^2*K)"})


def inputs() -> list[Input]:
    film = calibrated_case().value("outside.film_coefficient")
    return [
        Input("given", "tube 51 × 3.6 mm; 150 fins per metre, 19 × 1 mm; 52 and 0.025 W/(m·K)."),
        Input("assumed", "tube metal as the fin's; bore 10,000 W/(m²·K) at 250 °C; gas at 550 °C."),
        Input("calibrated", f"gas film {film:.1f} W/(m²·K), on Figure 14's 50 % point alone."),
    ]
