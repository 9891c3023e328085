"""Every state of a dispute against every action and role, and the doors against each other."""

from datetime import UTC, datetime
from functools import partial

import pytest
from django.utils import timezone

from casework.access import viewer_of
from casework.actions import checks
from casework.errors import NoSuchCase, NotYours
from casework.kinds import kind_for
from disputes.models import Dispute
from tests.guarantees.transitions.doors import Admin, Api, Portal, Runner
from tests.guarantees.transitions.table import (
    INSIDERS,
    OUTSIDERS,
    STATES,
    TABLE,
    WHOLE_NOTICE,
    Cast,
    expected,
)
from tests.support.scenarios import shared, undone

pytestmark = pytest.mark.django_db

# Ten Working Days from Monday 21 December 2026 end with Thursday 7 January.
LAST_MINUTE = datetime(2027, 1, 7, 23, 59, tzinfo=UTC)
NEXT_DAY = datetime(2027, 1, 8, 0, 0, tzinfo=UTC)


@pytest.fixture(scope="module")
def cast(request):
    with shared(request):
        cast = Cast()
        cast.disputes = {state: cast.dispute(state) for state in STATES}
        cast.doors = {
            role: [Api(user), Portal(user), *([Admin(user)] if role == "secretariat" else [])]
            for role, user in cast.users.items()
            if user
        }
        yield cast


def attempt(cast, door, dispute, action):
    with undone():
        status = door.take(dispute, action, partial(cast.body, action))
        return status, dispute.reloaded().state if status == 200 else dispute.state


def outcomes(cast, dispute, role):
    """The case is found once. Whatever passes the runner's check of the actor is really tried."""
    user, now = cast.users[role], timezone.now()
    try:
        viewer = viewer_of(dispute, user, timezone.localdate())
    except NoSuchCase:
        return dict.fromkeys(TABLE, (404, dispute.state))
    found = {}
    for name, action in viewer.kind.actions.items():
        try:
            checks.check_actor(checks.step_for(viewer.kind, action, viewer, user, now))
        except NotYours:
            found[name] = 403, dispute.state
        else:
            found[name] = attempt(cast, Runner(user), dispute, name)
    return found


def test_the_table_has_every_state_and_action_that_the_product_has():
    kind = kind_for(Dispute)
    assert set(kind.stages) == set(STATES)
    assert set(kind.actions) == set(TABLE)


@pytest.mark.parametrize("state", STATES)
def test_each_role_can_take_only_its_own_actions_in_their_turn(cast, state):
    for role in (*INSIDERS, *OUTSIDERS):
        wanted = {action: expected(state, action, role) for action in TABLE}
        assert outcomes(cast, cast.disputes[state], role) == wanted, role


def test_only_an_overdue_distributor_can_be_passed_over(cast, clock):
    door, dispute = Runner(cast.people.secretariat), cast.disputes["awaiting_response"]
    clock.move_to(LAST_MINUTE)
    assert attempt(cast, door, dispute, "request_confirmation") == (409, "awaiting_response")
    clock.move_to(NEXT_DAY)
    assert attempt(cast, door, dispute, "request_confirmation") == (200, "awaiting_confirmation")


def test_a_late_response_is_taken_until_the_vote_opens(cast, clock):
    clock.move_to(NEXT_DAY)
    door, dispute = Runner(cast.people.distributor), cast.disputes["awaiting_response"]
    assert attempt(cast, door, dispute, "respond") == (200, "responded")
    way = ("request_confirmation", "confirm", "put_on_agenda")
    for action, state in zip(way, WHOLE_NOTICE, strict=True):
        dispute = cast.take(dispute, action)
        assert attempt(cast, door, dispute, "respond") == (200, state)
    for member in cast.committee.quorum:
        Runner(member).take(dispute, "declare_interest", partial(cast.body, "declare_interest"))
    assert attempt(cast, door, cast.take(dispute, "open_vote"), "respond") == (409, "voting")


def test_when_the_time_to_confirm_runs_out_only_the_timer_moves_the_dispute(cast, clock):
    dispute = cast.disputes["awaiting_confirmation"]

    def moves():
        return {
            (role, action)
            for action, (who, _, target) in TABLE.items()
            for role in who
            if target and attempt(cast, Runner(cast.users[role]), dispute, action)[0] == 200
        }

    clock.move_to(LAST_MINUTE)
    ways_out = ("confirm", "withdraw", "accept_settlement")
    assert moves() == {(role, action) for role in ("customer", "agent") for action in ways_out}
    clock.move_to(NEXT_DAY)
    assert moves() == {("timer", "lapse")}


@pytest.mark.parametrize("role", [role for role in INSIDERS if role != "timer"])
def test_each_door_offers_what_the_table_allows(cast, role):
    """Pages are slow, so the Secretariat's two take the states in turn."""
    api, *pages = cast.doors[role]
    listed = api.offers()
    for turn, (state, dispute) in enumerate(cast.disputes.items()):
        allowed = {action for action in TABLE if expected(state, action, role)[0] == 200}
        assert listed.get(dispute.reference, set()) == allowed, state
        if role not in ("agent", "authority") or state == "listed":
            assert pages[turn % len(pages)].offers(dispute) == allowed, state


@pytest.mark.parametrize("action", [name for name, (_, states, _) in TABLE.items() if states])
def test_an_action_leaves_the_same_record_through_each_door(cast, action):
    who, states, target = TABLE[action]
    dispute, records = cast.disputes[states[0]], []
    for door in cast.doors[who[0]]:
        with undone():
            assert door.take(dispute, action, partial(cast.body, action)) == 200, door
            after, event = dispute.reloaded(), dispute.events.filter(action=action).latest("pk")
            assert event.sequence > dispute.audit_length
            assert after.state == (target or dispute.state)
            files = sorted(after.documents.values_list("name", "part", "sha256"))
            mail = sorted(after.messages.values_list("recipient", "subject"))
            said = (event.actor_id, event.summary, event.note, event.part)
            records.append((after.due_date, after.waiting_on, said, files, mail))
    assert all(record == records[0] for record in records)


@pytest.mark.parametrize("action", TABLE)
def test_each_door_refuses_an_action_in_the_same_way(cast, action):
    """For the wrong person, in the wrong state, and for a stranger."""
    who, states, _ = TABLE[action]
    wrong_state = "not_upheld" if "not_upheld" not in states else None
    wrong_role = "distributor" if "secretariat" in who else "secretariat"
    tries = [("listed", wrong_role), (wrong_state, who[0]), ("listed", "other_customer")]
    for state, role in tries:
        if state and role != "timer":
            for door in cast.doors[role]:
                refused = attempt(cast, door, cast.disputes[state], action)
                assert refused == expected(state, action, role), (door, state, role)
                assert refused[0] != 200
