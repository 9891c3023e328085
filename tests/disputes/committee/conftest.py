import pytest

from tests.support.committee import make_committee


@pytest.fixture
def committee(db):
    return make_committee()
