"""The vote's actions read their sitting once. Savepoints are not counted."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework.actions import perform
from tests.support.cases import act
from tests.support.committee import heard


@pytest.mark.parametrize(
    ("name", "choice", "most", "sittings"),
    [
        ("open_vote", None, 17, 1),
        ("vote", None, 27, 1),
        ("close_vote", "against", 21, 1),
        ("close_vote", "for", 82, 1),
    ],
)
def test_an_action_of_the_vote_keeps_to_its_queries(
    people, committee, name, choice, most, sittings
):
    dispute, _ = heard("listed" if name == "open_vote" else "voting", people, committee)
    for member in committee.quorum if choice else ():
        act(dispute, "vote", member, choice=choice)
    user = committee.quorum[0] if name == "vote" else people.secretariat
    with CaptureQueriesContext(connection) as made:
        perform(dispute, name, user=user, now=timezone.now(), data={"choice": "for"})
    queries = [each["sql"] for each in made if "SAVEPOINT" not in each["sql"]]
    assert len(queries) <= most
    assert sum(sql.startswith('SELECT "disputes_attendance"') for sql in queries) == sittings
