"""Boundaries in bare DuckDB, checking check digits and duplicates. Takes a tidy sites file."""

import json
import math
import sys

import duckdb

WEIGHTS = (3, 5, 7, 13, 17, 19, 23, 29, 31, 37, 41, 43)

db = duckdb.connect()
db.execute("SET enable_progress_bar = false")
db.execute(
    f"""CREATE TABLE sites AS SELECT mpan, "group", coalesce(mic_kva, annual_kwh, eac_kwh) AS figure
    FROM read_csv('{sys.argv[1]}')"""
)
weighted = " + ".join(f"mpan // {10 ** (12 - n)} % 10 * {w}" for n, w in enumerate(WEIGHTS))
checks = f"""SELECT count(*) FILTER (({weighted}) % 11 % 10 <> mpan % 10),
    count(*) - count(DISTINCT mpan) FROM sites"""
if db.execute(checks).fetchone() != (0, 0):
    sys.exit("An MPAN is mistyped or repeated.")
rows = db.execute(
    'SELECT "group", count(*), quantile_cont(figure, [0.4, 0.7, 0.85]) FROM sites GROUP BY ALL'
).fetchall()
print(json.dumps({g: {"sites": n, "boundaries": list(map(math.ceil, q))} for g, n, q in rows}))
