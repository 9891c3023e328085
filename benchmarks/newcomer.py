"""What a newcomer waits for, `reband demo` and `make test`, at HEAD and in the last release.

python -m benchmarks.newcomer [--runs 5] [--suites test test-all]
"""

import argparse
import os
import platform
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from tests.support import release
from tests.support.installation import CHECKOUT, Installation, fetch
from tests.support.servers import LOOPBACK, free_port, is_listening

_DEMO = "`reband demo`, until its first page"
_HEAD = "HEAD"
_POLL_SECONDS = 0.05
_QUICK_SUITE_SECONDS = 180


@dataclass(frozen=True)
class Wait:
    seconds: float
    cpu_seconds: float
    outcome: str = ""


class Clone:
    """One commit, cloned and installed by its own Makefile."""

    def __init__(self, folder: Path, commit: str) -> None:
        self.folder = folder
        self._log = folder.with_suffix(".log")
        self._finish(self._start(["git", "clone", "--no-checkout", CHECKOUT, folder], cwd=CHECKOUT))
        self._finish(self._start(["git", "checkout", "--detach", commit]))
        self._finish(self._start(["make", "install", f"PYTHON={sys.executable}"]))
        self._installed_bytecode = set(folder.rglob("*.pyc"))

    def start_demo(self) -> Wait:
        """Time a first start: no data, and no bytecode but what the install made."""
        for path in set(self.folder.rglob("*.pyc")) - self._installed_bytecode:
            path.unlink()
        port = free_port()
        with TemporaryDirectory() as home:
            variables = Installation(Path(home), PYTHONPATH="").variables
            os.sync()
            started = time.perf_counter()
            server = self._start([".venv/bin/reband", "demo", f"--port={port}"], env=variables)
            try:
                while not is_listening(port):
                    if server.poll() is not None:
                        self._fail(server)
                    time.sleep(_POLL_SECONDS)
                if fetch(f"http://{LOOPBACK}:{port}/demo/").status_code != 200:
                    self._fail(server)
                seconds = time.perf_counter() - started
            finally:
                server.kill()
            return Wait(seconds, _cpu_seconds_once_ended(server))

    def run_suite(self, target: str) -> Wait:
        """Time `make TARGET` as it runs after an edit, with the tests' imports compiled."""
        self._finish(self._start([".venv/bin/pytest", "--collect-only", "--quiet"]))
        os.sync()
        started = time.perf_counter()
        cpu_seconds = self._finish(self._start(["make", target]))
        seconds = time.perf_counter() - started
        return Wait(seconds, cpu_seconds, re.findall(r"\d+ passed", self._log.read_text())[-1])

    def _start(
        self, command: list[str | Path], cwd: Path | None = None, env: dict[str, str] | None = None
    ) -> subprocess.Popen[bytes]:
        usual = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
        usual["CI"] = "true"  # A test whose program is missing then fails, and saves no time.
        with self._log.open("w") as log:
            return subprocess.Popen(
                command,
                cwd=cwd or self.folder,
                env=env or usual,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def _finish(self, process: subprocess.Popen[bytes]) -> float:
        cpu_seconds = _cpu_seconds_once_ended(process)
        if process.returncode:
            self._fail(process)
        return cpu_seconds

    def _fail(self, process: subprocess.Popen[bytes]) -> None:
        sys.exit(f"{process.args} failed in {self.folder.name}:\n{self._log.read_text()}")


def _cpu_seconds_once_ended(process: subprocess.Popen[bytes]) -> float:
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="of the demo; each suite runs once")
    parser.add_argument(
        "--suites",
        nargs="*",
        choices=["test", "test-all"],
        default=["test", "test-all"],
        help="HEAD's, beside the release's `make test`; with none, only the demo is timed",
    )
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    head = subprocess.check_output(["git", "rev-parse", _HEAD], cwd=CHECKOUT, text=True).strip()
    load = os.getloadavg()[0]
    with TemporaryDirectory() as scratch:
        print(f"Installing {release.VERSION} and {_HEAD}.", file=sys.stderr)
        clones = {
            release.VERSION: Clone(Path(scratch, "release"), release.COMMIT),
            _HEAD: Clone(Path(scratch, "head"), head),
        }
        waits = _first_starts(clones, options.runs) | _suites(clones, options.suites)
    print(
        f"{_HEAD} is {head[:7]}. On {os.cpu_count()} cores, with a load of {load:.1f} beforehand. "
        f"Python {platform.python_version()}.\n"
    )
    print("| command | version | time | CPU time | tests |\n| --- | --- | ---: | ---: | --- |")
    for (command, name), wait in waits.items():
        times = f"{wait.seconds:.1f} s | {wait.cpu_seconds:.1f} s"
        print(f"| {command} | {name} | {times} | {wait.outcome} |")
    print("\n| measure | target | result | |\n| --- | ---: | ---: | --- |")
    for measure, target, result in _targets(waits):
        shown = f"{result:,.0f}" if target > 100 else f"{result:.2f}"
        print(f"| {measure} | {target:g} | {shown} | {'met' if result <= target else 'missed'} |")


def _first_starts(clones: dict[str, Clone], runs: int) -> dict[tuple[str, str], Wait]:
    """Take the medians. The versions go first in turn, so that noise falls on both alike."""
    waits: dict[str, list[Wait]] = {name: [] for name in clones}
    for run in range(runs):
        for name in sorted(clones, reverse=run % 2 == 1):
            waits[name].append(wait := clones[name].start_demo())
            print(f"{name}, demo: {wait.seconds:.1f} s", file=sys.stderr)
    return {
        (_DEMO, name): Wait(
            median(wait.seconds for wait in each), median(wait.cpu_seconds for wait in each)
        )
        for name, each in waits.items()
    }


def _suites(clones: dict[str, Clone], targets: list[str]) -> dict[tuple[str, str], Wait]:
    turns = [(target, _HEAD) for target in targets]
    if turns:
        turns.insert(1, ("test", release.VERSION))
    waits = {}
    for target, name in turns:
        waits[f"`make {target}`", name] = wait = clones[name].run_suite(target)
        print(f"{name}, make {target}: {wait.seconds:.0f} s", file=sys.stderr)
    return waits


def _targets(waits: dict[tuple[str, str], Wait]) -> Iterator[tuple[str, float, float]]:
    ratio = waits[_DEMO, _HEAD].seconds / waits[_DEMO, release.VERSION].seconds
    yield f"`reband demo`: time ÷ {release.VERSION}", 0.5, ratio
    if quick := waits.get(("`make test`", _HEAD)):
        yield "`make test`: seconds", _QUICK_SUITE_SECONDS, quick.seconds


if __name__ == "__main__":
    main()
