import gc

import pytest
import time_machine
from django.core.cache import cache
from django.db import connection
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from tests.support.clock import START

pytest_plugins = [
    "tests.support.browser",
    "tests.support.cases",
    "tests.support.databases",
    "tests.support.demo",
    "tests.support.servers",
]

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


def pytest_itemcollected(item):
    if "browse" in item.fixturenames:
        item.add_marker("browser")
    if item.get_closest_marker("browser") or item.get_closest_marker("drill"):
        item.add_marker("slow")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    # Drills mostly wait, so they go first, while other tests can use the cores.
    items.sort(key=lambda item: not item.get_closest_marker("drill"))
    if connection.vendor == "postgresql":
        kept = [item for item in items if _may_differ_by_database(item)]
        config.hook.pytest_deselected(items=list({*items} - {*kept}))
        items[:] = kept


def _may_differ_by_database(item):
    uses = {"db", "transactional_db", "live_server"} & {*item.fixturenames}
    if item.get_closest_marker("one_database") and item.get_closest_marker("slow"):
        return False
    return bool(uses or item.get_closest_marker("django_db"))


def pytest_collection_finish():
    # What has been imported and collected lives to the end, so searching it finds no garbage.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)
