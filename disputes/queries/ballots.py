"""An open vote as it stands (7.14, 7.15)."""

from datetime import date

from casework.models import Case
from disputes.models import Ballot, Office
from disputes.queries.agenda import current_item, vote_on
from disputes.queries.sittings import Roll
from schedule32.quorum import Participant, Standing
from schedule32.voting import Choice, Tally, count_votes
from schedule32.working_days import london_date


class Sitting:
    """A listed dispute today: who sits on it, and the ballots that count."""

    def __init__(self, dispute: Case, today: date) -> None:
        self.item = current_item(dispute)
        self.vote = vote_on(self.item)
        self.roll = Roll(self.item.meeting, [dispute.pk], today)
        self.quorum = self.roll.quorum(dispute.pk)
        cast = Ballot.objects.filter(vote__item=self.item, struck_out_at=None)
        self.ballots: list[Ballot] = []
        self.void_ballots: list[Ballot] = []
        for ballot in cast.select_related("voter"):
            (self.void_ballots if self._is_void(ballot) else self.ballots).append(ballot)

    def _is_void(self, ballot: Ballot) -> bool:
        standing = self.quorum.standing_of(ballot.voter_id)
        if standing is Standing.OUT_OF_OFFICE:
            # A removal can be recorded after the day on which it took effect.
            offices = Office.objects.held_on(london_date(ballot.cast_at))
            return not offices.filter(holder=ballot.voter_id).exists()
        return standing is Standing.STANDS_ASIDE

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
        """Their own, or the one that was cast for their seat."""
        theirs = (
            each for each in self.ballots if one.key == each.voter_id or one.voice == each.voice
        )
        return next(theirs, None)

    def seated(self, person_id: int) -> Participant | None:
        return next((one for one in self.quorum.sitting if one.key == person_id), None)
