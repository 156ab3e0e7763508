"""A sweep with the plane reference solver, which draws and meshes each case afresh.

Arguments: a case file, a table of changes, the degree, the layers at corners, and a stride through
the rows. Each heading of the table is "key [unit]". Prints the heat rates as JSON.
"""

import csv
import json
import sys
from pathlib import Path

from ngsolve_tools import use_one_quiet_thread
from reference import plane
from reference.case_file import CaseFile


def changes_in(row: dict[str, str]) -> dict[str, str]:
    changes = {}
    for heading, number in row.items():
        key, _, unit = heading.partition(" ")
        changes[key] = f"{number} {unit.strip('[]')}"
    return changes


if __name__ == "__main__":
    use_one_quiet_thread()
    path, table, order, levels, stride = sys.argv[1:]
    case = CaseFile.read(Path(path))
    with Path(table).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))[:: int(stride)]
    answers = [plane.solve(case.changed(changes_in(row)), int(order), int(levels)) for row in rows]
    print(json.dumps([answer["heat_rate_W_per_m"] for answer in answers]))
