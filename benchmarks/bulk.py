"""`reband boundaries` and `reband allocate` beside pandas and DuckDB, as tables for the manual.

python -m benchmarks.bulk [--runs 7] [--scale 1] [--no-tenfold]
"""

import argparse
import csv
import json
import os
import platform
import shutil
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.data import AS_OF, DEFAULT_FOLDER, SITES, Files, files_for
from benchmarks.processes import Arguments, Cost, run_python, side_by_side

_PEERS = Path(__file__).parent / "peers"
_BOUNDARIES, _ALLOCATE = "`reband boundaries`", "`reband allocate`"
_PANDAS, _PANDAS_ALLOCATE = "pandas: boundaries", "pandas: allocate"
_DUCKDB, _UNCHECKED = "DuckDB script: boundaries", "DuckDB script: boundaries, no checks"
_TENFOLD = ", ten times the size"
_BESIDE_TENFOLD = ", in turn with that"
_WARM_UP_SCALE = 0.001
_DISK_BYTES_AT_SCALE_ONE = 700_000_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=7, help="boundaries has three times as many")
    parser.add_argument("--scale", type=float, default=1, help="1 is Great Britain")
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--tenfold", action=argparse.BooleanOptionalAction, default=True)
    options = parser.parse_args()
    folder = options.folder.resolve()
    files = _generated(folder, options.scale)
    load = os.getloadavg()[0]
    with TemporaryDirectory(dir=folder) as name:
        scratch = Path(name)
        few = _generated(scratch, _WARM_UP_SCALE)
        side_by_side(_boundaries(few) | _allocation(few, scratch), runs=1)
        costs = side_by_side(_boundaries(files), runs=options.runs * 3)
        costs |= side_by_side(_allocation(files, scratch), runs=options.runs)
        _check_agreement(costs, scratch)
        if options.tenfold:
            costs |= _at_ten_times(files, scratch, options.scale * 10, options.runs)
    print(
        f"{round(sum(SITES.values()) * options.scale):,} sites. Medians on "
        f"{os.cpu_count()} cores, with a load of {load:.1f} beforehand. Python "
        f"{platform.python_version()}, DuckDB {version('duckdb')}, pandas {version('pandas')}.\n"
    )
    print("| command | time | CPU time | peak memory |\n| --- | ---: | ---: | ---: |")
    for name, cost in costs.items():
        print(f"| {name} | {cost.seconds:.2f} s | {cost.cpu_seconds:.2f} s | {cost.mib:,.0f} MiB |")
    print("\n| measure | target | result | |\n| --- | ---: | ---: | --- |")
    for measure, target, result in _targets(costs):
        shown = f"{result:,.0f}" if target > 100 else f"{result:.2f}"
        print(f"| {measure} | {target:,g} | {shown} | {'met' if result <= target else 'missed'} |")


def _generated(folder: Path, scale: float) -> Files:
    run_python(["-m", "benchmarks.data", folder, "--scale", str(scale)])
    return files_for(folder, scale=scale)


def _boundaries(files: Files) -> dict[str, Arguments]:
    return {
        _BOUNDARIES: ["-m", "reband", "boundaries", files.sites, "--json"],
        _PANDAS: [_PEERS / "pandas_boundaries.py", files.sites],
        _DUCKDB: [_PEERS / "duckdb_boundaries.py", files.sites],
        _UNCHECKED: [_PEERS / "duckdb_unchecked.py", files.sites],
    }


def _allocation(files: Files, scratch: Path) -> dict[str, Arguments]:
    allocate: Arguments = ["-m", "reband", "allocate", files.sites, "--history", files.history]
    return {
        _ALLOCATE: [*allocate, "--period", "2026", "--as-of", AS_OF, "--out", scratch / "ours.csv"],
        _PANDAS_ALLOCATE: [
            *(_PEERS / "pandas_allocate.py", files.sites, files.history, scratch / "pandas.csv")
        ],
    }


def _check_agreement(costs: dict[str, Cost], scratch: Path) -> None:
    """A time means nothing unless the answers are the same."""
    for peer in (_PANDAS, _DUCKDB, _UNCHECKED):
        if json.loads(costs[peer].output) != json.loads(costs[_BOUNDARIES].output):
            sys.exit(f"{peer} differs:\n{costs[peer].output}\n{costs[_BOUNDARIES].output}")
    with (scratch / "ours.csv").open() as ours, (scratch / "pandas.csv").open() as theirs:
        for one, other in zip(csv.DictReader(ours), csv.DictReader(theirs), strict=True):
            close = abs(float(one["value"]) - float(other.pop("value"))) < 1e-5
            if not (close and other.items() <= one.items()):
                sys.exit(f"The allocations differ: {one} and {other}")


def _at_ten_times(files: Files, scratch: Path, scale: float, runs: int) -> dict[str, Cost]:
    if shutil.disk_usage(scratch).free < (needed := scale * _DISK_BYTES_AT_SCALE_ONE):
        sys.exit(f"Ten times the size needs {needed / 1e9:.0f} GB of disk. Try --no-tenfold.")
    sizes = {_TENFOLD: _generated(scratch, scale), _BESIDE_TENFOLD: files}
    commands = {
        name + size: (_boundaries(sized) | _allocation(sized, scratch))[name]
        for name in (_BOUNDARIES, _ALLOCATE)
        for size, sized in sizes.items()
    }
    return side_by_side(commands, runs=runs)


def _targets(costs: dict[str, Cost]) -> list[tuple[str, float, float]]:
    def ratio(name: str, other: str) -> float:
        return costs[name].seconds / costs[other].seconds

    targets = [
        ("boundaries: time ÷ pandas", 0.7, ratio(_BOUNDARIES, _PANDAS)),
        ("boundaries: time ÷ the DuckDB script", 1.5, ratio(_BOUNDARIES, _DUCKDB)),
        ("boundaries: time ÷ the DuckDB script, as an aim", 1, ratio(_BOUNDARIES, _DUCKDB)),
        ("allocate: time ÷ pandas", 0.7, ratio(_ALLOCATE, _PANDAS_ALLOCATE)),
    ]
    for label, name, mib in (("boundaries", _BOUNDARIES, 600), ("allocate", _ALLOCATE, 1536)):
        targets.append((f"{label}: MiB", mib, costs[name].mib))
        if name + _TENFOLD in costs:
            growth = ratio(name + _TENFOLD, name + _BESIDE_TENFOLD)
            targets.append((f"{label}{_TENFOLD}: growth in time", 10, growth))
            targets.append((f"{label}{_TENFOLD}: MiB", mib, costs[name + _TENFOLD].mib))
    return sorted(targets, key=lambda target: target[0].startswith("allocate"))


if __name__ == "__main__":
    main()
