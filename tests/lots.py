"""Helpers for the tests that judge an inspection.

Those tests use the case `inputs/lot.toml`, which asks for a joint efficiency of 95 %. A weld of
80 % or more passes over the case's whole range of gaps, and one of 12 % or less fails. That is
finjoint's own answer, and the tests use it only to tell whether a row was read as it was written.
"""

from pathlib import Path

from finjoint import judge

HEADER = "specimen,joint.penetration [%]\n"


def judged(case, text, **options):
    Path("lot.csv").write_text(text)
    return judge(case, "lot.csv", jobs=1, **options)


def verdicts(found):
    return {own["name"]: own["verdict"] for own in found.specimens}
