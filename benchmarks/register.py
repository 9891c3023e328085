"""Loading the GB-wide register into PostgreSQL beside a bare COPY, and searching it afterwards.

python -m benchmarks.register [--scale 0.1] [--names]
"""

import argparse
import json
import os
import subprocess
import time
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

import duckdb
import psycopg

from benchmarks import data
from benchmarks.processes import Cost, run_python
from tests.support.programs import require
from tests.support.servers import Postgres

TABLES = [f"banding_{name}" for name in ("site", "meter", "allocation", "registration", "keyword")]
_SMALL = 1000 / sum(data.SITES.values())
_REQUESTS = 40


def reband(database_url: str, folder: Path, *arguments: object) -> Cost:
    return run_python(["-m", "reband", *map(str, arguments)], environment(database_url, folder))


def fill_register(
    database_url: str, folder: Path, *, scale: float = 1, names: bool = False
) -> None:
    """Migrate a database and load the GB-wide register. `folder` is Reband's data folder."""
    reband(database_url, folder, "migrate")
    reband(database_url, folder, *_load_command(scale, names))


def _load_command(scale: float, names: bool) -> list[object]:
    files = data.generate(scale=scale)
    sites = _with_names(files.sites) if names else files.sites
    terms = ["--period", 2026, "--as-of", data.AS_OF, "--yes", "--json"]
    return ["sites", "load", sites, "--history", files.history, *terms]


def _with_names(sites: Path) -> Path:
    named = sites.with_stem(f"{sites.stem}-named")
    trades = ["Works", "Farm", "Bakery", "School", "Garage", "Hotel", "Depot", "Surgery"]
    if not named.exists():
        duckdb.sql(
            f"""SELECT *,
                'Name' || hash(mpan) % 50000 || ' '
                || {trades}[(hash(mpan, 1) % 8 + 1)::INT] AS name,
                'ZZ' || hash(mpan, 2) % 99 + 1 || ' ' || hash(mpan, 3) % 10
                || chr(65 + (hash(mpan, 4) % 26)::INT) || 'X' AS postcode
            FROM read_csv('{sites}', all_varchar = true)"""
        ).write_csv(str(named))
    return named


def environment(database_url: str, folder: Path) -> dict[str, str]:
    inherited = {
        k: v for k, v in os.environ.items() if not k.startswith(("REBAND_", "REDIS_", "SMTP_"))
    }
    return inherited | {
        "DJANGO_SETTINGS_MODULE": "reband.settings",
        "DATABASE_URL": database_url,
        "REBAND_DATA_DIR": str(folder),
        "REBAND_HTTPS": "off",
    }


def _psql(database_url: str, *statements: str) -> float:
    command = [require("psql"), database_url, "-q", "--single-transaction", "-v", "ON_ERROR_STOP=1"]
    started = time.perf_counter()
    subprocess.run([*command, *(f"--command={each}" for each in statements)], check=True)
    return time.perf_counter() - started


def _bare_copy(server: Postgres, loaded_url: str, folder: Path) -> float:
    """The rows that the load wrote, into the same empty tables, with their indexes and keys."""
    url = server.create_database()
    reband(url, folder, "migrate")
    suppliers = "(SELECT * FROM casework_organisation WHERE kind = 'supplier')"
    _psql(loaded_url, *(rf"\copy {table} TO '{folder / table}'" for table in TABLES))
    _psql(loaded_url, rf"\copy {suppliers} TO '{folder / 'suppliers'}'")
    _psql(url, rf"\copy casework_organisation FROM '{folder / 'suppliers'}'")
    _settle(url)
    seconds = _psql(url, *(rf"\copy {table} FROM '{folder / table}'" for table in TABLES))
    with psycopg.connect(server.url(), autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")
    return seconds


def _settle(database_url: str) -> None:
    """So that one measurement does not pay for the writes of the last."""
    with psycopg.connect(database_url, autocommit=True) as connection:
        connection.execute("CHECKPOINT")


def _probe() -> None:
    """Print the milliseconds that each page takes, in a process whose settings name a database."""
    import django

    django.setup()
    from django.conf import settings
    from django.test import Client

    from banding.models import Registration, Site
    from casework.models import Organisation, User

    settings.TWO_FACTOR_REQUIRED = False
    held = Registration.objects.select_related("site", "registrant").earliest("pk")
    secretariat = Organisation.objects.create(kind="secretariat", name="Secretariat")
    timings: dict[str, list[float]] = {}
    for number, (organisation, theirs) in enumerate(
        [
            (secretariat, Site.objects.all()),
            (held.site.distributor, Site.objects.filter(distributor=held.site.distributor)),
            (
                held.registrant,
                Site.objects.filter(meters__registrations__registrant=held.registrant),
            ),
        ]
    ):
        client = Client(headers={"host": "localhost"})
        client.force_login(
            User.objects.create(email=f"{number}@example.org", organisation=organisation)
        )
        for site in theirs.order_by("?")[:_REQUESTS]:
            pages = {
                "Site list, first page": "/sites/",
                "Site list, any later page": f"/sites/?cursor=.{site.pk - 1}",
                "Search by MPAN": f"/sites/?q={site.lead_meter}",
                "Site page": site.get_absolute_url(),
            }
            if site.name:
                pages["Search by name"] = f"/sites/?q={site.name}"
                pages["Search by a common word"] = f"/sites/?q={site.name.split()[1]}"
                pages["Search by postcode"] = f"/sites/?q={site.postcode}"
            for name, path in pages.items():
                started = time.perf_counter()
                response = client.get(path)
                timings.setdefault(name, []).append((time.perf_counter() - started) * 1000)
                assert b"<table>" in response.content, path
    print(json.dumps(timings))


def _page_times(database_url: str, folder: Path) -> dict[str, list[float]]:
    command = ["-m", "benchmarks.register", "--probe"]
    return json.loads(run_python(command, environment(database_url, folder)).output)


def main(scale: float, names: bool) -> None:
    command = _load_command(scale, names)
    with Postgres() as server, TemporaryDirectory() as scratch:
        folder, full, small = Path(scratch), server.create_database(), server.create_database()
        fill_register(small, folder, scale=_SMALL, names=names)
        reband(full, folder, "migrate")
        _settle(full)
        first = reband(full, folder, *command)
        sites = json.loads(first.output)["counts"]["new_sites"]
        few, many = _page_times(small, folder), _page_times(full, folder)
        again = reband(full, folder, *command)
        assert json.loads(again.output)["counts"]["unchanged"] == sites
        bare = _bare_copy(server, full, folder)
    print(f"| {sites:,} sites | seconds | against COPY | peak MiB |\n| --- | --- | --- | --- |")
    print(f"| bare COPY | {bare:.1f} | 1.00 | |")
    for name, cost in (("`reband sites load`", first), ("the same files again", again)):
        print(f"| {name} | {cost.seconds:.1f} | {cost.seconds / bare:.2f} | {cost.mib:,.0f} |")
    print(f"\n| median (p95), ms | 1,000 sites | {sites:,} sites |\n| --- | --- | --- |")
    for name in few:
        cells = (f"{median(t):.1f} ({quantiles(t, n=20)[-1]:.1f})" for t in (few[name], many[name]))
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--names", action="store_true", help="give each site a name and postcode")
    parser.add_argument("--probe", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    _probe() if options.probe else main(options.scale, options.names)
