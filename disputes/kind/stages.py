"""Each state of a dispute, in plain words."""

from casework.kinds import Stage
from casework.roles import CLAIMANTS, Role
from disputes.models import State

TRACKER = ("Negotiation", "Notice", "Distributor's answer", "Confirmation", "Committee")
_NEGOTIATION, _NOTICE, _ANSWER, _CONFIRMATION, _COMMITTEE = TRACKER
_SECRETARIAT = (Role.SECRETARIAT,)

STAGES: dict[str, Stage] = {
    State.NEGOTIATING: Stage(
        "In negotiation",
        "The two sides are trying to agree. If they cannot, the Customer "
        "can send a formal Dispute Notice.",
        milestone=_NEGOTIATION,
    ),
    State.SUBMITTED: Stage(
        "Notice sent",
        "The Secretariat has the Dispute Notice, and will check it and pass it to the distributor.",
        milestone=_NOTICE,
    ),
    State.RETURNED: Stage(
        "Notice returned",
        "The Secretariat could not accept the notice. It can be put right and sent again.",
        CLAIMANTS,
        milestone=_NOTICE,
        tone="warn",
    ),
    State.AWAITING_RESPONSE: Stage(
        "With the distributor",
        "The distributor has the Dispute Notice, and must give its side.",
        milestone=_ANSWER,
    ),
    State.RESPONDED: Stage(
        "Answered",
        "The distributor has given its side. The Secretariat will send both cases to both sides.",
        _SECRETARIAT,
        milestone=_ANSWER,
    ),
    State.AWAITING_CONFIRMATION: Stage(
        "Waiting for confirmation",
        "Both sides have the whole notice. The dispute closes unless the Customer confirms in time "
        "that it should go to the Disputes Committee.",
        milestone=_CONFIRMATION,
        tone="warn",
    ),
    State.CONFIRMED: Stage(
        "Ready for a meeting",
        "The Secretariat will put the dispute on the agenda of a meeting of the committee.",
        _SECRETARIAT,
        milestone=_COMMITTEE,
    ),
    State.LISTED: Stage(
        "On a meeting's agenda",
        "The Disputes Committee will consider it at its meeting.",
        (Role.MEMBER,),
        milestone=_COMMITTEE,
    ),
    State.VOTING: Stage(
        "Being voted on", "The committee is voting.", (Role.MEMBER,), milestone=_COMMITTEE
    ),
    State.UPHELD: Stage(
        "Upheld",
        "The committee agreed with the Customer. The new band is billed from the next month, and "
        "any rebate goes to the site's Supplier.",
        milestone=_COMMITTEE,
        closed=True,
        tone="good",
    ),
    State.NOT_UPHELD: Stage(
        "Not upheld",
        "The committee did not vote to change the band, so it stays as it is. The Customer's "
        "statutory rights are not affected.",
        milestone=_COMMITTEE,
        closed=True,
        tone="bad",
    ),
    State.LAPSED: Stage(
        "Lapsed",
        "No confirmation came within 10 Working Days, so the dispute is closed. If one was sent in "
        "time, tell the Secretariat.",
        closed=True,
        tone="quiet",
    ),
    State.WITHDRAWN: Stage(
        "Withdrawn", "The Customer withdrew the dispute.", closed=True, tone="quiet"
    ),
    State.SETTLED: Stage(
        "Settled",
        "The two sides agreed. The new band is billed from the next month, and any rebate goes to "
        "the site's Supplier.",
        closed=True,
        tone="good",
    ),
}
