"""Every state of every kind against every action and role, and the doors against each other."""

import re
from functools import partial

import pytest

from casework.actions import perform
from casework.kinds import all_kinds
from disputes.models import Dispute
from tests.guarantees.transitions.doors import Api, Runner, doors_for
from tests.guarantees.transitions.kinds import EVERY_SCENE, TABLES
from tests.guarantees.transitions.kinds.disputes import LAST_MINUTE, Disputes
from tests.guarantees.transitions.table import REBAND, ROLES, Scene
from tests.support.scenarios import undone

pytestmark = pytest.mark.django_db

DISPUTES_FIRST = [Disputes, *(pytest.param(each, marks=pytest.mark.slow) for each in TABLES[1:])]
BY_PEOPLE = [
    pytest.param(table, action, id=f"{table.path}:{action}")
    for table in TABLES
    for action in table.actions()
    if set(table.actors(action)) != {REBAND}
]


def attempt(table, door, case, action, **more):
    with undone():
        status = door.take(case, action, lambda: table.body(action) | more)
        return status, case.reloaded().state if status == 200 else case.state


def brought_about(table, case, action):
    """Set off one of Reband's own actions by whatever causes it."""
    with undone():
        taken = case.events.filter(action=action)
        before, after = taken.count(), table.step(case, action)
        return 200 if taken.count() > before else "not taken", after.state


def faults_in(table, scene):
    """Try every action as everyone. Whoever cannot find the case tries only the open ones."""
    case, faults = table.reach(scene), {}
    open_actions = {action for role in ROLES for action in table.allowed(scene, role)}
    for role in sorted(ROLES, key=lambda role: role == REBAND):  # Its causes can move the clock.
        for action in table.actions() if table.knows(scene, role) else open_actions:
            wanted = table.expected(scene, action, role)
            if role == REBAND and wanted[0] == 200 and hasattr(table, action):
                found = brought_about(table, case, action)
            else:
                found = attempt(table, Runner(table.cast.users[role]), case, action)
            if found != wanted:
                faults[role, action] = {"found": found, "wanted": wanted}
    return faults


def gaps_in(tables):
    """List each kind, state, opening and action that only the product or only its table has."""
    tabled, gaps = {table.model: table for table in tables}, set()
    for kind in all_kinds():
        if kind.model.__module__.startswith("tests."):
            continue
        if (table := tabled.get(kind.model)) is None:
            gaps.add(kind.slug)
            continue
        gaps |= set(kind.stages) ^ {scene.state for scene in table.scenes()}
        gaps |= set(kind.openings) ^ set(table.OPENINGS)
        gaps |= set(kind.actions) ^ set(table.actions())
    return gaps


def test_the_tables_have_every_kind_state_and_action_that_the_product_has():
    assert gaps_in(TABLES) == set()


@pytest.mark.parametrize("table", TABLES)
def test_a_table_names_only_its_own_scenes_and_tries_each_action(table):
    scenes = table.scenes()
    for row in table.MOVES:
        assert set(row.who.split()) <= set(ROLES), row
        for each in f"{row.when} {row.unless}".split():
            assert any(scene.is_among(each) for scene in scenes), row
    assert set(table.AWAITED) <= set(scenes)
    tried = {each for scene in scenes for role in ROLES for each in table.allowed(scene, role)}
    assert tried == set(table.actions())


@pytest.mark.parametrize(("table", "scene"), EVERY_SCENE)
def test_each_role_can_take_only_its_own_actions_in_their_turn(cast, clock, table, scene):
    faults = faults_in(table(cast, clock), scene)
    assert not faults, "\n".join(f"{where}: {what}" for where, what in faults.items())


@pytest.mark.slow
@pytest.mark.parametrize(("table", "scene"), EVERY_SCENE)
def test_a_letter_is_recorded_only_if_its_sender_could_have_acted(cast, clock, table, scene):
    table = table(cast, clock)
    case, (day, _) = table.reach(scene), table.arrival(scene)

    def is_recorded(action, role):
        sender = cast.users[table.sender(scene, action) or table.actors(action)[0]]
        came = {"sent_by": sender and sender.email, "received_on": day, "received_via": "post"}
        door = Runner(cast.users[role], recording=True)
        return attempt(table, door, case, action, **came)[0] == 200

    for role in ("secretariat", "authority", "distributor", "customer"):
        recorded = {action for action in table.actions() if is_recorded(action, role)}
        assert recorded == table.recordable(scene, role), role


