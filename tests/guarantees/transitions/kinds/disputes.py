"""Disputes (7.2 to 7.16)."""

from datetime import UTC, date, datetime

from disputes.models import Dispute
from tests.guarantees.transitions.table import (
    CLAIMANTS,
    ELSEWHERE,
    MEMBERS,
    NEVER,
    OPENERS,
    REBAND,
    Row,
    Scene,
    Table,
    housekeeping,
)
from tests.support.cases import act, evidence
from tests.support.committee import convene, seat
from tests.support.disputes import dispute_in, site_for

# Ten Working Days from Monday 21 December 2026 end with Thursday 7 January.
LAST_MINUTE = datetime(2027, 1, 7, 23, 59, tzinfo=UTC)
NEXT_DAY = datetime(2027, 1, 8, 0, 0, tzinfo=UTC)

WHOLE_NOTICE = "awaiting_confirmation confirmed listed"
BEFORE_VOTING = f"negotiating submitted returned awaiting_response responded {WHOLE_NOTICE}"
OPEN, CLOSED = f"{BEFORE_VOTING} voting", "upheld not_upheld lapsed withdrawn settled"
RUN_OUT = "awaiting_confirmation+overdue"
"""The time to confirm has ended, and no sweep has noticed yet."""
OFFERED = " ".join(f"{state}+offer" for state in BEFORE_VOTING.split())


