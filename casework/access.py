"""The one access rule, for pages, the admin, the API and files (7.16)."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, reduce
from operator import or_
from typing import Any, Generic

from django.db.models import (
    BooleanField,
    Exists,
    ExpressionWrapper,
    OuterRef,
    Prefetch,
    Q,
    QuerySet,
)

from casework.errors import NoSuchCase
from casework.kinds import C, CaseKind, Stage, all_kinds, kind_of
from casework.models import Case, Deadline, Organisation, OrganisationKind, Party, User
from casework.readers import always, conditions_for
from casework.roles import ACCESS_LOG, INTERNAL, SUBJECT, SUMMARY, Role

logger = logging.getLogger(__name__)

NOTHING = Q(pk__in=[])
EVERYTHING = ~NOTHING

_ROLE_BY_TRADE: dict[str, Role] = {
    OrganisationKind.SECRETARIAT: Role.SECRETARIAT,
    OrganisationKind.AUTHORITY: Role.AUTHORITY,
    OrganisationKind.DISTRIBUTOR: Role.DISTRIBUTOR,
    OrganisationKind.SUPPLIER: Role.REGISTRANT,
    OrganisationKind.CVA_REGISTRANT: Role.REGISTRANT,
    OrganisationKind.CUSTOMER: Role.CUSTOMER,
    OrganisationKind.AGENT: Role.AGENT,
    OrganisationKind.BANDING_AGENT: Role.BANDING_AGENT,
    OrganisationKind.CONSUMER_BODY: Role.OBSERVER,
}
_ROLE, _MARK = "holds_role_", "has_mark_"


@dataclass(frozen=True)
class Viewer(Generic[C]):
    """One person's roles in one case that they may see. With no user it is Reband itself."""

    case: C
    user: User | None
    roles: frozenset[Role]
    today: date
    marks: frozenset[str] = frozenset()
    cache: dict[Any, Any] = field(default_factory=dict, compare=False)
    """Shared by the viewers of one page, so that something can be read once for them all."""

    @property
    def kind(self) -> CaseKind[C]:
        return kind_of(self.case)

    @property
    def stage(self) -> Stage:
        return self.kind.stages[self.case.state]

    @property
    def heading(self) -> str:
        return self.case.subject if self.case.subject and self.sees(SUBJECT) else self.case.title

    @property
    def awaited(self) -> list[Role]:
        """The roles for which the case waits, as far as this person may know."""
        roles = [Role(role) for role in self.case.waiting_on.split()]
        if self.kind.predates_tables or self.sees(self.kind.waiting_part):
            return roles
        return [role for role in roles if role in self.kind.plainly_waiting_on(self.case)]

    @cached_property
    def visible_cases(self) -> QuerySet[Case]:
        """The cases to which this one's page may link. The rule is slow to put together."""
        return visible_cases(self.user, self.today) if self.user else Case.objects.none()

    def has(self, *roles: Role) -> bool:
        return not self.roles.isdisjoint(roles)

    def sees(self, part: str) -> bool:
        if part in (INTERNAL, ACCESS_LOG):
            return self.has(Role.SECRETARIAT)
        if part == SUMMARY:
            return True
        kind = self.kind
        if not kind.knows(part):
            logger.error("A %s has no part called %r, so nobody is shown it.", kind.name, part)
            return False
        return self.has(Role.SYSTEM, *kind.overseers) or self._is_a_reader_of(part)

    def _is_a_reader_of(self, part: str) -> bool:
        return self.kind.may_see(self, part)


class Glance(Viewer[Case]):
    """A case as a row in a list of many kinds, where its kind's own table has not been read."""

    def _is_a_reader_of(self, part: str) -> bool:
        """Refuse wherever the answer would turn on a fact that has not been read."""
        if self.kind.predates_tables:
            return part == SUBJECT and bool(self.roles)
        readers = self.kind.who_sees[self.kind.row_for(part, self.user)]
        return always in conditions_for(self, readers)


def role_by_trade(organisation: Organisation | None) -> Role | None:
    """Give the role in which an organisation oversees or opens cases."""
    return _ROLE_BY_TRADE[organisation.kind] if organisation else None


def party_roles(case: Case, organisation: Organisation | None) -> frozenset[Role]:
    return frozenset(
        Role(party.role)
        for party in case.party_list
        if organisation and party.organisation_id == organisation.pk and party.is_admitted
    )


def is_party(user: User, **conditions: Any) -> Q:
    if user.organisation_id is None:
        return NOTHING
    parties = Party.objects.admitted().filter(organisation=user.organisation_id, **conditions)
    return Q(pk__in=parties.values("case"))


