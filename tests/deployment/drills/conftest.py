import json

import pytest

from tests.deployment.drills.rig import A_WEEK_LATER, SEEDED_AT, Drill
from tests.support.servers import Postgres


@pytest.fixture(scope="module")
def database_server():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="module")
def seeded(database_server, tmp_path_factory):
    url = database_server.create_database()
    drill = Drill(tmp_path_factory.mktemp("seed"), url, SEEDED_AT)
    return url, json.loads(drill.python("from tests.deployment.drills.seed import seed; seed()"))


@pytest.fixture
def drill(seeded, database_server, redis_server, smtp_server, tmp_path):
    url, known = seeded
    drill = Drill(
        tmp_path,
        database_server.create_database(copy_of=url),
        A_WEEK_LATER,
        REDIS_URL=redis_server.url,
        SMTP_URL=smtp_server.url,
    )
    drill.tokens, drill.references, drill.smtp = known["tokens"], known["references"], smtp_server
    with drill.running:
        yield drill
