"""Invented sites and history in the numbers that NESO forecasts for 2026/27.

python -m benchmarks.data FOLDER [--scale 0.1]
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from tempfile import gettempdir

import duckdb

from schedule32.mpan import CHECK_WEIGHTS

SITES = {"lv-no-mic": 2_191_706, "lv-mic": 215_459, "hv": 21_796, "ehv": 906}
AS_OF = "2024-01"
DEFAULT_FOLDER = Path(gettempdir()) / "reband-benchmarks"
# The median and spread of each group's log-normal figures, set near the published boundaries.
_SHAPES = {"lv-no-mic": (6_000, 1.5), "lv-mic": (105, 0.8), "hv": (650, 1.1), "ehv": (5_200, 1.3)}


@dataclass(frozen=True)
class Files:
    sites: Path
    history: Path


def files_for(folder: Path, *, scale: float, distributor_id: int | None = None) -> Files:
    label = f"{scale:g}" + (f"-{distributor_id}" if distributor_id else "")
    return Files(folder / f"sites-{label}.csv", folder / f"history-{label}.csv")


def generate(
    folder: Path = DEFAULT_FOLDER, *, scale: float = 1, distributor_id: int | None = None
) -> Files:
    """Write the files unless they are there. The same arguments always give the same rows.

    A site has one MPAN, and rows are in no order. A tenth of the sites with no MIC are half hourly
    settled. Each site with a MIC has 24 months of history, and one in eight changes its MIC.
    """
    files = files_for(folder, scale=scale, distributor_id=distributor_id)
    if files.sites.exists() and files.history.exists():
        return files
    folder.mkdir(parents=True, exist_ok=True)
    with duckdb.connect(config={"temp_directory": str(folder / "spill")}) as db:
        db.execute("SET enable_progress_bar = false")
        db.execute(f"CREATE VIEW sites AS {_sites(scale, distributor_id)}")
        _save(db, "SELECT * FROM sites", files.sites)
        history = f"""
            SELECT mpan, strftime(DATE '{AS_OF}-01' - to_months(back::INT), '%Y-%m') AS month,
                   mic_kva + if(hash(mpan) % 8 = 0 AND back > hash(mpan, 1) % 24, 25, 0) AS mic_kva
            FROM (SELECT mpan, mic_kva, unnest(range(24)) AS back FROM sites WHERE mic_kva NOTNULL)
        """
        _save(db, history, files.history)
    return files


def _sites(scale: float, distributor_id: int | None) -> str:
    total, groups, figures = 0, "", ""
    normal = "sqrt(-2 * ln((hash(n, 1) % 999983 + 1) / 999984)) * cos(hash(n, 2) % 62832 / 1e4)"
    for group, count in SITES.items():
        total += max(1, round(count * scale))
        median, spread = _SHAPES[group]
        groups += f" WHEN place < {total} THEN '{group}'"
        figures += f" WHEN place < {total} THEN {median} * exp({spread} * {normal})"
    weighted = " + ".join(
        f"stem // {10 ** (11 - n)} % 10 * {w}" for n, w in enumerate(CHECK_WEIGHTS)
    )
    area = str(distributor_id - 10) if distributor_id else "(hash(n, 3) % 14)::BIGINT"
    # Multiplying by a large prime shuffles the numbers without repeating any.
    return f"""
        WITH numbered AS (
            SELECT n, n * 2654435761 % {total} AS place, {area} AS area FROM range({total}) t(n)
        ), drawn AS (
            SELECT *, (10 + area) * 10000000000 + n * 2654435761 % 10000000000 AS stem,
                   CASE {groups} END AS "group", CASE {figures} END AS figure,
                   "group" <> 'lv-no-mic' OR hash(n, 4) % 10 = 0 AS half_hourly
            FROM numbered
        )
        SELECT stem * 10 + ({weighted}) % 11 % 10 AS mpan, "group",
               '_' || 'ABCDEFGPNJHKLM'[area % 14 + 1] AS gsp_group,
               'SUP' || chr(65 + (hash(n, 5) % 20)::INT) AS supplier,
               (100 + hash(n, 6) % 800)::VARCHAR AS llfc,
               if(half_hourly, 'hh', 'nhh') AS settlement,
               if("group" <> 'lv-no-mic', ceil(figure)::BIGINT, NULL) AS mic_kva,
               if("group" = 'lv-no-mic' AND half_hourly, figure, NULL)::DECIMAL(18, 1)
                   AS annual_kwh,
               if(NOT half_hourly, figure::DECIMAL(18, 1), NULL) AS eac_kwh
        FROM drawn
    """


def _save(db: duckdb.DuckDBPyConnection, query: str, path: Path) -> None:
    unfinished = path.with_suffix(".part")
    db.sql(query).write_csv(str(unfinished))
    unfinished.replace(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=DEFAULT_FOLDER)
    parser.add_argument("--scale", type=float, default=1)
    options = parser.parse_args()
    print(generate(options.folder, scale=options.scale))
