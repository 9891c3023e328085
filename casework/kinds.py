"""A kind of case says what is special about it. Its pages, admin and API follow from that."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from django.db.models import Q

from casework import earlier
from casework.audit.sealing import Seals
from casework.menus import InAdmin, InPortal
from casework.models import Case, OrganisationKind, User
from casework.panels import Download, Panel
from casework.readers import WhoSees, conditions_for
from casework.registry import all_kinds as all_kinds
from casework.registry import declared_for
from casework.registry import kind_for as kind_for
from casework.registry import kind_named as kind_named
from casework.registry import kind_of as kind_of
from casework.registry import register as register
from casework.roles import DETAILS, Role

if TYPE_CHECKING:
    from casework.access import Viewer
    from casework.actions.declarations import Action
    from casework.api.serializers import CaseSerializer

C = TypeVar("C", bound=Case)

ALWAYS = ("*",)
"""As an action's `states`: every one, even when the case is closed."""
WHILE_OPEN = ("*open",)
"""As an action's `states`: every one that is not closed."""
_ANY_STATE = ("*", "+")  # as django-fsm writes it


@dataclass(frozen=True)
class Stage:
    """A state, in plain words."""

    label: str
    meaning: str
    waiting_on: tuple[Role, ...] = ()
    step: str = ""  # 0.1.0's name for `milestone`
    closed: bool = False
    tone: str = ""
    """`good`, `bad`, `warn` or `quiet`."""
    milestone: str = ""
    """Its place in the kind's `tracker`."""

    def __post_init__(self) -> None:
        vars(self).update(dict.fromkeys(("milestone", "step"), self.step or self.milestone))


@dataclass(frozen=True)
class Move:
    """An arrow of the state machine. One that keeps the state has the same source and target."""

    name: str
    source: str
    target: str


