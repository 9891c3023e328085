from fractions import Fraction
from itertools import product

import pytest

from schedule32.errors import InputError
from schedule32.quorum import Standing
from schedule32.voting import ABSTENTIONS, Choice, Outcome, count_votes, is_void


def tally(*choices):
    return count_votes((f"seat-{seat}", Choice(choice)) for seat, choice in enumerate(choices))


def test_every_ballot_of_up_to_seven_members_is_upheld_only_by_over_half_of_those_voting():
    for size in range(8):
        for choices in product(["for", "against", "abstain"], repeat=size):
            voting = [choice for choice in choices if choice != "abstain"]
            if not voting:
                expected = None
            elif Fraction(voting.count("for"), len(voting)) > Fraction(1, 2):
                expected = Outcome.UPHELD
            else:
                expected = Outcome.NOT_UPHELD
            assert tally(*choices).outcome is expected, choices


def test_a_tie_is_not_upheld_and_says_why():
    result = tally("for", "against", "abstain")
    assert (result.votes_for, result.votes_against, result.abstentions) == (1, 1, 1)
    assert "A tie is not a majority" in str(result.working)
    assert (result.working.paragraph, result.working.readings) == ("7.15", (ABSTENTIONS,))


def test_a_seat_cannot_vote_twice():
    with pytest.raises(InputError, match="one vote"):
        count_votes([("suppliers-1", Choice.FOR), ("suppliers-1", Choice.FOR)])


@pytest.mark.parametrize(
    ("standing", "was_in_office", "void"),
    [
        ("sitting", True, False),
        ("absent", True, False),
        ("seat-taken", True, False),
        ("not-needed", True, False),
        ("out-of-office", True, False),
        ("out-of-office", False, True),
        ("stands-aside", True, True),
    ],
)
def test_a_ballot_is_void_only_if_its_voter_is_not_independent_or_was_not_in_office(
    standing, was_in_office, void
):
    assert is_void(Standing(standing), was_in_office=was_in_office) is void
