"""`reband charges show` on each workbook under a folder, beside openpyxl merely opening it.

python -m benchmarks.workbooks FOLDER
"""

import subprocess
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

RUNS = 3
COMMANDS = {
    "reband charges show": ["-m", "reband", "charges", "show", "--json"],
    "openpyxl, loading only": [
        "-c",
        "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1], data_only=True)",
    ],
}


def seconds(arguments: list[str], path: Path) -> float:
    """Of the whole process, by the wall clock. A workbook may rightly be refused."""
    start = perf_counter()
    result = subprocess.run([sys.executable, *arguments, path], capture_output=True, text=True)
    if "Traceback" in result.stderr:
        sys.exit(result.stderr)
    return perf_counter() - start


def main(folder: Path) -> None:
    paths = sorted(folder.rglob("*.xlsx"))
    if not paths:
        sys.exit(f"There are no workbooks under {folder}.")
    times: dict[str, list[float]] = {name: [] for name in COMMANDS}
    for path in paths:
        for name, arguments in COMMANDS.items():
            times[name].append(median(seconds(arguments, path) for _ in range(RUNS)))
    print(f"{len(paths)} workbooks, each the median of {RUNS} runs")
    for name, taken in times.items():
        print(f"{name:<24} median {median(taken):.2f} s, slowest {max(taken):.2f} s")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
