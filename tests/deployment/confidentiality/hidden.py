"""What is kept from whom, in every kind of case. Typed from the rules, never read from the code."""

from dataclasses import dataclass

from banding.models import Load
from disputes.models import Dispute
from tests.guarantees.transitions.doors import Portal
from tests.guarantees.transitions.kinds import (
    TABLES,
    Applications,
    Disputes,
    FinalDemandReturns,
    Meetings,
    Reclassifications,
    Returns,
    Reviews,
    Statements,
)
from tests.guarantees.transitions.kinds.banding import finish_job
from tests.guarantees.transitions.table import CLAIMANTS, MEMBERS, REBAND, ROLES, Scene
from tests.support.cases import act, begin, evidence
from tests.support.disputes import notice
from tests.support.loads import table as sites_file
from tests.support.sites import new_mpan
from tests.support.statements import change_registrant

SIDES = f"{CLAIMANTS} distributor"


@dataclass(frozen=True)
class Secret:
    """Two things that could happen to a case, which some readers must not be able to tell apart."""

    table: type
    parts: str
    scene: str
    kept_from: str
    happens: tuple
    instead: tuple = ()
    """By default, nothing happens. Where the change of stage is public, it happens another way."""
    first: tuple = ()
    told_to: str = "secretariat"
    """Someone whose pages do differ, or the comparison would prove nothing."""

    def __str__(self):
        steps = "+".join(getattr(each, "__name__", each) for each in self.happens)
        return f"{self.table.path}:{self.parts.split()[-1]}:{self.scene}:{steps}"


class OffTheRegister(Disputes):
    def notice(self):
        bill = {
            "site_name": "Invented Works",
            "tariff": "hv",
            "billed_band": "3",
            "gsp_group": "_L",
        }
        body = notice(new_mpan(), **bill)
        return self.take(
            begin(Dispute, "raise_dispute", self.people.customer, **body), "confirm_link"
        )


def do(action, role=None, **answers):
    """Make a step that takes an action with answers of its own."""

    def step(table, case):
        files = {name: each() for name, each in answers.items() if callable(each)}
        table.take(case, action, role, **answers | files)

    step.__name__ = action
    return step


def two_files():
    return [evidence("first.txt", b"One."), evidence("second.txt", b"Another, and longer.")]


def reading(table, case):
    assert Portal(table.people.authority).client.get(case.get_absolute_url()).status_code == 200


def another_offer(table, dispute):
    table.take(dispute, "offer_settlement", band_sought="1", explanation="Our last word.")


def another_network_reports(table, review):
    other = table.people.other_distributor
    rows = table.their_rows = [row | {"mpan": new_mpan("18")} for row in table.rows]
    theirs = review.returns.get(distributor=other.organisation)
    finish_job(act(theirs, "provide_data", other, sites=sites_file(*rows)))


def another_network_issues_lists(table, review):
    other = table.people.other_distributor
    theirs = review.returns.get(distributor=other.organisation)
    if theirs.state == "awaiting_allocation":
        act(theirs, "reallocate", other, sites=sites_file(*table.their_rows))
        load = Load.objects.filter(source=theirs).latest("pk")
        finish_job(load)
        finish_job(act(load, "confirm", other))
    finish_job(act(theirs.reloaded(), "issue_lists", other))


def another_votes_against(table, dispute):
    act(dispute, "vote", table.cast.committee.supplier[0], choice="against")


def correcting_the_register(table, case):
    change_registrant(case.site, table.people.other_supplier, case.received_date.replace(month=1))


def others_declare(table, dispute):
    for member in table.cast.committee.supplier[:2]:
        act(dispute, "declare_interest", member, independent=False)


def _insiders(table, scene):
    outside = (REBAND, "secretariat")
    return " ".join(
        role for role in ROLES if table.knows(Scene(scene), role) and role not in outside
    )


INDEPENDENT = (do("declare_interest", "member"),)
OTHER_WORDS = {"case": "Something else entirely.", "evidence": two_files}
REFERRAL = do("raise_dispute", band_sought="1", **OTHER_WORDS)

