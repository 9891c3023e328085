"""What `audit verify` checks of disputes, meetings and terms of office."""

from collections.abc import Iterator, Sequence

from casework.audit.sealing import Rows, Seals
from casework.models import AuditEvent, Case
from disputes.models import (
    AdditionalInformation,
    AgendaItem,
    Attendance,
    Ballot,
    Declaration,
    SettlementOffer,
    Vote,
)


def _compare_the_decision(dispute: Case, events: Sequence[AuditEvent]) -> Iterator[str]:
    """Compare a closed vote with the copy in its event, which even an unsealed vote has."""
    closings = [each for each in events if each.action == "close_vote"]
    if not closings or not isinstance((event := closings[-1]).detail, dict):
        return
    votes = Vote.objects.filter(item__dispute=dispute.pk).exclude(closed_at=None)
    stored = votes.values_list("closed_at", "outcome", "reasons", "quorum_at_closing", "tally")
    quorum, tally = event.detail.get("quorum"), event.detail.get("tally") or {}
    if list(stored) != [(event.occurred_at, event.to_state, event.note, quorum, tally)]:
        yield f"The closed vote is not the one that event {event.sequence} records."
    cast = Ballot.objects.filter(vote__in=votes, struck_out_at=None)
    counted = [(one["person"], one["seat"], one["choice"]) for one in tally.get("ballots", ())]
    if sorted(cast.values_list("voter", "voice", "choice")) != sorted(counted):
        yield f"The ballots are not those that event {event.sequence} counted."


DISPUTE_SEALS = Seals(
    rows={
        "offers": Rows(
            model=SettlementOffer,
            case="dispute",
            columns="id band_sought bands_by_period wrong_since explanation offered_date bill",
            changed_by=["offer_settlement"],
        ),
        "additions": Rows(
            model=AdditionalInformation,
            case="dispute",
            columns="sender text received_date",
            changed_by=["add_information"],
        ),
        "listings": Rows(
            model=AgendaItem,
            case="dispute",
            columns="id meeting number listed_at adjourned_at adjournment_reason",
            changed_by=["put_on_agenda", "adjourn"],
        ),
        "declarations": Rows(
            model=Declaration,
            case="dispute",
            columns="person independent declared_at",
            changed_by=["declare_interest"],
        ),
        "votes": Rows(
            model=Vote,
            case="item__dispute",
            columns="id item opened_at quorum_at_opening closed_at quorum_at_closing tally "
            "outcome reasons",
            changed_by=["open_vote", "close_vote"],
        ),
        "ballots": Rows(
            model=Ballot,
            case="vote__item__dispute",
            columns="vote voter voice choice cast_at struck_out_at",
            changed_by=["vote", "declare_interest", "close_vote"],
        ),
    },
    cross_check=_compare_the_decision,
)

MEETING_SEALS = Seals(
    rows={
        "attendance": Rows(
            model=Attendance,
            case="meeting",
            columns="person expected called_at arrived_at left_at",
            changed_by=["reply", "call", "attend", "leave", "record_attendance", "amend"],
        )
    }
)

OFFICE_SEALS = Seals()
