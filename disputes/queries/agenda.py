"""A meeting's agenda, and how much of each item one person may see (7.13, 7.16)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from casework import access
from casework.access import Viewer
from casework.kinds import kind_for
from casework.models import Case
from casework.roles import Role
from disputes.models import AgendaItem, Dispute, Meeting, MeetingState, State, Vote
from disputes.parts import DELIBERATION
from disputes.queries.sittings import expected_rolls
from schedule32.quorum import Quorum

UNDECIDED = (State.LISTED, State.VOTING)
DECIDED = (State.UPHELD, State.NOT_UPHELD)

_STATUSES: dict[str, str] = {
    State.LISTED: "To be heard",
    State.VOTING: "Vote open",
    State.UPHELD: "Upheld",
    State.NOT_UPHELD: "Not upheld",
    State.WITHDRAWN: "Withdrawn",
    State.SETTLED: "Settled",
}

Shortfall = tuple[AgendaItem, Quorum]


@dataclass(frozen=True)
class Listing:
    """An agenda item. With no `viewer`, the person may know only that the item is there."""

    item: AgendaItem
    viewer: Viewer[Dispute] | None

    @property
    def is_undecided(self) -> bool:
        return self.item.adjourned_at is None and self.item.dispute.state in UNDECIDED

    @property
    def is_off(self) -> bool:
        """Taken off the agenda, for whatever reason, without a decision."""
        state = self.item.dispute.state
        return self.item.adjourned_at is not None or state not in (*UNDECIDED, *DECIDED)

    @property
    def is_readable(self) -> bool:
        return self.viewer is not None and self.viewer.sees(DELIBERATION)

    @property
    def status(self) -> str:
        if self.viewer is None:
            return ""
        return "Adjourned" if self.item.adjourned_at else _STATUSES[self.item.dispute.state]

    @property
    def parties(self) -> str:
        return self.viewer.case.title if self.viewer else ""

    @property
    def decision(self) -> Vote | None:
        vote = vote_on(self.item)
        return vote if vote and vote.closed_at and self.is_readable else None


def ready_to_list() -> QuerySet[Case]:
    return Case.objects.filter(kind="dispute", state=State.CONFIRMED).order_by("pk")


def agenda(viewer: Viewer[Meeting]) -> list[Listing]:
    """Each dispute is found through its own access rule, for the meeting's gives no right to it."""
    assert viewer.user is not None
    if (key := ("agenda", viewer.case.pk)) not in viewer.cache:
        items = list(viewer.case.items.select_related("dispute", "vote"))
        visible = access.visible(kind_for(Dispute), viewer.user, viewer.today)
        listed = access.with_parties_and_deadlines(
            visible.filter(pk__in=[one.dispute_id for one in items])
        )
        found = {
            each.case.pk: each
            for each in access.viewers_of(listed, viewer.user, viewer.today)
            if each.has(Role.MEMBER, *each.kind.overseers)
        }
        viewer.cache[key] = [Listing(item, found.get(item.dispute_id)) for item in items]
    listings: list[Listing] = viewer.cache[key]
    return listings


def undecided_items(meeting: Meeting) -> list[AgendaItem]:
    return list(_undecided(meeting.items.all()))


def decision_on(dispute: Case) -> Vote | None:
    return current_item(dispute).vote if dispute.state in DECIDED else None


def current_item(dispute: Case) -> AgendaItem:
    return dispute.listings.select_related("meeting", "vote").get(adjourned_at=None)


def vote_on(item: AgendaItem) -> Vote | None:
    return getattr(item, "vote", None)


def shortfalls(meeting: Meeting, today: date) -> list[Shortfall]:
    """The items for which those expected would not be a quorum."""
    return _shortfalls([meeting], today).get(meeting, [])


def meetings_at_risk(today: date) -> Iterator[tuple[Meeting, list[Shortfall]]]:
    coming = Meeting.objects.filter(
        kind="meeting", state=MeetingState.CONVENED, due_date__gte=today
    )
    return iter(_shortfalls(list(coming.order_by("starts_at")), today).items())


def _shortfalls(meetings: list[Meeting], today: date) -> dict[Meeting, list[Shortfall]]:
    items = list(_undecided(AgendaItem.objects.filter(meeting__in=meetings)))
    agendas = {each: [item for item in items if item.meeting_id == each.pk] for each in meetings}
    with_business = [meeting for meeting in meetings if agendas[meeting]]
    found: dict[Meeting, list[Shortfall]] = {}
    disputes = [item.dispute_id for item in items]
    for meeting, roll in expected_rolls(with_business, disputes, today).items():
        for item in agendas[meeting]:
            if not (forecast := roll.forecast(item.dispute_id)).is_quorate:
                found.setdefault(meeting, []).append((item, forecast))
    return found


def _undecided(items: QuerySet[AgendaItem]) -> QuerySet[AgendaItem]:
    return items.filter(adjourned_at=None, dispute__state__in=UNDECIDED).select_related("dispute")


# Names from 0.1.0.
standing_item = current_item
