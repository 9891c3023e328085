"""How a running job shows itself: a lock that dies with its process, and its progress."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.cache import cache
from django.db import DEFAULT_DB_ALIAS, connection, connections

from banding.models import Job
from casework.tables.fast import Progress

_JOB_LOCKS = 32
_SECONDS_BETWEEN_REPORTS = 1.0


@contextmanager
def claimed(job_id: int) -> Iterator[bool]:
    """Whether this is the only process at work on the job."""
    with (_advisory_lock if connection.vendor == "postgresql" else _file_lock)(job_id) as is_ours:
        yield is_ours


@contextmanager
def reporting(job: Job) -> Iterator[Progress]:
    """Progress has to be seen from outside the job's transaction.

    PostgreSQL takes it through a second connection. SQLite has room for only one writer, but it
    is all on one machine, so there the cache serves.
    """
    side = connections.create_connection(DEFAULT_DB_ALIAS)
    last = ("", 0.0)

    def report(stage: str, done: float) -> None:
        nonlocal last
        if stage == last[0] and time.monotonic() < last[1] + _SECONDS_BETWEEN_REPORTS:
            return
        last, percent = (stage, time.monotonic()), max(0, min(100, round(done * 100)))
        if side.vendor == "sqlite":
            cache.set(job.cache_key, (stage, percent), timeout=3600)
        else:
            with side.cursor() as cursor:
                cursor.execute(
                    f"UPDATE {Job._meta.db_table} SET stage = %s, percent = %s WHERE id = %s",
                    [stage[:200], percent, job.pk],
                )

    with closing(side):
        yield report


@contextmanager
def _advisory_lock(job_id: int) -> Iterator[bool]:
    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as holder:
        cursor = holder.cursor()
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s::int)", [_JOB_LOCKS, job_id])
        is_ours = cursor.fetchone()[0]
        try:
            yield is_ours
        finally:
            if holder.is_usable():
                cursor.execute("SELECT pg_advisory_unlock_all()")


@contextmanager
def _file_lock(job_id: int) -> Iterator[bool]:
    """An empty database, since SQLite already knows how to lock a file on every platform."""
    path = settings.DATA_DIR / f"job-{job_id}.lock"
    with closing(sqlite3.connect(path, timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
            is_ours = True
        except sqlite3.OperationalError:
            is_ours = False
        yield is_ours
    if is_ours and not Job.objects.filter(pk=job_id).exists():
        path.unlink(missing_ok=True)
