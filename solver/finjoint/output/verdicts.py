"""A judgement as a spreadsheet, and as the files and the opening of a report."""

from typing import Any

from finjoint.output.extras import Extras
from finjoint.output.verdict_tables import STATISTICS, keys_used, value_used, verdict_listings
from finjoint.output.verdict_text import answer, main_driver, question, verdict_notes, worst_name
from finjoint.results.quantities import OUTCOMES, Figures, without_unit
from finjoint.results.wording import in_units
from finjoint.runtime.files import csv_text

_OWN_COLUMNS = ("verdict", "error", "warnings", "reasons", "lot_verdict", "place")


def verdict_rows(judged: Figures, units: str) -> tuple[list[str], list[dict[str, Any]]]:
    """The spreadsheet's columns, and a row for each specimen."""

    def cell(name: str, value: float | None, statistic: str = "") -> dict[str, float | None]:
        shown, unit = OUTCOMES[name].shown(value or 0.0, units)
        heading = " ".join(filter(None, (without_unit(name), statistic, unit and f"[{unit}]")))
        return {heading: None if value is None else float(f"{shown:.5g}")}

    specimens, rows = judged["specimens"], []
    copied = dict.fromkeys(name for own in specimens for name in own["notes"])
    measured = dict.fromkeys(key for own in specimens for key in own["measured"])
    for own in specimens or [judged]:
        row = {
            f"table {name}" if name in _OWN_COLUMNS else name: own["notes"].get(name)
            for name in copied
        }
        row |= {key: own["measured"].get(key) for key in measured} | {"verdict": own["verdict"]}
        if not own.get("error"):
            row |= {key: round(own[key], 3) for key in ("pass_probability", "sampling_error")}
            for name, figures in own["results"].items():
                for key in STATISTICS:
                    row |= cell(name, figures[key], key.replace("_", " "))
                if "row" in figures:
                    row[f"{without_unit(name)} in row"] = figures["row"]
            for name in ("duty_W", "duty_lost_W") if own["duty_W"] is not None else ():
                row |= cell(name, own[name])
            row["driven_by"] = main_driver(own)
        rows.append(row)
    columns = dict.fromkeys(name for row in sorted(rows, key=len, reverse=True) for name in row)
    for row, own in zip(rows, specimens or [judged], strict=True):
        row["warnings"] = in_units(" ".join(own["warnings"]), units)
        row["error"] = in_units(own.get("error", ""), units)
        row["reasons"] = in_units(" ".join(own["reasons"]), units)
        if specimens:
            row |= {"lot_verdict": judged["verdict"], "place": own["place"]}
        for key in keys_used(specimens):
            used = own["used"].get(key)
            row[f"{key} used"] = used and value_used(key, used, units)
            row[f"{key} from"] = used and used["source"]
    return list(columns | dict.fromkeys(rows[0])), rows


def as_csv(columns: list[str], rows: list[dict[str, Any]]) -> bytes:
    return csv_text([columns, *(map(row.get, columns) for row in rows)]).encode()


def verdict_workbook(judged: Figures, units: str) -> bytes:
    from finjoint.output.workbook import as_workbook

    statements = [question(judged, units), answer(judged, units), *verdict_notes(judged, units)]
    statements += [f"Warning: {in_units(warning, units)}" for warning in judged["warnings"]]
    return as_workbook(*verdict_rows(judged, units), judged["omitted"], statements)


def verdict_extras(judged: Figures, units: str) -> Extras:
    files = {
        "verdicts.csv": as_csv(*verdict_rows(judged, units)),
        "verdicts.xlsx": verdict_workbook(judged, units),
    }
    if judged["omitted"]:
        files["omitted.csv"] = as_csv(["what", "why"], judged["omitted"])
    return Extras(
        question=question(judged, units),
        answer=answer(judged, units),
        subject=f"Specimen {worst_name(judged)}, as measured"
        if judged["specimens"]
        else "The tube as written",
        listings=verdict_listings(judged, units),
        notes=list(verdict_notes(judged, units)),
        files=files,
    )
