"""A private DuckDB database that keeps within a limit on memory, and says how far it has got."""

import glob
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import duckdb

from schedule32.errors import InputError

# Given a stage, in words, and the part of it that is done, from 0 to 1.
Progress = Callable[[str, float], None]

# Each thread has buffers of its own, which count against the limit.
_MOST_THREADS = 4
_SECONDS_BETWEEN_REPORTS = 0.2


@dataclass
class Engine:
    db: duckdb.DuckDBPyConnection
    folder: Path
    progress: Progress | None = None

    def run(self, sql: str, stage: str = "") -> list[tuple[Any, ...]]:
        """A statement's rows. A long one is given a `stage`.

        That runs in another thread, so that the caller's can report progress and hear Ctrl-C.
        """
        if not stage:
            return self.db.execute(sql).fetchall()
        progress = self.progress or (lambda stage, done: None)
        progress(stage, 0)
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(self.run, sql)
            try:
                while not wait([future], _SECONDS_BETWEEN_REPORTS).done:
                    progress(stage, min(max(self.db.query_progress() / 100, 0), 1))
            except BaseException:
                self.db.interrupt()
                raise
        rows = future.result()
        progress(stage, 1)
        return rows

    def value(self, sql: str, stage: str = "") -> Any:
        return self.run(sql, stage)[0][0]

    def stream(self, sql: str) -> Iterator[tuple[Any, ...]]:
        """A query's rows, without holding them all. Other statements may run meanwhile."""
        with self.db.cursor() as cursor:
            cursor.execute(sql)
            while rows := cursor.fetchmany(10_000):
                yield from rows


@contextmanager
def start_engine(*, memory_mb: int, progress: Progress | None = None) -> Iterator[Engine]:
    """What does not fit in memory spills to a temporary folder, which goes with the database."""
    with TemporaryDirectory(prefix="reband-") as folder:
        settings: dict[str, Any] = {
            "memory_limit": f"{memory_mb}MiB",
            "threads": min(_cores(), _MOST_THREADS),
            "temp_directory": str(Path(folder, "spill")),
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "enable_external_file_cache": False,
            "python_enable_replacements": False,
        }
        with duckdb.connect(config=settings) as db:
            db.execute(
                f"SET enable_progress_bar = {bool(progress)}; SET enable_progress_bar_print = false"
            )
            try:
                yield Engine(db, Path(folder), progress)
            except duckdb.OutOfMemoryException as error:
                raise InputError(
                    f"There is not enough memory, or space in {Path(folder).parent}, for this much "
                    "data. Free some space, or split the files."
                ) from error
            except RuntimeError as error:
                # DuckDB wraps a Ctrl-C that comes in mid-query.
                if isinstance(error.__cause__, KeyboardInterrupt):
                    raise error.__cause__ from None
                raise


def literal(value: object) -> str:
    """A value as SQL text. Binding a parameter instead would make DuckDB import pandas."""
    return "NULL" if value is None else "'" + str(value).replace("'", "''") + "'"


def file_literal(path: Path) -> str:
    """DuckDB would take `*`, `?` and `[` in a name for a pattern."""
    return literal(glob.escape(str(path.resolve())))


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
