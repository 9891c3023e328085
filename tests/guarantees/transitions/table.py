"""Who can do what to a dispute, and when. Typed from the rules, never read from the code."""

from datetime import timedelta

from django.utils import timezone

from casework.accounts.actions import appoint_agent
from casework.actions import perform
from tests.support.cases import act, evidence, make_people
from tests.support.committee import convene, make_committee, seat
from tests.support.disputes import dispute_in

CLAIMANTS = ("customer", "agent")
SECRETARIAT, DISTRIBUTOR, MEMBER, TIMER = (
    ("secretariat",),
    ("distributor",),
    ("member",),
    ("timer",),
)
INSIDERS = (*CLAIMANTS, *SECRETARIAT, *DISTRIBUTOR, *MEMBER, *TIMER, "authority")
OUTSIDERS = ("supplier", "observer", "other_customer", "other_distributor", "superuser")

WHOLE_NOTICE = ("awaiting_confirmation", "confirmed", "listed")
BEFORE_VOTING = (
    *("negotiating", "submitted", "returned", "awaiting_response", "responded"),
    *WHOLE_NOTICE,
)
OPEN = (*BEFORE_VOTING, "voting")
STATES = (*OPEN, "upheld", "not_upheld", "lapsed", "withdrawn", "settled")
SAME = None

TABLE = {
    # action: (who, in which states, the next state)
    "record_finding": (DISTRIBUTOR, ["negotiating"], SAME),
    "submit_notice": (CLAIMANTS, ["negotiating", "returned"], "submitted"),
    "issue": (SECRETARIAT, ["submitted"], "awaiting_response"),
    "return_notice": (SECRETARIAT, ["submitted"], "returned"),
    "respond": (DISTRIBUTOR, ["awaiting_response"], "responded"),
    "request_confirmation": (SECRETARIAT, ["responded"], "awaiting_confirmation"),
    "add_information": ((*CLAIMANTS, *DISTRIBUTOR), WHOLE_NOTICE, SAME),
    "confirm": (CLAIMANTS, ["awaiting_confirmation"], "confirmed"),
    "lapse": (TIMER, [], "lapsed"),
    "reopen": (SECRETARIAT, ["lapsed"], "confirmed"),
    "put_on_agenda": (SECRETARIAT, ["confirmed"], "listed"),
    "open_vote": (SECRETARIAT, ["listed"], "voting"),
    "close_vote": (SECRETARIAT, ["voting"], "upheld"),
    "adjourn": (SECRETARIAT, ["listed", "voting"], "confirmed"),
    "withdraw": (CLAIMANTS, BEFORE_VOTING, "withdrawn"),
    "offer_settlement": (DISTRIBUTOR, BEFORE_VOTING, SAME),
    "accept_settlement": (CLAIMANTS, BEFORE_VOTING, "settled"),
    "declare_interest": (MEMBER, ["confirmed", "listed", "voting"], SAME),
    "vote": (MEMBER, ["voting"], SAME),
    # Housekeeping, on which the rules are silent. None of it moves a dispute.
    "withdraw_offer": (DISTRIBUTOR, BEFORE_VOTING, SAME),
    "confirm_link": (SECRETARIAT, [], SAME),
    "add_agent": (["customer"], OPEN, SAME),
    "remove_agent": (["customer", *SECRETARIAT], STATES, SAME),
    "add_note": (SECRETARIAT, STATES, SAME),
    "assign": (SECRETARIAT, OPEN, SAME),
}
UNKNOWN_TO = {
    "distributor": ("submitted", "returned"),  # These notices' negotiations were held elsewhere.
    "member": tuple(set(STATES) - {"confirmed", "listed", "voting", "upheld", "not_upheld"}),
    **dict.fromkeys(OUTSIDERS, STATES),
}
NEEDS_AN_OFFER = ("accept_settlement", "withdraw_offer")


def expected(state, action, role):
    """A status, and the state afterwards."""
    who, states, target = TABLE[action]
    if state in UNKNOWN_TO.get(role, ()):
        return 404, state
    if role not in who:
        return 403, state
    has_no_offer = state in UNKNOWN_TO["distributor"]
    if state not in states or (action in NEEDS_AN_OFFER and has_no_offer):
        return 409, state
    return 200, target or state


class Cast:
    """The people, and a dispute in each state, with an agent and where it can be an open offer."""

    def __init__(self):
        people = self.people = make_people()
        self.committee = make_committee()
        self.users = vars(people) | {
            "member": self.committee.dno[0],
            "observer": self.committee.observer,
            "timer": None,
        }
        customer, agent = people.customer.organisation, people.agent.organisation
        appoint_agent(actor=people.customer, customer=customer, agent=agent, now=timezone.now())
        self.meeting = convene(people)

    def body(self, action):
        return {
            "record_finding": {"finding": "The band is right."},
            "submit_notice": {
                "case": "It is too high.",
                "negotiation": "We did not agree.",
                "evidence": evidence(),
                "band_sought": "2",
                "earlier_band_sought": "2",
                "wrong_since": "2022-04-01",
            },
            "return_notice": {"reason": "Thin."},
            "respond": {"case": "The band is right."},
            "request_confirmation": {"reason": "No answer came."},
            "add_information": {"information": "One more thing."},
            "reopen": {"confirmed_on": "2026-12-21", "reason": "Misfiled.", "proof": evidence()},
            "put_on_agenda": {"meeting": self.meeting.pk},
            "offer_settlement": {"band_sought": "2", "wrong_since": "2022-04-01"},
            "declare_interest": {"independent": "true"},
            "vote": {"choice": "for"},
            "confirm_link": {"basis": "A bill."},
            "add_agent": {"agent": self.people.agent.organisation_id},
            "remove_agent": {"reason": "Finished."},
            "add_note": {"note": "Rang them."},
        }.get(action, {})

    def take(self, dispute, action, role=None):
        return act(dispute, action, self.users[role or TABLE[action][0][0]], **self.body(action))

    def dispute(self, state):
        first = "negotiating" if state == "negotiating" else "submitted"
        dispute = self.take(dispute_in(first, self.people), "add_agent")
        for action in _WAY_TO[state]:
            if action == "run_out":
                later = timezone.now() + timedelta(days=30)
                dispute = perform(dispute, "lapse", user=None, now=later).case
            elif action == "seat":
                seat(self.meeting, dispute, *self.committee.quorum)
            elif action in ("for", "against"):
                act(dispute, "vote", self.committee.supplier[0], choice=action)
            else:
                dispute = self.take(dispute, action)
        assert dispute.state == state
        return dispute


_ISSUED = ("issue", "offer_settlement")
_ASKED = (*_ISSUED, "respond", "request_confirmation")
_LISTED = (*_ASKED, "confirm", "put_on_agenda", "seat")
_WAY_TO = {
    "negotiating": ("offer_settlement",),
    "submitted": (),
    "returned": ("return_notice",),
    "awaiting_response": _ISSUED,
    "responded": (*_ISSUED, "respond"),
    "awaiting_confirmation": _ASKED,
    "confirmed": (*_ASKED, "confirm"),
    "listed": _LISTED,
    "voting": (*_LISTED, "open_vote", "for"),
    "upheld": (*_LISTED, "open_vote", "for", "close_vote"),
    "not_upheld": (*_LISTED, "open_vote", "against", "close_vote"),
    "lapsed": (*_ASKED, "run_out"),
    "withdrawn": (*_ISSUED, "withdraw"),
    "settled": (*_ISSUED, "accept_settlement"),
}