@pytest.mark.parametrize("table", DISPUTES_FIRST)
def test_only_those_named_can_start_a_case(cast, table):
    """An empty form is a 400 for those who get as far as the form."""
    clients = {role: Api(cast.users[role]).client for role in ROLES if role != REBAND}
    for opening, who in table.OPENINGS.items():
        address = f"/api/v1/{table.path}/new/{opening}/"
        found = {role: client.post(address).status_code for role, client in clients.items()}
        assert {role for role in found if found[role] == 400} == set(who.split()), opening
        assert set(found.values()) <= {400, 403, 404}


@pytest.mark.parametrize("scene", ["awaiting_response+offer", "awaiting_confirmation+offer"])
def test_nothing_changes_until_the_last_minute_has_gone(cast, clock, scene):
    class Late(Disputes):
        WAYS = Disputes.WAYS | {scene: f"{Disputes.WAYS[scene]} wait"}

        def wait(self, dispute):
            clock.move_to(LAST_MINUTE)

    assert faults_in(Late(cast, clock), Scene(scene)) == {}


@pytest.mark.slow
@pytest.mark.parametrize(("table", "action"), BY_PEOPLE)
def test_an_action_leaves_the_same_record_through_each_door(cast, clock, table, action):
    scene, role = next(
        (scene, role)
        for role in table.actors(action)
        for scene in table.scenes()
        if action in table.allowed(scene, role)
    )
    table, records = table(cast, clock), []
    case = table.reach(scene)
    for door in doors_for(cast, role):
        with undone():
            assert door.take(case, action, partial(table.body, action)) == 200, door
            after, event = case.reloaded(), case.events.filter(action=action).latest("pk")
            assert event.sequence > case.audit_length
            assert after.state == table.expected(scene, action, role)[1]
            files = sorted(after.documents.values_list("name", "part", "sha256"))
            mail = sorted(after.messages.values_list("recipient", "subject"))
            summary = re.sub(r"[A-Z]+-\w{8}", "a new case", event.summary)
            said = (event.actor_id, summary, event.note, event.part)
            records.append((after.due_date, after.waiting_on, said, files, mail))
    assert all(record == records[0] for record in records)


@pytest.mark.parametrize("table", DISPUTES_FIRST)
def test_each_door_refuses_an_action_in_the_same_way(cast, clock, table):
    """For the wrong person, in the wrong state, and for a stranger."""
    table, scene = table(cast, clock), table.scenes()[-1]
    case, statuses = table.reach(scene), set()
    for role in ("secretariat", "distributor", "other_customer"):
        doors = doors_for(cast, role)
        for action in table.actions():
            wanted = table.expected(scene, action, role)
            if wanted[0] != 200 and set(table.actors(action)) != {REBAND}:
                statuses.add(wanted[0])
                for door in doors:
                    assert attempt(table, door, case, action) == wanted, (door, action, role)
    assert {404, 409} <= statuses


def test_a_kind_a_state_or_an_action_that_has_no_row_is_noticed():
    class Short(Disputes):
        MOVES = tuple(row for row in Disputes.MOVES if row.action != "adjourn")
        WAYS = {scene: way for scene, way in Disputes.WAYS.items() if scene != "settled"}

    assert gaps_in([Short, *TABLES[2:]]) == {"meeting", "settled", "adjourn"}


def test_an_action_that_the_wrong_role_can_take_is_noticed(cast, clock, monkeypatch):
    def lax(case, name, *, user, **given):
        is_let_in = (name, user) == ("issue", cast.people.authority)
        return perform(case, name, user=cast.people.secretariat if is_let_in else user, **given)

    monkeypatch.setattr("tests.guarantees.transitions.doors.perform", lax)
    assert set(faults_in(Disputes(cast, clock), Scene("submitted+offer"))) == {
        ("authority", "issue")
    }


def test_a_guard_that_lets_a_late_confirmation_through_is_noticed(cast, clock, monkeypatch):
    table, scene = Disputes(cast, clock), Scene("awaiting_confirmation+offer+overdue")
    dispute = table.reach(scene)
    monkeypatch.setattr(table, "reach", lambda scene: dispute)
    monkeypatch.setattr(Dispute, "open_deadline", lambda self, key: None)
    assert ("customer", "confirm") in faults_in(table, scene)
