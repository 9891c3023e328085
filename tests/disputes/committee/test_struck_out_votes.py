"""Which ballots still count when a member's standing changes while the vote is open (7.15)."""

import pytest

from casework.errors import Refusal
from disputes.models import Office
from tests.support.cases import act
from tests.support.committee import heard, make_committee, seat
from tests.support.reclassification import on


def test_a_vote_cannot_be_changed_by_declaring_an_interest_and_taking_it_back(people):
    committee = make_committee()
    dispute, _ = heard("voting", people, committee)
    member = committee.quorum[0]
    act(dispute, "vote", member, choice="for")
    act(dispute, "declare_interest", member, independent=False)
    with pytest.raises(Refusal, match="struck out"):
        act(dispute, "declare_interest", member, independent=True)


@pytest.mark.parametrize(
    ("removed_from", "state"), [("2026-12-18", "not_upheld"), ("2026-12-22", "upheld")]
)
def test_a_vote_counts_only_if_its_voter_was_in_office_on_the_day(
    people, clock, removed_from, state
):
    committee = make_committee()
    dispute, meeting = heard("voting", people, committee)
    seat(meeting, dispute, committee.supplier[1])
    for member, choice in zip(committee.quorum, ("for", "for", "against"), strict=True):
        act(dispute, "vote", member, choice=choice)
    clock.move_to(on("2026-12-22"))
    removal = {"vacated_date": removed_from, "cause": "removed", "reason": "The notice came late."}
    act(Office.objects.get(holder=committee.quorum[0]), "vacate", people.secretariat, **removal)
    assert act(dispute, "close_vote", people.secretariat).state == state
