"""The verdict on a case, or on each specimen of an inspection."""

import math
import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Any

from finjoint.case.case import Case, model_of, require_case
from finjoint.case.reading import from_text
from finjoint.case.tables.table import Row, read_table
from finjoint.case.values.foreign import as_count, as_path
from finjoint.errors import CaseError, SolveError
from finjoint.simulation.result import Result, solved_of
from finjoint.simulation.solve import solve
from finjoint.studies.bank.layout import is_bank
from finjoint.studies.bank.rating import rate_for
from finjoint.studies.judging.inputs import uncertain_inputs
from finjoint.studies.judging.limits import Limit, limits_of
from finjoint.studies.judging.sampling import Sampler
from finjoint.studies.outcomes import needs_a_bank, outcomes_of
from finjoint.studies.workers import local_workers, run_tasks
from finjoint.system.progress import tell_stage

_ACCEPT, _REJECT, _MOST_SPECIMENS = 0.95, 0.05, 1000
_FAULTS = {"impossible_draws": "cannot exist", "failed_draws": "could not be solved"}
_OF_THE_BANK = ("duty_W", "duty_lost_W")


@dataclass(frozen=True, kw_only=True, eq=False)
class Judgement:
    """With a table, `specimens` has each one's figures, and all else is the worst one's.

    `result` is the solve of the case, or of that specimen, as it is written.
    """

    verdict: str
    pass_probability: float
    sampling_error: float
    results: dict[str, dict[str, float]]
    drivers: dict[str, dict[str, float]]
    limits: dict[str, dict[str, float | None]]
    uncertain_inputs: list[dict[str, Any]]
    solves: int
    impossible_draws: int
    failed_draws: int
    is_from_surrogate: bool
    duty_W: float | None
    duty_lost_W: float | None
    warnings: list[str]
    specimens: list[dict[str, Any]] = field(default_factory=list, repr=False)
    result: Result = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result's keys, and the judgement's."""
        own = {
            item.name: getattr(self, item.name) for item in fields(self) if item.name != "result"
        }
        return self.result.to_dict() | own

    def save(self, folder: str | os.PathLike[str], units: str = "si") -> list[Path]:
        """Write the report, the verdicts and the tube's own files, and return their paths."""
        from finjoint.output.folder import save_result
        from finjoint.output.verdicts import verdict_extras

        data, path = self.to_dict(), as_path("folder", folder)
        extras = verdict_extras(data, units)
        return save_result(
            data, self.result.case, solved_of(self.result), path, units, "verdict", extras
        )


def judge(
    case: Case,
    table: str | os.PathLike[str] | None = None,
    *,
    encoding: str | None = None,
    seed: int = 1,
    jobs: int | None = None,
) -> Judgement:
    """Accept, reject or undecided, by the case's [limits] and [uncertainty].

    Each row of a `table` is a specimen, which is judged as if the whole tube were like it.
    """
    require_case(case)
    limits_of(case)
    seed = as_count("seed", seed, 2**31)
    if table is None:
        if encoding or jobs:
            raise CaseError("encoding and jobs: are for a table, and none was given")
        return Judgement(**_judged(case, (), seed), result=solve(case))
    sheet = read_table(as_path("table", table), encoding)
    if sheet.size > _MOST_SPECIMENS:
        raise CaseError(f"{table}: has {sheet.size} specimens; the limit is {_MOST_SPECIMENS}")
    rows, workers = list(sheet.rows()), local_workers(jobs, 3 * sheet.size, are_slow=True)
    crashed = partial(_unjudged, error="The process died twice on this row; it may lack memory.")
    specimens = []
    for done in run_tasks(partial(_specimen, case, seed), enumerate(rows, 1), workers, crashed):
        done["warnings"] += sheet.doubts
        specimens.append(done)
        tell_stage(f"judged {len(specimens)} of {len(rows)} specimens")
    specimens.sort(key=lambda specimen: specimen["row"])
    judged = [specimen for specimen in specimens if not specimen["error"]]
    if not judged:
        raise CaseError(f"{table}: no row could be judged. The first: {specimens[0]['error']}")
    worst = min(judged, key=lambda specimen: specimen["pass_probability"])
    figures = {item.name: worst[item.name] for item in fields(Judgement) if item.name in worst}
    if len(judged) < len(specimens) and figures["verdict"] == "accept":
        figures["verdict"] = "undecided"
    result = solve(_case_of(case, rows[worst["row"] - 1]))
    return Judgement(**figures, specimens=specimens, result=result)


def _case_of(case: Case, row: Row) -> Case:
    if row.fault:
        raise CaseError(row.fault)
    return case.replace({key: from_text(raw) for key, raw in row.changes.items()})


