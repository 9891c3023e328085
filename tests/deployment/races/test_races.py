"""On PostgreSQL, whatever database the suite uses. £90,873.28 is the rules' first example."""

import json
import os
import subprocess
import sys

import pytest

from tests.support.installation import CHECKOUT

pytestmark = pytest.mark.drill

CONFIRMED = {"state": "confirmed", "events": ["confirm"]}
EXPECTED = {
    "confirm_then_lapse": {"answers": [200, 409], **CONFIRMED},
    "lapse_then_confirm": {"answers": [200, 409], "state": "lapsed", "events": ["lapse"]},
    "two_closes": {
        "answers": [200, 409],
        "state": "upheld",
        "events": ["close_vote"],
        "rebates": ["90873.28"],
    },
    "vote_then_close": {
        "answers": [200, 409],
        "state": "voting",
        "retry": 200,
        "then": {"state": "not_upheld", "cast": 2, "counted": 2},
    },
    "close_then_vote": {"answers": [200, 409], "state": "upheld", "cast": 1, "counted": 1},
    "two_decisions": {
        "answers": [200, 409],
        "rebates": ["90873.28"],
        "retry": 200,
        "after_retry": ["90873.28", "0.00"],
    },
    "two_notices": {"answers": [201, 409], "cases": 1},
    "two_elections": {"answers": [201, 400], "cases": 1},
    "two_removals": {"answers": [200, 403], "people": 1},
}


@pytest.fixture(scope="module")
def results(shared_postgres):
    database = shared_postgres.create_database().rpartition("/")[2]
    program = [sys.executable, "-m", "tests.deployment.races.contests"]
    variables = {"DJANGO_SETTINGS_MODULE": "tests.settings", "TEST_DATABASE": "postgresql"}
    done = subprocess.run(
        [*program, str(shared_postgres.port), database],
        env={**os.environ, **variables},
        cwd=CHECKOUT,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("contest", EXPECTED)
def test_of_two_requests_at_once_one_wins_and_the_other_is_refused(results, contest):
    assert results["locked"][contest] == EXPECTED[contest]


@pytest.mark.parametrize("contest", EXPECTED)
def test_with_the_lock_off_the_same_race_goes_wrong(results, contest):
    unlocked = results["unlocked"][contest]
    assert unlocked["answers"][0] == EXPECTED[contest]["answers"][0]
    assert unlocked["answers"][1] != EXPECTED[contest]["answers"][1]


def test_a_sweep_that_meets_a_last_minute_confirmation_leaves_it_alone(results):
    assert results["locked"]["confirm_then_sweep"] == {"answers": [200, 200], **CONFIRMED}


def test_one_idempotency_key_sent_twice_at_once_makes_one_case(results):
    assert results["locked"]["one_key_twice"] == {"answers": [201, 201], "cases": 1}
    assert results["locked"]["no_key_twice"] == {"answers": [201, 201], "cases": 2}


def test_a_close_that_is_sent_again_at_once_with_its_key_decides_once(results):
    assert results["locked"]["retry_of_a_close"] == {"answers": [200, 200], "rebates": ["90873.28"]}


def test_every_audit_trail_is_whole_after_the_races(results):
    assert results["audit_faults"] == []
