"""A load whose process is killed when it has written everything, and committed nothing."""

import psycopg
import pytest

from tests.support.installation import Installation
from tests.support.servers import wait_until
from tests.support.sites import new_mpan

pytestmark = pytest.mark.drill

_KILL = """
import os, signal
from banding.loading import writing
from reband.cli import main
writing._index = lambda comparison: os.kill(os.getpid(), signal.SIGKILL)
main(["sites", "load", "sites.csv", "--period=2026", "--yes"])
"""
_SHOW = """
from banding.models import Allocation, Load, Site
print(Load.objects.get().state, Site.objects.count(), Allocation.objects.count())
"""
_SWEEP_LATER = """
from datetime import timedelta
from django.utils import timezone
from casework.timers.sweep import run_timers
run_timers(timezone.now() + timedelta(minutes=3))
"""


def kill_a_load(installation):
    rows = f"mpan,group,mic_kva\n{new_mpan()},hv,600\n{new_mpan()},hv,9\n"
    (installation.folder / "sites.csv").write_text(rows)
    killed = installation.attempt("shell", "--no-imports", "--command", _KILL)
    assert killed.returncode == -9, killed.stderr


def test_on_sqlite_the_sweep_finishes_it(tmp_path):
    installation = Installation(tmp_path)
    kill_a_load(installation)
    shown = installation.python(_SHOW + _SWEEP_LATER + _SHOW)
    assert shown.splitlines() == ["loading 0 0", "loaded 2 2"]


def test_on_postgresql_the_sweep_hands_it_to_a_bulk_worker(tmp_path, shared_postgres, redis_server):
    installation = Installation(
        tmp_path, DATABASE_URL=shared_postgres.create_database(), REDIS_URL=redis_server.url
    )
    kill_a_load(installation)
    assert installation.python(_SHOW + _SWEEP_LATER) == "loading 0 0\n"

    worker = ("celery", "-A", "reband", "worker", "--queues=bulk", "--concurrency=1")
    with (
        installation.process("worker", *worker),
        psycopg.connect(installation.variables["DATABASE_URL"], autocommit=True) as database,
    ):
        loaded = "SELECT FROM casework_case WHERE state = 'loaded'"
        wait_until(lambda: database.execute(loaded).fetchall(), "the load to finish")
    assert installation.python(_SHOW) == "loaded 2 2\n"
