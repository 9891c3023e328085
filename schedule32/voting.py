"""The count of a vote on a dispute (7.15)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from schedule32.errors import InputError
from schedule32.quorum import Standing
from schedule32.terms import Term
from schedule32.working import Reading, Working

ABSTENTIONS = Reading(
    "7.15",
    "An abstention is not a vote. Reallocation needs more votes for than against, so a tie "
    "leaves the band as it is, and with no vote cast there is no decision.",
)
VOTES_STAND = Reading(
    "7.15",
    "A vote stands if the member then leaves, and their seat cannot vote again. It is struck "
    "out only if, before the vote closes, they are found not to be independent or not to have "
    "been in office on the day.",
)


class Choice(Term):
    FOR = "for", "For"
    AGAINST = "against", "Against"
    ABSTAIN = "abstain", "Abstain"


class Outcome(Term):
    UPHELD = "upheld", "Upheld"
    NOT_UPHELD = "not_upheld", "Not upheld"


@dataclass(frozen=True)
class Tally:
    """`outcome` is None where no vote was cast."""

    votes_for: int
    votes_against: int
    abstentions: int
    outcome: Outcome | None
    working: Working


def is_void(standing: Standing, *, was_in_office: bool) -> bool:
    """Say whether a ballot in an open vote is struck out (7.15, as `VOTES_STAND` reads it).

    `standing` is its voter's now. `was_in_office` is about the day on which it was cast.
    """
    return standing is Standing.STANDS_ASIDE or not was_in_office


def count_votes(ballots: Iterable[tuple[str, Choice]]) -> Tally:
    """Count ballots, each the `Participant.voice` that cast it and its choice."""
    choices: dict[str, Choice] = {}
    for voice, choice in ballots:
        if voice in choices:
            raise InputError(f"The seat '{voice}' has voted twice: each seat has one vote.")
        choices[voice] = choice
    count = Counter(choices.values())
    ayes, noes, abstentions = count[Choice.FOR], count[Choice.AGAINST], count[Choice.ABSTAIN]
    outcome, verdict = _decide(ayes, noes)
    steps = (f"{ayes} for, {noes} against and {abstentions} abstaining.", verdict)
    readings = (ABSTENTIONS,) if abstentions or ayes == noes else ()
    return Tally(ayes, noes, abstentions, outcome, Working("7.15", steps, readings))


def _decide(ayes: int, noes: int) -> tuple[Outcome | None, str]:
    if ayes > noes:
        return Outcome.UPHELD, "A majority of those voting were in favour: the dispute is upheld."
    if noes > ayes:
        return Outcome.NOT_UPHELD, "A majority voted against: the dispute is not upheld."
    if ayes:
        return Outcome.NOT_UPHELD, "A tie is not a majority: the dispute is not upheld."
    return None, "No vote has been cast for or against, so there is no decision."
