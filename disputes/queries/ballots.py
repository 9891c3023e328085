"""Read an open vote as it stands: who may vote, and which ballots count (7.14, 7.15)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import Any

from casework.access import Viewer
from casework.errors import Refusal
from casework.models import Case, User
from disputes.models import AgendaItem, Attendance, Ballot, Office, State
from disputes.queries.agenda import current_item, vote_on
from disputes.queries.sittings import rolls
from schedule32.quorum import Participant, Standing
from schedule32.voting import Choice, Tally, count_votes, is_void
from schedule32.working_days import london_date

UNDECLARED = "Only a member who has declared their independence of this dispute can vote."
_WHY_NO_VOTE = {
    Standing.OUT_OF_OFFICE: ("You are not in office today.", "7.11"),
    Standing.OBSERVING: ("An observer may speak, but not vote.", "7.10"),
    Standing.STANDS_ASIDE: ("You are not independent of this dispute, so stand aside.", "7.14"),
    Standing.NOT_CALLED: ("You have not been called to this meeting as a reserve.", "7.8(d)"),
    Standing.ABSENT: ("Record on the meeting's page that you are present, then vote.", "7.15"),
    Standing.SEAT_TAKEN: ("Your seat's member is present, and a seat has one vote.", "7.8"),
    Standing.NOT_NEEDED: ("The meeting is quorate without reserves.", "7.8(d)"),
    Standing.UNDECLARED: (UNDECLARED, "7.14"),
}


class _Records:
    """Read what the sittings on some items rest on, in the same few queries however many."""

    def __init__(self, items: Sequence[AgendaItem], today: date) -> None:
        self.items = {item.dispute_id: item for item in items}
        self.rolls = rolls({item.meeting: today for item in items}, self.items)
        self.ballots: dict[int, list[Ballot]] = defaultdict(list)
        votes = {vote.pk: item.dispute_id for item in items if (vote := vote_on(item))}
        cast = Ballot.objects.filter(vote__in=votes, struck_out_at=None).select_related("voter")
        for ballot in cast:
            self.ballots[votes[ballot.vote_id]].append(ballot)

    @cached_property
    def holders(self) -> dict[date, set[int]]:
        """Say who was in office on each day that a ballot was cast."""
        days = {london_date(one.cast_at) for cast in self.ballots.values() for one in cast}
        offices = Office.objects.by_day(days)
        return {day: {one.holder_id for one in held} for day, held in offices.items()}


class Sitting:
    """A listed dispute today: who sits on it, and the ballots that count."""

    def __init__(self, dispute: Case, today: date, records: _Records | None = None) -> None:
        self._records = records or _Records([current_item(dispute)], today)
        self.item = self._records.items[dispute.pk]
        self.vote = vote_on(self.item)
        self.roll = self._records.rolls[self.item.meeting]
        self.quorum = self.roll.quorum(dispute.pk)
        self.ballots: list[Ballot] = []
        self.void_ballots: list[Ballot] = []
        for ballot in self._records.ballots[dispute.pk]:
            (self.void_ballots if self._is_void(ballot) else self.ballots).append(ballot)

    def _is_void(self, ballot: Ballot) -> bool:
        standing = self.quorum.standing_of(ballot.voter_id)
        # A removal can be recorded after the day on which it took effect.
        was_in_office = (
            standing is not Standing.OUT_OF_OFFICE
            or ballot.voter_id in self._records.holders[london_date(ballot.cast_at)]
        )
        return is_void(standing, was_in_office=was_in_office)

    @property
    def tally(self) -> Tally:
        return count_votes((ballot.voice, Choice(ballot.choice)) for ballot in self.ballots)

    @property
    def score(self) -> str:
        tally = self.tally
        return f"{tally.votes_for}-{tally.votes_against}-{tally.abstentions}"

    @property
    def yet_to_vote(self) -> list[Participant]:
        return [one for one in self.quorum.sitting if self.ballot_for(one) is None]

    def ballot_for(self, one: Participant) -> Ballot | None:
        """Find their own ballot, or the one that was cast for their seat."""
        theirs = (
            each for each in self.ballots if one.key == each.voter_id or one.voice == each.voice
        )
        return next(theirs, None)

    def seated(self, person_id: int) -> Participant | None:
        return next((one for one in self.quorum.sitting if one.key == person_id), None)

    def voter(self, person_id: int) -> Participant:
        """Find who may vote now, or raise the reason why not. Guards and prompts both ask this."""
        if any(ballot.voter_id == person_id for ballot in self.ballots):
            raise Refusal("You have already voted, and a vote cannot be changed.", "7.15")
        if (seated := self.seated(person_id)) is None:
            raise Refusal(*_WHY_NO_VOTE[self.quorum.standing_of(person_id)])
        if ballot := self.ballot_for(seated):
            raise Refusal(f"{ballot.voter} has already cast your seat's one vote.", "7.8")
        return seated

    def admits(self, person_id: int) -> bool:
        """Say whether this person's vote would be taken."""
        try:
            self.voter(person_id)
        except Refusal:
            return False
        return True


def sitting_of(viewer: Viewer[Any]) -> Sitting:
    """Read a listed dispute's sitting once for a step or a page.

    The few open votes are read together, so that a list costs no more than one of them does.
    """
    dispute, cache = viewer.case, viewer.cache
    if (key := ("sitting", dispute.pk)) not in cache:
        if dispute.state == State.VOTING and "open votes" not in cache:
            cache["open votes"] = _Records(_open_votes(), viewer.today)
        shared = cache.get("open votes")
        is_read = shared is not None and dispute.pk in shared.items
        cache[key] = Sitting(dispute, viewer.today, shared if is_read else None)
    sitting: Sitting = cache[key]
    return sitting


def can_vote(viewer: Viewer[Any]) -> bool:
    """Say whether the viewer can vote on their dispute now. A page's viewers share the queries."""
    if viewer.user is None or viewer.case.state != State.VOTING:
        return False
    return sitting_of(viewer).admits(viewer.user.pk)


def votes_open_to(user: User, today: date) -> list[int]:
    """List the keys of the disputes on which this person can vote now."""
    # Only to save work: most of the time they are at no meeting with a vote open.
    theirs = Attendance.objects.filter(person=user).values("meeting")
    if not (items := _open_votes(meeting__in=theirs)):
        return []
    records = _Records(items, today)
    sittings = (Sitting(item.dispute, today, records) for item in items)
    return [each.item.dispute_id for each in sittings if each.admits(user.pk)]


def _open_votes(**conditions: Any) -> list[AgendaItem]:
    items = AgendaItem.objects.filter(
        dispute__kind="dispute", dispute__state=State.VOTING, adjourned_at=None, **conditions
    )
    return list(items.select_related("dispute", "meeting", "vote"))
