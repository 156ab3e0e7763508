"""Time whole processes, with their peak memory."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from finjoint.runtime.launcher import ONE_THREAD

type Command = Sequence[str | Path]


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
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, status
        output.seek(0)
        errors.seek(0)
        if status:
            raise RuntimeError(f"{command} failed:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def in_turn(commands: Mapping[str, Command], rounds: int) -> dict[str, Run]:
    """The median of each. They take turns, so that a slow spell of the machine hits all alike."""
    runs = [{name: run(command) for name, command in commands.items()} for _ in range(rounds)]
    return {
        name: runs[-1][name]._replace(seconds=statistics.median(r[name].seconds for r in runs))
        for name in commands
    }