def oversees(user: User, kind: CaseKind[Any]) -> bool:
    return role_by_trade(user.organisation) in kind.overseers


def visible_cases(user: User, today: date) -> QuerySet[Case]:
    """Select the cases of every kind that a person may know of."""
    if not user.is_active:
        return Case.objects.none()
    overseen = [kind.slug for kind in all_kinds() if oversees(user, kind)]
    if len(overseen) == len(all_kinds()):
        return Case.objects.all()
    granted = (
        Q(kind=kind.slug) & _any(kind.grants(user, today).values())
        for kind in all_kinds()
        if kind.slug not in overseen
    )
    return Case.objects.filter(_any([Q(kind__in=overseen), _is_party_to_each(user), *granted]))


def visible(kind: CaseKind[C], user: User, today: date) -> QuerySet[C]:
    """Select the cases of one kind that a person may know of, marked for `viewers_of`."""
    cases = _of_kind(kind)
    if not user.is_active:
        return cases.none()
    if oversees(user, kind):
        return cases
    grants = kind.grants(user, today)
    flags = _flags(_ROLE, grants) | _flags(_MARK, kind.marks(user, today))
    return cases.filter(_any([is_party(user), *grants.values()])).annotate(**flags)


def with_parties_and_deadlines(cases: QuerySet[C]) -> QuerySet[C]:
    """Read the parties and deadlines of a whole page of cases at once."""
    return cases.prefetch_related(
        Prefetch("parties", Party.objects.with_details(), to_attr="party_list"),
        Prefetch("deadlines", Deadline.objects.filter(closed_date=None), to_attr="open_deadlines"),
    )


def glances(cases: QuerySet[Case], user: User, today: date) -> list[Viewer[Case]]:
    """Make a `Glance` of each case, which must have come from `visible_cases`."""
    viewers = viewers_of(with_parties_and_deadlines(cases), user, today)
    return [Glance(each.case, user, each.roles, today) for each in viewers]


def viewers_of(cases: Iterable[C], user: User, today: date) -> list[Viewer[C]]:
    """Work out this person's roles in each case, which must have come from `visible`."""
    cache: dict[Any, Any] = {}
    viewers = []
    for case in cases:
        roles = {*party_roles(case, user.organisation), *map(Role, _raised(case, _ROLE))}
        if (trade := role_by_trade(user.organisation)) and trade in kind_of(case).overseers:
            roles.add(trade)
        viewers.append(Viewer(case, user, frozenset(roles), today, _raised(case, _MARK), cache))
    return viewers


def find(kind: CaseKind[C], user: User | None, today: date, **lookup: Any) -> Viewer[C]:
    """Find one case. One that is not there and one that is not theirs give the same answer."""
    cases = _of_kind(kind) if user is None else visible(kind, user, today)
    found = list(cases.filter(**lookup))
    if not found:
        raise NoSuchCase(f"There is no such {kind.name}, or it is not yours to see.")
    if user is None:
        return Viewer(found[0], None, frozenset([Role.SYSTEM]), today)
    return viewers_of(found, user, today)[0]


def viewer_of(case: Case, user: User | None, today: date) -> Viewer[Any]:
    return find(kind_of(case), user, today, pk=case.pk)


def _is_party_to_each(user: User) -> Q:
    """`is_party`, asked case by case. Beside an OR, that spares reading all of a party's cases."""
    if user.organisation_id is None:
        return NOTHING
    theirs = Party.objects.admitted().filter(organisation=user.organisation_id)
    return Q(Exists(theirs.filter(case=OuterRef("pk"))))


def _of_kind(kind: CaseKind[C]) -> QuerySet[C]:
    cases: Any = kind.model._default_manager.all()
    return cases.select_related(*kind.related) if kind.related else cases


def _any(conditions: Iterable[Q]) -> Q:
    return reduce(or_, conditions, NOTHING)


def _flags(prefix: str, conditions: Mapping[Any, Q]) -> dict[str, Any]:
    return {
        prefix + name.replace("-", "_"): ExpressionWrapper(condition, BooleanField())
        for name, condition in conditions.items()
    }


def _raised(case: Case, prefix: str) -> frozenset[str]:
    names = (name for name, value in vars(case).items() if name.startswith(prefix) and value)
    return frozenset(name.removeprefix(prefix).replace("_", "-") for name in names)


# Names from 0.1.0.
with_standing = with_parties_and_deadlines
