"""Finite-element heat conduction through the joint between a fin and its tube."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from finjoint._version import __version__
from finjoint.errors import CaseError, SolveError

if TYPE_CHECKING:
    from finjoint import analytic
    from finjoint.case.case import Case, load_case
    from finjoint.simulation.result import Result, load_result
    from finjoint.simulation.solve import solve
    from finjoint.studies.bank.rating import Rating, rate
    from finjoint.studies.find import Found, find
    from finjoint.studies.fitting.fit import Fit, fit
    from finjoint.studies.judging.judge import Judgement, judge
    from finjoint.studies.march import Duty, march
    from finjoint.studies.optimise import Optimum, optimise
    from finjoint.studies.sweep import sweep

__all__ = [
    "Case",
    "CaseError",
    "Duty",
    "Fit",
    "Found",
    "Judgement",
    "Optimum",
    "Rating",
    "Result",
    "SolveError",
    "__version__",
    "analytic",
    "find",
    "fit",
    "judge",
    "load_case",
    "load_result",
    "march",
    "optimise",
    "rate",
    "solve",
    "sweep",
]

# Names are imported on first use, so that `finjoint --help` loads no numerical library.
_NAMES_BY_MODULE = {
    "case.case": ("Case", "load_case"),
    "simulation.result": ("Result", "load_result"),
    "simulation.solve": ("solve",),
    "studies.bank.rating": ("Rating", "rate"),
    "studies.judging.judge": ("Judgement", "judge"),
    "studies.find": ("Found", "find"),
    "studies.fitting.fit": ("Fit", "fit"),
    "studies.march": ("Duty", "march"),
    "studies.optimise": ("Optimum", "optimise"),
    "studies.sweep": ("sweep",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "analytic":
            return import_module("finjoint.analytic")
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"finjoint.{module}"), name)
        raise AttributeError(f"module 'finjoint' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
