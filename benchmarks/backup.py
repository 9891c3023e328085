"""Time and peak memory of backup and restore with an invented register.

    python -m benchmarks.backup [--sites 2430000] [--peer]

`--peer` adds Django's dumpdata and loaddata on the same rows. Give it a small register.
"""

import argparse
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from benchmarks.processes import run_python
from tests.support.installation import Installation
from tests.support.servers import Postgres

_PERIOD = "origin, reference, note, recorded_at"
_LOADED = "'load', 'LD-INVENTED', '', '2026-04-01 12:00:00.123456'"
_REGISTER = f"""
WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < {{sites}})
INSERT INTO banding_site (id, distributor_id, lead_meter, reference, name, address, postcode,
                          gsp_group, in_scotland, registered_in, settlement)
SELECT id, 1, 2200000000000 + id * 37, '', 'Works ' || id, id || ' Invented Road', 'ZZ1 1ZZ',
       '_L', 0, 'mpas', 'hh' FROM n;
INSERT INTO banding_meter (identifier, site_id, direction, llfc, provisional_llfc)
SELECT lead_meter, id, 'import', 'N10', '' FROM banding_site;
INSERT INTO banding_registration (meter_id, site_id, registrant_id, from_date, {_PERIOD})
SELECT lead_meter, id, 2, '2022-04-01', {_LOADED} FROM banding_site;
INSERT INTO banding_allocation (site_id, record, from_date, to_date, classification, tariff, band,
                                figure, months, paragraph, {_PERIOD})
SELECT id, 'billed', '2026-04-01', '2031-03-31', 'final-demand', 'lv', 1 + id % 4,
       id / 8.0, 24, '4.1(a)', {_LOADED} FROM banding_site;
"""


def measure(label: str, installation: Installation, *arguments: object) -> None:
    cost = run_python(["-m", "reband", *map(str, arguments)], installation.variables)
    print(f"| {label} | {cost.seconds:.0f} | {cost.cpu_seconds:.0f} | {cost.mib:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=2_430_000)
    parser.add_argument("--peer", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Postgres() as server:
        folder = Path(scratch)
        source = Installation(folder / "source")
        source.run("migrate")
        with closing(sqlite3.connect(source.data / "reband.sqlite3")) as database:
            database.executescript(_REGISTER.format(sites=options.sites))
        moved = Installation(folder / "moved", DATABASE_URL=server.create_database())
        archive = folder / "backup.zip"

        print("| step | seconds | CPU seconds | peak MiB |\n| --- | --- | --- | --- |")
        measure("backup from SQLite", source, "backup", archive)
        measure("restore to PostgreSQL", moved, "restore", archive)
        if options.peer:
            peer = Installation(folder / "peer", DATABASE_URL=server.create_database())
            peer.run("migrate")
            dump = folder / "dump.jsonl.gz"
            measure("dumpdata", source, "dumpdata", "banding", "--format=jsonl", "--output", dump)
            measure("loaddata", peer, "loaddata", dump)
        print(f"{options.sites * 4:,} rows of register, {archive.stat().st_size / 2**20:.0f} MiB")


if __name__ == "__main__":
    main()