SECRETS = (
    # The committee never sees an offer, whether or not a member has declared independence.
    Secret(
        Disputes,
        "settlement",
        "confirmed+no_meeting",
        MEMBERS,
        ("offer_settlement",),
        first=INDEPENDENT,
    ),
    Secret(
        Disputes,
        "settlement",
        "listed+inquorate+unanswered",
        f"{MEMBERS} observer",
        ("offer_settlement",),
        first=INDEPENDENT,
    ),
    Secret(
        OffTheRegister,
        "settlement",
        "listed+inquorate+unanswered",
        MEMBERS,
        (do("offer_settlement", billed_band="4"),),
        first=INDEPENDENT,
    ),
    Secret(Disputes, "settlement", "listed+offer", f"{MEMBERS} observer", ("withdraw_offer",)),
    Secret(
        Disputes,
        "settlement",
        "listed+offer",
        MEMBERS,
        (another_offer, "open_vote"),
        ("withdraw_offer", "open_vote"),
    ),
    Secret(
        Disputes,
        "settlement",
        "listed+offer",
        MEMBERS,
        (another_offer, "offer_settlement", "accept_settlement"),
        ("accept_settlement",),
    ),
    # 7.4: the distributor has the notice once it is issued, and never the reason for its return.
    Secret(
        Disputes,
        "notice",
        "negotiating",
        "distributor",
        (do("submit_notice", band_sought="1", wrong_since="2024-04-01", **OTHER_WORDS),),
        ("submit_notice",),
    ),
    Secret(
        Disputes,
        "claimant",
        "submitted+offer",
        "distributor",
        (do("return_notice", reason="No bill."),),
        ("return_notice",),
    ),
    Secret(
        Disputes,
        "claimant",
        "submitted+unannounced",
        f"distributor {MEMBERS}",
        (
            do("return_notice", reason="No bill."),
            "submit_notice",
            "issue",
            "respond",
            "request_confirmation",
            "confirm",
        ),
        ("return_notice", "submit_notice", "issue", "respond", "request_confirmation", "confirm"),
    ),
    Secret(
        Disputes,
        "the whole case",
        "submitted+unannounced",
        f"distributor supplier {MEMBERS}",
        ("return_notice",),
    ),
    Secret(
        Disputes,
        "the whole case",
        "awaiting_response+offer",
        f"{MEMBERS} observer other_distributor",
        ("respond", "request_confirmation"),
    ),
    # 7.5: the Customer has the distributor's case once the whole notice is issued.
    Secret(
        Disputes,
        "response",
        "awaiting_response+offer",
        CLAIMANTS,
        (do("respond", **OTHER_WORDS),),
        ("respond",),
    ),
    # 7.14: a member has only the parties' names until they declare independence.
    Secret(
        Disputes,
        "subject progress details",
        "listed+offer",
        "other_member observer",
        ("add_information",),
    ),
    Secret(
        Disputes, "details", "listed+offer", "other_member observer", ("remove_agent", "add_agent")
    ),
    Secret(
        Disputes, "response", "listed+inquorate+unanswered", f"{MEMBERS} observer", ("respond",)
    ),
    Secret(
        Disputes,
        "negotiation",
        "negotiating",
        "other_member",
        ("record_finding", "submit_notice", "issue", "respond", "request_confirmation", "confirm"),
        ("submit_notice", "issue", "respond", "request_confirmation", "confirm"),
    ),
    Secret(
        Disputes,
        "declarations",
        "listed+inquorate+unanswered",
        f"{SIDES} observer",
        ("declare_interest", others_declare),
    ),
    Secret(Disputes, "deliberation", "voting+offer", f"{SIDES} other_member observer", ("vote",)),
    Secret(
        Disputes,
        "deliberation",
        "listed+offer",
        f"{SIDES} other_member",
        ("open_vote", "vote_against", "another_votes", "close_vote"),
        ("open_vote", "vote", another_votes_against, "close_vote"),
    ),
    Secret(
        Disputes,
        "details",
        "voting+offer",
        "other_member observer",
        (do("adjourn", reason="The bill is forged."),),
        ("adjourn",),
    ),
    Secret(Disputes, "register", "responded+offer+unlinked", CLAIMANTS, (correcting_the_register,)),
    Secret(
        Disputes,
        "internal",
        "responded+offer+unlinked",
        f"{SIDES} authority",
        (do("confirm_link", basis="A lease."),),
        ("confirm_link",),
    ),
    Secret(Disputes, "access-log", "listed+offer", f"{SIDES} {MEMBERS}", (reading,)),
    # 7.10: an observer has the notice of a meeting, and what happens in the room.
    Secret(
        Meetings,
        "members-only",
        "convened",
        "observer",
        (do("amend", papers=two_files),),
        (do("amend", papers=evidence),),
    ),
    # A Registrant that did not begin a case has the certificate, and nothing of the claimant's.
    Secret(
        Reclassifications,
        "details",
        "submitted",
        "supplier",
        ("remove_agent", "add_agent"),
    ),
    Secret(
        Reclassifications,
        "referral",
        "rejected",
        "distributor supplier",
        (REFERRAL,),
        ("raise_dispute",),
    ),
    Secret(Applications, "referral", "refused", "distributor", (REFERRAL,), ("raise_dispute",)),
    *(
        Secret(table, "register", "submitted+unlinked", CLAIMANTS, (correcting_the_register,))
        for table in (Applications, Reclassifications)
    ),
    *(
        Secret(
            table,
            "internal",
            scene,
            f"{CLAIMANTS} authority",
            (do("confirm_link", basis="A lease."),),
            ("confirm_link",),
        )
        for table, scene in (
            (Applications, "submitted+unlinked"),
            (Reclassifications, "submitted+unlinked"),
            (FinalDemandReturns, "reported+unlinked"),
        )
    ),
    # A Registrant has the band change and its own lines.
    Secret(
        Statements, "other-shares", "issued+two_payees", "supplier", ("pay_the_other_supplier",)
    ),
    Secret(
        Statements,
        "other-shares",
        "issued+two_payees+one_paid",
        "supplier",
        ("withdraw_credit_note",),
    ),
    Secret(Statements, "other-shares", "issued+two_payees", "other_supplier", ("settle",)),
    Secret(
        Statements,
        "details",
        "calculated+two_payees",
        "supplier other_supplier",
        ("check_again", "remove_agent"),
    ),
    # 3.2: distributors have the boundaries once they are published.
    Secret(
        Reviews,
        "working",
        "collecting+data",
        "distributor",
        (another_network_reports,),
        first=(do("add_distributor", distributor="18"),),
    ),
    Secret(
        Reviews,
        "working",
        "collecting+data",
        "distributor supplier",
        (do("determine", method="nearest-rank"), "job"),
        ("determine", "job"),
    ),
    Secret(Reviews, "subject progress details", "published", "supplier", ("add_distributor",)),
    Secret(
        Reviews,
        "lists",
        "collecting+data",
        "distributor",
        (another_network_issues_lists,),
        first=(
            *(do("add_distributor", distributor="18"), another_network_reports),
            *("determine", "job", "publish", another_network_issues_lists),
        ),
        told_to="supplier",
    ),
    Secret(Returns, "reallocation", "awaiting_allocation", "banding_agent", ("reallocate",)),
    Secret(
        Returns,
        "subject progress details reallocation",
        "issued",
        "banding_agent supplier",
        ("reallocate",),
    ),
    # The Secretariat's own notes, in every kind.
    *(
        Secret(table, "internal", scene, _insiders(table, scene), ("add_note", "assign"))
        for table in TABLES
        for scene in [
            {Disputes: "listed+offer", Reviews: "published"}.get(table, table.scenes()[0])
        ]
    ),
)
