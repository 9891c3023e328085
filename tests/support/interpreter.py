"""Two costs of running under pytest, which together would add a tenth to the suite's time."""

import gc

import pytest
from _pytest import runner


def pytest_collection_finish():
    # What has been imported and collected lives to the end, so searching it finds no garbage.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    return runner.pytest_runtest_protocol(item, nextitem)


# CPython keeps frames in 16 kB blocks, and maps and unmaps one whenever a call crosses an edge, as
# Django's do all the time under pytest. One huge frame gets a block with room for all the rest.
pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(co_stacksize=1 << 17)
