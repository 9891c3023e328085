"""The shape of a kind's table, and the people who act it out. The tables are in `kinds`."""

from typing import NamedTuple

from django.utils import timezone

from casework.accounts.actions import appoint_agent
from tests.support.cases import act, make_people, make_person
from tests.support.committee import make_committee

CLAIMANTS = "customer agent"
MEMBERS = "member alternate other_member"
OPENERS = f"{CLAIMANTS} other_customer supplier other_supplier"
"""Any Customer, agent or Registrant can make a claim about a site."""
DISTRIBUTORS = "distributor other_distributor"
OVERSEERS = "secretariat authority"
REBAND = "reband"
"""A timer, a job, or an action on another case."""
STRANGERS = "other_customer other_distributor superuser"
ROLES = (
    f"{OVERSEERS} {CLAIMANTS} distributor supplier other_supplier banding_agent {MEMBERS} observer "
    f"office_holder {STRANGERS} {REBAND}"
).split()

NEVER = ""
SAME = None
NOT_YOURS = 403
ELSEWHERE = "elsewhere"
"""What is awaited is not done on the case's own page."""


class Scene(str):
    """A state, and what else is true of the case, as in `confirmed+offer`."""

    @property
    def state(self):
        return self.split("+")[0]

    @property
    def facts(self):
        return set(self.split("+")[1:])

    def is_among(self, scenes):
        """Match `confirmed`, `+offer` or `confirmed+offer`."""
        return any(
            each.state in ("", self.state) and each.facts <= self.facts
            for each in map(Scene, scenes.split())
        )


class Row(NamedTuple):
    """Who can take an action and when, and the state that follows. Lists are split at spaces."""

    action: str
    who: str
    when: str
    then: str | int | None = SAME
    unless: str = NEVER

    def covers(self, scene):
        return scene.is_among(self.when) and not scene.is_among(self.unless)


def housekeeping(open_states, closed_states):
    return (
        Row("add_note", "secretariat", f"{open_states} {closed_states}"),
        Row("assign", "secretariat", open_states),
    )


class Cast:
    """Someone for each of `ROLES`. The alternate shares the member's seat."""

    def __init__(self):
        people = self.people = make_people()
        committee = self.committee = make_committee()
        self.users = vars(people) | {
            "member": committee.dno[0],
            "alternate": committee.dno_alternates[0],
            "other_member": committee.supplier[2],
            "observer": committee.observer,
            "office_holder": make_person("Holly Holder"),
            REBAND: None,
        }
        customer, agent = people.customer.organisation, people.agent.organisation
        appoint_agent(actor=people.customer, customer=customer, agent=agent, now=timezone.now())


class Table:
    """What the rules say of one kind of case. It is typed from them, never read from the code."""

    model: type
    path: str
    OPENINGS: dict[str, str]
    """Who can start a case in each way. `NEVER` if only another action does."""
    MOVES: tuple[Row, ...]
    """The first row that fits decides."""
    RECORDS: dict[str, str] = {}
    """The actions that each role can record for a sender."""
    KNOWN_TO: dict[str, str]
    """The scenes in which each role can find the case, besides the overseers, who always can."""
    UNKNOWN_TO: dict[str, str] = {}
    """The exceptions."""
    AWAITED: dict[str, dict[str, str]] = {}
    """Whom each scene waits for, and an action that is wanted of them."""
    BARRED: dict[str, str] = {}
    """Who is awaited though a guard bars them: it is on their home page, with no prompt."""
    REPEATS: dict[tuple[str, str], str] = {}
    """The scenes in which a role's action is a harmless repeat: taken, but not offered."""
    WAYS: dict[str, str]
    """How to reach each scene: an earlier scene or a method that opens a case, and then steps.
    A step is a method of that name if there is one, and otherwise an action."""
    QUICK = ""
    """The scenes that the quick suite tries, besides the first."""
    BODIES: dict[str, dict] = {}

    def __init__(self, cast, clock=None):
        self.cast, self.people, self.clock = cast, cast.people, clock

    @classmethod
    def actions(cls):
        return list(dict.fromkeys(row.action for row in cls.MOVES))

    @classmethod
    def scenes(cls):
        return [Scene(each) for each in cls.WAYS]

    @classmethod
    def actors(cls, action):
        return [role for row in cls.MOVES if row.action == action for role in row.who.split()]

    @classmethod
    def knows(cls, scene, role):
        def listed(table):
            return any(role in who.split() and scene.is_among(when) for who, when in table.items())

        sees_all = role in (*OVERSEERS.split(), REBAND)
        return sees_all or (listed(cls.KNOWN_TO) and not listed(cls.UNKNOWN_TO))

    @classmethod
    def expected(cls, scene, action, role):
        """Give the status, and the state afterwards."""
        if not cls.knows(scene, role):
            return 404, scene.state
        if role not in cls.actors(action):
            return 403, scene.state
        for row in cls.MOVES:
            if row.action == action and role in row.who.split() and row.covers(scene):
                if row.then == NOT_YOURS:
                    return 403, scene.state
                return 200, row.then or scene.state
        return 409, scene.state

    @classmethod
    def allowed(cls, scene, role):
        return [each for each in cls.actions() if cls.expected(scene, each, role)[0] == 200]

    @classmethod
    def awaited(cls, scene):
        wanted = cls.AWAITED.get(scene, {})
        return {role: action for who, action in wanted.items() for role in who.split()}

    @classmethod
    def offered(cls, scene, role):
        repeats = {
            action
            for (who, actions), when in cls.REPEATS.items()
            for action in actions.split()
            if role in who.split() and scene.is_among(when)
        }
        return set(cls.allowed(scene, role)) - repeats

    def arrival(self, scene):
        """Give the day on which a letter would have come in time, and the scene as it was then."""
        return timezone.localdate(), scene

    def sender(self, scene, action):
        """Find a party whose action could be recorded, if there is one."""
        _, then = self.arrival(scene)
        able = (role for role in self.actors(action) if action in self.allowed(then, role))
        return next(able, None)

    def recordable(self, scene, role):
        theirs = self.RECORDS.get(role, NEVER).split() if self.knows(scene, role) else []
        return {action for action in theirs if self.sender(scene, action)}

    def body(self, action):
        """Give valid answers to an action's form, with fresh files."""
        answers = {
            "add_note": {"note": "Rang them."},
            "assign": {"assignee": self.people.secretariat.pk},
            "confirm_link": {"basis": "A bill."},
            "add_agent": {"agent": self.people.agent.organisation_id},
            **self.BODIES,
        }.get(action, {"reason": "For a reason."})
        return {name: each(self) if callable(each) else each for name, each in answers.items()}

    def take(self, case, action, role=None, /, **changes):
        user = self.cast.users[role or self.actors(action)[0]]
        return act(case, action, user, **self.body(action) | changes)

    def step(self, case, name):
        if not hasattr(self, name):
            return self.take(case, name)
        return getattr(self, name)(case) or case.reloaded()

    def reach(self, scene):
        start, *steps = self.WAYS[scene].split()
        case = self.reach(start) if start in self.WAYS else getattr(self, start)()
        for name in steps:
            case = self.step(case, name)
        case = case.reloaded()
        assert case.state == Scene(scene).state
        return case
