"""Percentiles in bare DuckDB with no check at all: the cost of starting up and reading the file."""

import json
import math
import sys

import duckdb

db = duckdb.connect()
db.execute("SET enable_progress_bar = false")
rows = db.execute(
    f"""SELECT "group", count(*),
        quantile_cont(coalesce(mic_kva, annual_kwh, eac_kwh), [0.4, 0.7, 0.85])
    FROM read_csv('{sys.argv[1]}') GROUP BY ALL"""
).fetchall()
print(json.dumps({g: {"sites": n, "boundaries": list(map(math.ceil, q))} for g, n, q in rows}))