class CaseKind(earlier.KindAttributes, Generic[C]):
    """Subclass this in an app's `kind` module, and decorate it with `register`. `casework.checks`
    stops the start-up if what it says does not fit together."""

    model: type[C]
    slug: str
    """Kept in `Case.kind`, and the start of its URL names."""
    path: str
    prefix: str
    name: str
    plural: str
    intro = ""
    caution = ""
    """At the top of each of its pages."""

    # The process.
    stages: Mapping[str, Stage]
    tracker: Sequence[str] = ()
    action_list: Sequence[Callable[..., None]] = ()
    """The functions of its openings and actions. A package above may add its own."""

    # Who sees what.
    overseers: Sequence[Role] = (Role.SECRETARIAT, Role.AUTHORITY)
    """They see every case of the kind, and every part in `who_sees`."""
    who_sees: WhoSees = {}
    """For each part, who else sees it and when. What it does not name, nobody sees."""
    waiting_part = DETAILS
    """Who may know all that `waiting_on` says. Others learn what the stage and deadlines show."""
    records_views = False

    # Where it is found.
    in_portal: InPortal | None = None
    in_admin: InAdmin | None = InAdmin()
    is_reported = False
    """The Panel's report counts it."""
    is_work = True
    """The home page lists its open cases, even those that wait for someone else."""
    is_unusual = False
    """The home page keeps its openings folded away."""
    see_also: Sequence[str] = ()
    """The slugs of other kinds to which its list links."""

    # How it is read.
    lookup = "reference"
    related: Sequence[str] = ()
    """Passed to `select_related`."""
    prefetch: Sequence[Any] = ()
    """Passed to `prefetch_related` for a list, so that its guards and fields make no query."""
    serializer_class: "type[CaseSerializer] | None" = None
    seals: Seals | None = None
    """What `audit verify` checks, beside the state, the files and the parties."""

    def grants(self, user: User, today: date) -> Mapping[Role, Q]:
        """Give the roles held without being a party, and the cases that each opens.

        A condition may use only the fields of `Case` itself, such as `pk__in`.
        """
        return {}

    def marks(self, user: User, today: date) -> Mapping[str, Q]:
        """Name facts about this person and each case, for a condition to find in `viewer.marks`."""
        return {}

    def row_for(self, part: str, user: User | None) -> str:
        """Name the row of `who_sees` for a part. Override it where one row covers many parts."""
        return part

    def knows(self, part: str) -> bool:
        return self.predates_tables or self.row_for(part, None) in self.who_sees

    def may_see(self, viewer: "Viewer[C]", part: str) -> bool:
        """Look a part up in `who_sees`, for someone who may see the case and is no overseer."""
        if self.predates_tables and not self.who_sees:
            return earlier.is_seen_without_a_table(self, part)
        readers = self.who_sees.get(self.row_for(part, viewer.user), {})
        return any(holds(viewer) for holds in conditions_for(viewer, readers))

    def panels(self, viewer: "Viewer[C]") -> Iterable[Panel]:
        return ()

    def downloads(self, viewer: "Viewer[C]") -> Iterable[Download]:
        return ()

    def sealed(self, case: C) -> Mapping[str, object]:
        """Values that only the case's own actions change, for `audit verify` to check. Each must
        read back from the database as it was, and keep its name and shape in later releases."""
        return self.seals.values_of(case) if self.seals else {}

    def refresh_seconds(self, case: C) -> int:
        """Say how soon the page reloads itself, while a job is running."""
        return 0

    def waiting_on(self, case: C) -> Iterable[Role]:
        """List the roles that must act next. The runner stores them on the case."""
        return self.plainly_waiting_on(case)

    def plainly_waiting_on(self, case: Case) -> Iterable[Role]:
        """List the roles that the stage and the deadlines show to every reader."""
        owing = (role for deadline in case.open_deadlines for role in deadline.roles)
        return (*self.stages[case.state].waiting_on, *owing)

    def is_turn_of(self, viewer: "Viewer[C]") -> bool:
        """Say whether the case waits for this person. It must make no query."""
        return viewer.has(*viewer.awaited)

    def awaits(self, user: User, today: date) -> Q | None:
        """Pick out the open cases that need this person other than as a party."""
        return None

    def asks_of(self, viewer: "Viewer[Any]") -> str:
        """Say what `awaits` wants of this person, for their home page. It must make no query."""
        return ""

    def people(self, case: C, roles: Iterable[Role], today: date) -> list[User]:
        """List who hears of something meant for these roles. Extend it for a role in `grants`."""
        wanted = set(roles)
        parties = [each for each in case.party_list if each.role in wanted and each.is_admitted]
        addressed = Q(organisation__in=[each.organisation_id for each in parties])
        if Role.SECRETARIAT in wanted:
            assignee = case.assignee
            addressed |= (
                Q(pk=assignee.pk)
                if assignee and assignee.is_staff
                else Q(organisation__kind=OrganisationKind.SECRETARIAT)
            )
        return list(User.objects.filter(addressed, is_active=True))

    def sweep(self, now: datetime) -> None:
        """Do timed work. It runs every minute, so it must cost almost nothing when idle."""

    @cached_property
    def moves(self) -> list[Move]:
        field: Any = self.model._meta.get_field("state")
        moves = []
        for each in field.get_all_transitions(self.model):
            sources = list(self.stages) if each.source in _ANY_STATE else [each.source]
            targets = getattr(each.target, "allowed_states", None) or [each.target]
            moves += [
                Move(each.name, str(source), str(target if isinstance(target, str) else source))
                for source in sources
                for target in targets
            ]
        return moves

    @cached_property
    def transitions(self) -> frozenset[str]:
        return frozenset(move.name for move in self.moves)

    @cached_property
    def actions(self) -> "dict[str, Action]":
        return {each.name: each for each in declared_for(self.model) if not each.opens}

    @cached_property
    def openings(self) -> "dict[str, Action]":
        return {each.name: each for each in declared_for(self.model) if each.opens}

    @cached_property
    def open_states(self) -> dict[str, frozenset[str]]:
        """For each action, the states in which it can be taken."""
        return {name: frozenset(self._states_of(action)) for name, action in self.actions.items()}

    def lists(self, action: "Action") -> bool:
        # By name, because an action that several kinds share may be wrapped for one of them.
        return any(effect.__name__ == action.name for effect in self.action_list)

    def _states_of(self, action: "Action") -> Iterable[str]:
        if action.name in self.transitions:
            return [move.source for move in self.moves if move.name == action.name]
        if action.states == ALWAYS:
            return self.stages
        # An action written for 0.1.0 is in no list, and need name no states.
        if action.states == WHILE_OPEN or not (action.states or self.lists(action)):
            return [state for state, stage in self.stages.items() if not stage.closed]
        return action.states
