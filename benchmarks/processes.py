"""Timing whole processes."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryFile

Arguments = Sequence[str | Path]

_PROJECT = Path(__file__).parent.parent
_RSS_UNITS_IN_A_MIB = 1024 * 1024 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    mib: float
    output: str


def run_python(arguments: Arguments, variables: Mapping[str, str] = os.environ) -> Cost:
    """A child's peak memory starts from its parent's, so the caller should hold little."""
    # An installed package has its bytecode.
    environment = {k: v for k, v in variables.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments],
            stdout=output,
            stderr=errors,
            cwd=_PROJECT,
            env=environment,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, arguments))} failed:\n{errors.read()}")
        mib = usage.ru_maxrss / _RSS_UNITS_IN_A_MIB
        return Cost(seconds, usage.ru_utime + usage.ru_stime, mib, output.read())


def side_by_side(commands: Mapping[str, Arguments], *, runs: int) -> dict[str, Cost]:
    """Median times and the highest peak. Turns are shuffled, so that noise falls on all alike."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    chance = Random(0)
    for _ in range(runs):
        for name in chance.sample(list(commands), len(commands)):
            os.sync()  # Or one command would pay for writing the last one's files.
            costs[name].append(cost := run_python(commands[name]))
            print(f"{name}: {cost.seconds:.2f} s", file=sys.stderr)
    return {
        name: Cost(
            seconds=median(cost.seconds for cost in each),
            cpu_seconds=median(cost.cpu_seconds for cost in each),
            mib=max(cost.mib for cost in each),
            output=each[-1].output,
        )
        for name, each in costs.items()
    }
