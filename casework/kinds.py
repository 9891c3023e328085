"""A kind of case says what is special about it. Its pages, admin and API follow from that."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from django.db.models import Q

from casework.audit.sealing import Seals
from casework.models import Case, OrganisationKind, User
from casework.panels import Download, Panel
from casework.roles import Role

if TYPE_CHECKING:
    from casework.access import Viewer
    from casework.actions.declarations import Action

C = TypeVar("C", bound=Case)
_K = TypeVar("_K", bound="type[CaseKind[Any]]")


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


class CaseKind(Generic[C]):
    """Subclass this in an app's `kind` module, decorate it with `register`, and have that module
    import the kind's actions."""

    model: type[C]
    slug: str
    """Kept in `Case.kind`, and the start of its URL names."""
    path: str
    prefix: str
    name: str
    plural: str
    intro = ""
    is_unusual = False
    """The home page keeps its openings folded away."""
    see_also: Sequence[str] = ()
    """The slugs of other kinds to which its list links."""
    notice = ""
    """A caution, at the top of each of its pages."""
    stages: Mapping[str, Stage]
    tracker: Sequence[str] = ()
    lookup = "reference"
    overseers: Sequence[Role] = (Role.SECRETARIAT, Role.AUTHORITY)
    """They see every case of the kind, and all of it."""
    related: Sequence[str] = ()
    """Passed to `select_related`."""
    prefetch: Sequence[Any] = ()
    """Passed to `prefetch_related` where the API lists cases."""
    serializer = "casework.api.serializers.CaseSerializer"
    records_views = False
    seals: Seals | None = None
    """What `audit verify` checks, beside the state, the files and the parties."""

    def grants(self, user: User, today: date) -> Mapping[Role, Q]:
        """Roles held without being a party, and the cases that each opens.

        A condition may use only the fields of `Case` itself, such as `pk__in`.
        """
        return {}

    def marks(self, user: User, today: date) -> Mapping[str, Q]:
        """Facts about this person and each case, for `may_see` to find in `viewer.marks`."""
        return {}

    def may_see(self, viewer: "Viewer[C]", part: str) -> bool:
        """Asked about those who may see the case and are no overseer. It must make no query."""
        return True

    def panels(self, viewer: "Viewer[C]") -> Iterable[Panel]:
        return ()

    def downloads(self, viewer: "Viewer[C]") -> Iterable[Download]:
        return ()

    def sealed(self, case: C) -> Mapping[str, object]:
        """Values that only the case's own actions change, for `audit verify` to check. Each must
        read back from the database as it was, and keep its name and shape in later releases."""
        return self.seals.values_of(case) if self.seals else {}

    def refresh_seconds(self, case: C) -> int:
        """How soon the page reloads itself, while a job is running."""
        return 0

    def waiting_on(self, case: C) -> Iterable[Role]:
        owing = (role for deadline in case.open_deadlines for role in deadline.roles)
        return (*self.stages[case.state].waiting_on, *owing)

    def is_turn_of(self, viewer: "Viewer[C]") -> bool:
        """Whether to say that the case waits for "you". It must make no query."""
        return viewer.has(*map(Role, viewer.case.waiting_on.split()))

    def awaits(self, user: User, today: date) -> Q | None:
        """Open cases that need this person, beyond those waiting on their role as a party."""
        return None

    def asks_of(self, viewer: "Viewer[Any]") -> str:
        """What `awaits` wants of this person, for their home page. It must make no query."""
        return ""

    def people(self, case: C, roles: Iterable[Role], today: date) -> list[User]:
        """Who hears of something meant for these roles. Extend it for a role in `grants`."""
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
        """Called on every sweep, so it must cost almost nothing when there is nothing to do."""

    @cached_property
    def moves(self) -> list[Move]:
        field: Any = self.model._meta.get_field("state")
        moves = []
        for each in field.get_all_transitions(self.model):
            sources = [each.source] if each.source in self.stages else list(self.stages)
            targets = getattr(each.target, "allowed_states", None) or [each.target]
            moves += [
                Move(each.name, str(source), str(target if target in self.stages else source))
                for source in sources
                for target in targets
            ]
        return moves

    @cached_property
    def actions(self) -> "dict[str, Action]":
        from casework.actions.declarations import declared_for

        return {each.name: each for each in declared_for(self.model) if not each.opens}

    @cached_property
    def openings(self) -> "dict[str, Action]":
        from casework.actions.declarations import declared_for

        return {each.name: each for each in declared_for(self.model) if each.opens}

    @cached_property
    def open_states(self) -> dict[str, frozenset[str]]:
        """For each action, the states in which it can be taken."""
        unclosed = [state for state, stage in self.stages.items() if not stage.closed]
        return {
            name: frozenset(
                [move.source for move in self.moves if move.name == name]
                or (self.stages if action.even_when_closed else action.states or unclosed)
            )
            for name, action in self.actions.items()
        }

    @cached_property
    def transitions(self) -> frozenset[str]:
        return frozenset(move.name for move in self.moves)


_kinds: dict[str, CaseKind[Any]] = {}


def register(kind: _K) -> _K:
    _kinds[kind.slug] = kind()
    return kind


def all_kinds() -> list[CaseKind[Any]]:
    return list(_kinds.values())


def kind_named(slug: str) -> CaseKind[Any]:
    return _kinds[slug]


def kind_of(case: Case) -> CaseKind[Any]:
    return _kinds[case.kind]


def kind_for(model: type[C]) -> CaseKind[C]:
    return next(kind for kind in _kinds.values() if kind.model is model)
