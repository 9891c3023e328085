import pytest

from tests.guarantees.transitions.table import Cast
from tests.support.scenarios import shared


@pytest.fixture(scope="module")
def cast(request):
    with shared(request):
        yield Cast()