class Disputes(Table):
    model, path = Dispute, "disputes"
    OPENINGS = {"raise_dispute": OPENERS, "refer": NEVER}
    MOVES = (
        Row("record_finding", "distributor", "negotiating"),
        Row("submit_notice", CLAIMANTS, "negotiating returned", "submitted"),
        Row("issue", "secretariat", "submitted", "awaiting_response"),
        Row("return_notice", "secretariat", "submitted", "returned"),
        Row("respond", "distributor", "awaiting_response", "responded"),
        Row("respond", "distributor", "+unanswered", unless="voting"),
        Row(
            "request_confirmation",
            "secretariat",
            "responded awaiting_response+overdue",
            "awaiting_confirmation",
            unless="+unlinked",
        ),
        Row("add_information", f"{CLAIMANTS} distributor", WHOLE_NOTICE, unless=RUN_OUT),
        Row("confirm", CLAIMANTS, "awaiting_confirmation", "confirmed", unless=RUN_OUT),
        Row("lapse", REBAND, RUN_OUT, "lapsed"),
        Row("reopen", "secretariat", "lapsed", "confirmed"),
        Row("put_on_agenda", "secretariat", "confirmed", "listed", unless="+no_meeting"),
        Row("open_vote", "secretariat", "listed", "voting", unless="+inquorate"),
        Row("close_vote", "secretariat", "voting", "upheld", unless="+no_ballot"),
        Row("adjourn", "secretariat", "listed voting", "confirmed"),
        Row("withdraw", CLAIMANTS, BEFORE_VOTING, "withdrawn", unless=RUN_OUT),
        Row("offer_settlement", "distributor", BEFORE_VOTING, unless=RUN_OUT),
        Row("accept_settlement", CLAIMANTS, OFFERED, "settled", unless=f"{RUN_OUT} +unlinked"),
        Row("declare_interest", MEMBERS, "confirmed listed voting"),
        Row("vote", "member", "voting", unless="+voted"),
        Row("vote", "alternate other_member", NEVER),  # One's seat is taken, and one is absent.
        # The rules are silent on the rest. None of it moves a dispute.
        Row("withdraw_offer", "distributor", OFFERED, unless=RUN_OUT),
        Row("confirm_link", "secretariat", "+unlinked"),
        Row("add_agent", "customer", OPEN),
        Row("remove_agent", "customer secretariat", f"{OPEN} {CLOSED}"),
        *housekeeping(OPEN, CLOSED),
    )
    RECORDS = {
        "secretariat": "record_finding submit_notice respond add_information confirm withdraw "
        "offer_settlement accept_settlement"
    }
    KNOWN_TO = {
        f"{CLAIMANTS} distributor": f"{OPEN} {CLOSED}",
        MEMBERS: "confirmed listed voting upheld not_upheld",
    }
    UNKNOWN_TO = {"distributor": "+unannounced"}  # The negotiation was held elsewhere.
    _TO_ACCEPT = {CLAIMANTS: "accept_settlement"}
    _TO_DECLARE = {"other_member": "declare_interest"}
    AWAITED = {
        "negotiating": {"distributor": "record_finding"},
        "negotiating+finding": {CLAIMANTS: "submit_notice"},
        "negotiating+offer": _TO_ACCEPT,
        "submitted+unannounced": {"secretariat": "issue"},
        "submitted+offer": {"secretariat": "issue", **_TO_ACCEPT},
        "returned+unannounced": {CLAIMANTS: "submit_notice"},
        "returned+offer": {CLAIMANTS: "submit_notice"},
        "awaiting_response+offer": {"distributor": "respond", **_TO_ACCEPT},
        "awaiting_response+overdue": {"distributor": "respond"},
        "responded+offer": {"secretariat": "request_confirmation", **_TO_ACCEPT},
        "responded+offer+unlinked": {"secretariat": "confirm_link"},
        "awaiting_confirmation+offer": {CLAIMANTS: "confirm"},
        "awaiting_confirmation+unanswered": {CLAIMANTS: "confirm"},
        "confirmed+no_meeting": {"secretariat": ELSEWHERE},
        "confirmed+offer": {"secretariat": "put_on_agenda", **_TO_ACCEPT},
        "listed+inquorate+unanswered": {MEMBERS: "declare_interest"},
        "listed+offer": {**_TO_DECLARE, **_TO_ACCEPT},
        "voting+no_ballot+unanswered": {"member": "vote", **_TO_DECLARE},
        "voting+offer": {"member": "vote", **_TO_DECLARE},
        "voting+offer+voted": _TO_DECLARE,
    }
    WAYS = {
        "negotiating": "complaint add_agent",
        "negotiating+finding": "negotiating record_finding",
        "negotiating+offer": "negotiating offer_settlement",
        "submitted+unannounced": "notice add_agent",
        "submitted+offer": "negotiating+offer submit_notice",
        "returned+unannounced": "submitted+unannounced return_notice",
        "returned+offer": "submitted+offer return_notice",
        "awaiting_response+offer": "submitted+unannounced issue offer_settlement",
        "awaiting_response+overdue": "submitted+unannounced issue run_out",
        "responded+offer": "awaiting_response+offer respond",
        "responded+offer+unlinked": "strangers_notice add_agent issue offer_settlement respond",
        "awaiting_confirmation+offer": "responded+offer request_confirmation",
        "awaiting_confirmation+offer+overdue": "awaiting_confirmation+offer run_out",
        "awaiting_confirmation+unanswered": "awaiting_response+overdue request_confirmation",
        "confirmed+no_meeting": "submitted+unannounced issue respond request_confirmation confirm",
        "confirmed+offer": "awaiting_confirmation+offer confirm convene",
        "listed+inquorate+unanswered": "awaiting_confirmation+unanswered confirm convene "
        "put_on_agenda",
        "listed+offer": "confirmed+offer put_on_agenda seat",
        "voting+no_ballot+unanswered": "listed+inquorate+unanswered seat open_vote",
        "voting+offer": "listed+offer open_vote another_votes",
        "voting+offer+voted": "listed+offer open_vote vote",
        "upheld+offer": "voting+offer close_vote",
        "not_upheld+offer": "listed+offer open_vote vote_against close_vote",
        "lapsed+offer": "awaiting_confirmation+offer+overdue lapse convene",
        "withdrawn+offer": "awaiting_response+offer withdraw",
        "settled": "awaiting_response+offer accept_settlement",
    }
    # Until the next sweep of the timers.
    BARRED = {"awaiting_confirmation+offer+overdue": CLAIMANTS}
    QUICK = "awaiting_confirmation+offer+overdue confirmed+offer voting+offer"
    BODIES = {
        "record_finding": {"finding": "The band is right."},
        "submit_notice": {
            "case": "It is too high.",
            "negotiation": "We did not agree.",
            "evidence": lambda _: evidence(),
            "band_sought": "2",
            "earlier_band_sought": "2",
            "wrong_since": "2022-04-01",
        },
        "respond": {"case": "The band is right."},
        "add_information": {"information": "One more thing."},
        "reopen": {
            "confirmed_on": "2026-12-21",
            "reason": "Misfiled.",
            "proof": lambda _: evidence(),
        },
        "put_on_agenda": {"meeting": lambda self: self.meeting.pk if self.meeting else ""},
        "offer_settlement": {"band_sought": "2", "wrong_since": "2022-04-01"},
        "declare_interest": {"independent": "true"},
        "vote": {"choice": "for"},
    }
    meeting = None

    def arrival(self, scene):
        if "overdue" in scene.facts:
            return date(2027, 1, 7), Scene(scene.replace("+overdue", ""))
        return super().arrival(scene)

    def complaint(self):
        return dispute_in("negotiating", self.people)

    def notice(self):
        return dispute_in("submitted", self.people)

    def strangers_notice(self):
        site = site_for(self.people, customer=None)
        return dispute_in("submitted", self.people, site=site, tariff="hv", billed_band="3")

    def run_out(self, dispute):
        self.clock.move_to(NEXT_DAY)

    def convene(self, dispute):
        self.meeting = convene(self.people)

    def seat(self, dispute):
        seat(self.meeting, dispute, *self.cast.committee.quorum, self.cast.users["alternate"])

    def another_votes(self, dispute):
        act(dispute, "vote", self.cast.committee.supplier[0], choice="for")

    def vote_against(self, dispute):
        self.take(dispute, "vote", choice="against")
