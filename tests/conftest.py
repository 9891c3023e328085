from datetime import UTC, datetime

import pytest
import time_machine
from django.conf import settings
from django.core.cache import cache
from django.db import connection
from django.db.backends.base.operations import BaseDatabaseOperations
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from banding.actions import ensure_distributors
from casework.audit import triggers
from rebates.triggers import ISSUED_STATEMENTS

pytest_plugins = [
    "tests.support.browser",
    "tests.support.cases",
    "tests.support.interpreter",
    "tests.support.servers",
]

START = datetime(2026, 12, 21, 10, tzinfo=UTC)

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _clock_for_shared_fixtures():
    with time_machine.travel(START, tick=True):
        yield


@pytest.fixture(autouse=True)
def clock():
    """Every test starts on Monday 21 December 2026. `clock.move_to` and `.shift` change that."""
    with time_machine.travel(START, tick=True) as traveller:
        yield traveller


@pytest.fixture(autouse=True)
def _empty_cache():
    cache.clear()


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    """Each test process has a database server, or a file, to itself."""
    if connection.vendor == "postgresql":
        port = request.getfixturevalue("shared_postgres").port
        settings.DATABASES["default"]["PORT"] = connection.settings_dict["PORT"] = port


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_audit_triggers():
    """The database refuses to empty the audit trail, which a transactional test must do. What the
    migrations loaded is put back, so that the order of the tests never matters."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_unguarded(operations, statements):
        frozen = (*triggers.AUDIT_TRAIL, *ISSUED_STATEMENTS)
        triggers.remove(operations.connection, frozen)
        try:
            flush(operations, statements)
        finally:
            triggers.install(operations.connection, frozen)
        ensure_distributors()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_unguarded)
        yield


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    # Drills mostly wait, so they go first, while other tests can use the cores.
    items.sort(key=lambda item: not item.get_closest_marker("drill"))
    # A test that never touches the suite's database has nothing more to show on a second one.
    if connection.vendor == "postgresql":
        uses = {"db", "transactional_db", "live_server"}
        kept = [i for i in items if i.get_closest_marker("django_db") or uses & {*i.fixturenames}]
        config.hook.pytest_deselected(items=list({*items} - {*kept}))
        items[:] = kept
