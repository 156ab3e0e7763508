"""Time whole processes, with their peak memory, and print the figures as Markdown tables."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from finjoint.runtime.launcher import ONE_THREAD

type Command = Sequence[str | Path]

ROUNDS = int(os.environ.get("ROUNDS", "3"))


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(command: Command) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=errors, env=os.environ | ONE_THREAD
        )
        # Only wait4 gives the memory of one child. Popen must then be told that it has ended.
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        output.seek(0)
        errors.seek(0)
        if status:
            raise RuntimeError(f"{command} failed:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def in_turn(commands: Mapping[str, Command], rounds: int = ROUNDS) -> dict[str, Run]:
    """Return each command's last run, with its median time.

    The commands take turns, so that a slow spell of the machine affects all alike.
    """
    runs: dict[str, list[Run]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, command in commands.items():
            runs[name].append(run(command))
    return {
        name: repeats[-1]._replace(seconds=statistics.median(done.seconds for done in repeats))
        for name, repeats in runs.items()
    }


def print_table(header: str, rows: Iterable[str]) -> None:
    """Print each row as soon as it is measured. Its cells are separated by " | "."""
    print(f"\n| {header} |\n|---|" + "--:|" * header.count("|"))
    for row in rows:
        print(f"| {row} |", flush=True)
