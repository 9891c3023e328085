"""Meetings in each state, and the disputes that come before them."""

from datetime import datetime, timedelta
from itertools import count

from disputes.models import Dispute, Meeting
from reband.demo.cast import Demo
from reband.demo.disputes import advanced

_SITTING = ("member_dno_1", "member_dno_2", "member_supplier_1", "member_supplier_2")
_UPHELD = (
    "The Connection Agreement has given 900 kVA since before bands began. The distributor could "
    "not show where its figure of 1,500 kVA came from."
)
_NOT_UPHELD = (
    "The variation was never countersigned, so the agreed capacity was 1,500 kVA throughout the "
    "24 months on which the site was allocated."
)


def load(demo: Demo) -> None:
    _a_meeting_that_was_held(demo)

    postponed = _convene(demo, demo.ago(20), demo.ago(8))
    demo.act(postponed, "cancel", "secretariat", demo.ago(12), reason="No dispute was ready.")

    voting = advanced(demo, "Sugar Refinery", 30, "confirm")
    begun_at = demo.ago(0)
    _seat(demo, _convene(demo, demo.ago(10), demo.day_at(0), voting), [voting], begun_at)
    demo.act(voting, "open_vote", "secretariat", begun_at)
    demo.act(voting, "vote", "member_supplier_2", begun_at, choice="for")

    listed = [advanced(demo, name, 24, "confirm") for name in ("Crisp Factory", "Oat Mill")]
    coming = _convene(demo, demo.ago(4), demo.ago(-10), *listed)
    demo.act(listed[0], "declare_interest", "member_dno_1", demo.ago(3), independent=True)
    demo.act(listed[1], "declare_interest", "member_supplier_1", demo.ago(3), independent=False)
    for persona in ("member_supplier_2", "member_supplier_3"):
        demo.act(coming, "reply", persona, demo.ago(2), expected=False)


def _a_meeting_that_was_held(demo: Demo) -> None:
    won, lost = (advanced(demo, name, 65, "confirm") for name in ("Creamery", "Sausage Works"))
    meeting = _convene(demo, demo.ago(50), demo.ago(40), won, lost)
    moments = (meeting.starts_at + timedelta(minutes=5 * n) for n in count())
    demo.act(meeting, "reply", "member_dno_3", demo.ago(45), expected=False)
    _seat(demo, meeting, [won, lost], next(moments))
    demo.act(meeting, "attend", "consumer_body", next(moments))
    for dispute, choices, reasons in (
        (won, ("for", "against", "for", "for"), _UPHELD),
        (lost, ("against", "against", "for", "abstain"), _NOT_UPHELD),
    ):
        demo.act(dispute, "open_vote", "secretariat", next(moments))
        for persona, choice in zip(_SITTING, choices, strict=True):
            demo.act(dispute, "vote", persona, next(moments), choice=choice)
        demo.act(dispute, "close_vote", "secretariat", next(moments), reasons=reasons)
    notes = "The committee agreed to meet about once a month."
    demo.act(meeting, "close_meeting", "secretariat", next(moments), minute_text=notes)


def _convene(demo: Demo, at: datetime, starts_at: datetime, *disputes: Dispute) -> Meeting:
    return demo.open(
        Meeting,
        "convene",
        "secretariat",
        at,
        starts_at=starts_at.isoformat(),
        venue="Room 2, Specimen House, 1 Imaginary Road, Nowhere",
        conference_details="Telephone 020 7946 0000, and give the meeting's reference.",
        disputes=[dispute.reference for dispute in disputes],
    )


def _seat(demo: Demo, meeting: Meeting, disputes: list[Dispute], at: datetime) -> None:
    for persona in _SITTING:
        demo.act(meeting, "attend", persona, at)
        for dispute in disputes:
            demo.act(dispute, "declare_interest", persona, at, independent=True)
