"""Pages, an action and the sweep on PostgreSQL, with 100,000 cases and the GB-wide register.

python -m benchmarks.cases [--rebuild] [--pages PATTERN] [--rounds 60]
"""

import argparse
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import psycopg

from benchmarks import data
from benchmarks.register import environment, fill_register, reband
from tests.support.servers import Postgres

_TOTALS = (1_000, 100_000)


class Databases:
    """Kept between runs. One takes its name only when it is whole."""

    def __init__(self, url_of: Callable[..., str], folder: Path) -> None:
        self._url_of, self._folder = url_of, folder

    def build(self, *, afresh: bool) -> None:
        if not self._exists("register"):
            fill_register(self._copy("template1", "unfinished"), self._folder)
            self._finish("register")
        if afresh or not self._exists("originals"):
            reband(self._copy("register", "unfinished"), self._folder, "migrate")
            self._within("unfinished", "originals")
            self._finish("originals")
        for total in _TOTALS:
            if afresh or not self._exists(f"cases_{total}"):
                reband(self._copy("originals", "unfinished"), self._folder, "migrate")
                self._within("unfinished", "fill", total)
                self._finish(f"cases_{total}")

    def measure(self, pages: str, rounds: int) -> None:
        few, many = (f"cases_{total}" for total in _TOTALS)
        for name in (few, many):
            reband(self._url_of(name), self._folder, "migrate")
        self._within(few, "pages", many, pages, rounds)
        self._within(few, "sweep", many)
        self._copy(many, "scratch")
        self._run("CHECKPOINT")
        self._within("scratch", "action")
        self._run("DROP DATABASE scratch")

    def _within(self, name: str, *arguments: object) -> None:
        subprocess.run(
            [sys.executable, "-m", "benchmarks.caseload", *map(str, arguments)],
            env=environment(self._url_of(name), self._folder),
            check=True,
        )

    def _exists(self, name: str) -> bool:
        with psycopg.connect(self._url_of()) as connection:
            found = connection.execute("SELECT 1 FROM pg_database WHERE datname = %s", [name])
            return found.fetchone() is not None

    def _copy(self, original: str, name: str) -> str:
        self._run(f"DROP DATABASE IF EXISTS {name}")
        self._run(f"CREATE DATABASE {name} TEMPLATE {original} STRATEGY FILE_COPY")
        return self._url_of(name)

    def _finish(self, name: str) -> None:
        self._run("VACUUM ANALYZE", "unfinished")
        self._run(f"DROP DATABASE IF EXISTS {name}")
        self._run(f"ALTER DATABASE unfinished RENAME TO {name}")
        print(f"Built {name}.", file=sys.stderr)

    def _run(self, statement: str, name: str = "postgres") -> None:
        with psycopg.connect(self._url_of(name), autocommit=True) as connection:
            connection.execute(statement)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=data.DEFAULT_FOLDER / "cases")
    parser.add_argument("--rebuild", action="store_true", help="new cases, on the same register")
    parser.add_argument("--pages", default="", help="only those whose name matches")
    parser.add_argument("--rounds", type=int, default=60, help="requests for each page")
    options = parser.parse_args()
    with Postgres(kept_in=options.folder / "postgres") as server:
        databases = Databases(server.url, options.folder / "data")
        databases.build(afresh=options.rebuild)
        databases.measure(options.pages, options.rounds)