def _unjudged(task: tuple[int, Row], error: str) -> dict[str, Any]:
    number, row = task
    name = next(filter(None, row.carried.values()), f"row {number}")
    own = {"row": number, "name": name, "notes": row.carried, "measured": row.changes}
    return own | {"verdict": None, "warnings": [], "error": error.replace("\n", "; ")}


def _specimen(case: Case, seed: int, task: tuple[int, Row]) -> dict[str, Any]:
    try:
        return _unjudged(task, "") | _judged(_case_of(case, task[1]), task[1].changes, seed)
    except (CaseError, SolveError) as error:
        return _unjudged(task, str(error))


def _judged(case: Case, measured: Collection[str], seed: int) -> dict[str, Any]:
    limits, inputs = limits_of(case), uncertain_inputs(case, measured)
    as_written, result = outcomes_of(case, list(limits))
    if undefined := [name for name in limits if as_written[name] is None]:
        raise CaseError(f"limits.{undefined[0]}: this case has no such figure")
    is_slow = needs_a_bank(limits) or model_of(case).shape.weld.is_interrupted
    is_slow = bool(inputs) and (is_slow or any(own.name == "joint.coverage" for own in inputs))
    sampler = Sampler(case, inputs, limits, seed)
    found = sampler.run(is_slow) if inputs else _certain(limits, as_written)
    for name in limits:
        found["results"][name]["as_written"] = as_written[name]
    chance, unanswered = found["pass_probability"], sampler.faults.total() / max(sampler.solves, 1)
    verdict = (
        "accept"
        if chance >= _ACCEPT
        else "reject"
        if chance + unanswered <= _REJECT
        else "undecided"
    )
    duties, of_bank = _bank_as_written(case, result)
    return found | {
        "verdict": verdict,
        "limits": {name: _finite(limit) for name, limit in limits.items()},
        "uncertain_inputs": [
            {"key": own.name, "spread": own.spread, "is_default": own.is_default} for own in inputs
        ],
        "solves": sampler.solves + 1,
        **{kind: sampler.faults[kind] for kind in _FAULTS},
        "is_from_surrogate": is_slow,
        **duties,
        "warnings": [
            *_doubts(sampler, chance, found["sampling_error"]),
            *result.warnings,
            *of_bank,
        ],
    }


def _bank_as_written(case: Case, result: Result) -> tuple[dict[str, float | None], list[str]]:
    """Its duties and its own warnings. A bank that cannot be rated does not stop the verdict."""
    if not is_bank(case):
        return dict.fromkeys(_OF_THE_BANK), []
    try:
        rating = rate_for(case, _OF_THE_BANK, result)
    except (CaseError, SolveError) as error:
        return dict.fromkeys(_OF_THE_BANK), [f"The bank was not rated: {error}"]
    own = [f"In the bank: {text}" for text in rating.warnings if text not in result.warnings]
    return {name: getattr(rating, name) for name in _OF_THE_BANK}, own


def _finite(limit: Limit) -> dict[str, float | None]:
    return {end: value if math.isfinite(value) else None for end, value in limit._asdict().items()}


def _certain(limits: dict[str, Limit], values: dict[str, Any]) -> dict[str, Any]:
    results = {}
    for name, limit in limits.items():
        least, most = limit.widened()
        results[name] = dict.fromkeys(("mean", "low", "high"), values[name])
        results[name] |= {"standard_deviation": 0.0, "fit_error": 0.0}
        results[name]["pass_probability"] = float(least <= values[name] <= most)
    chance = min(figures["pass_probability"] for figures in results.values())
    drivers: dict[str, dict[str, float]] = {name: {} for name in limits}
    return {
        "pass_probability": chance,
        "sampling_error": 0.0,
        "results": results,
        "drivers": drivers,
    }


def _doubts(sampler: Sampler, chance: float, error: float) -> Iterator[str]:
    if not sampler.inputs:
        yield "No input is uncertain, so this verdict rests on one solve. Add [uncertainty]."
    for kind, count in sampler.faults.items():
        yield (
            f"{count} of {sampler.solves} draws {_FAULTS[kind]}, and count as not passing. "
            f"One of them: {sampler.examples[kind]}"
        )
    for own in sampler.inputs:
        if own.cut_off > 0.005:
            yield (
                f"{own.name}: {100 * own.cut_off:.2g} % of its scatter lies beyond what can exist, "
                "so the distribution is cut off there."
            )
    if min(abs(chance - _ACCEPT), abs(chance - _REJECT)) < error:
        yield "The chance is within its sampling error of another verdict."
