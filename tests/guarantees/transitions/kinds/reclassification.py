"""Applications (6), certificates (1.10, 5A) and the transitional process (5)."""

from datetime import date

from reclassification.models import (
    Application,
    FinalDemandReturn,
    Reclassification,
    TransitionalCase,
)
from tests.guarantees.transitions.table import (
    CLAIMANTS,
    DISTRIBUTORS,
    NEVER,
    NOT_YOURS,
    OPENERS,
    REBAND,
    Row,
    Scene,
    Table,
    housekeeping,
)
from tests.support.cases import act, begin, evidence
from tests.support.reclassification import (
    applied_by_post,
    apply_for,
    certify,
    large_site,
    on,
    record,
)
from tests.support.sites import new_mpan

PARTIES = f"{CLAIMANTS} distributor"
AS_BILLED = {"tariff": "hv", "billed_band": "4"}
REFERRAL = {"band_sought": "2", "case": "They are wrong.", "evidence": lambda _: evidence()}


def every_claim(open_states, closed_states):
    return (
        Row("confirm_link", "distributor secretariat", "+unlinked"),
        Row("add_agent", "customer", open_states),
        Row("remove_agent", "customer secretariat", f"{open_states} {closed_states}"),
        *housekeeping(open_states, closed_states),
    )


class Applications(Table):
    model, path = Application, "applications"
    OPEN = "submitted awaiting_information"
    CLOSED = "approved unchanged refused disputed withdrawn"
    OWN = "submitted+distributors_own"
    OPENINGS = {"apply": f"{OPENERS} {DISTRIBUTORS}"}
    MOVES = (
        Row("request_information", "distributor", "submitted", "awaiting_information", unless=OWN),
        Row("provide_information", CLAIMANTS, OPEN, "submitted"),
        Row("approve", "distributor", "submitted+same_band", "unchanged"),
        Row("approve", "distributor", OPEN, "approved", unless="+unlinked +no_letter +immaterial"),
        Row("refuse", "distributor", OPEN, "refused", unless=OWN),
        Row("withdraw", CLAIMANTS, OWN, NOT_YOURS),
        Row("withdraw", CLAIMANTS, OPEN, "withdrawn"),
        Row("withdraw", "distributor", OWN, "withdrawn"),
        Row("withdraw", "distributor", OPEN, NOT_YOURS),
        Row("raise_dispute", CLAIMANTS, "refused", "disputed"),
        *every_claim(OPEN, CLOSED),
    )
    RECORDS = {
        "distributor": "provide_information withdraw",
        "secretariat": "provide_information withdraw raise_dispute request_information approve "
        "refuse",
    }
    KNOWN_TO = {PARTIES: f"{OPEN} {CLOSED}"}
    AWAITED = {
        "submitted": {"distributor": "approve"},
        "submitted+same_band": {"distributor": "approve"},
        "submitted+immaterial": {"distributor": "refuse"},
        "submitted+no_letter": {"distributor": "request_information"},
        "submitted+unlinked": {"distributor": "confirm_link"},
        OWN: {"distributor": "approve"},
        "awaiting_information": {CLAIMANTS: "provide_information"},
    }
    WAYS = {
        "submitted": "application",
        "submitted+same_band": "within_the_band",
        "submitted+immaterial": "exactly_half",
        "submitted+no_letter": "by_post",
        "submitted+unlinked": "from_a_stranger",
        OWN: "from_the_distributor",
        "awaiting_information": "submitted request_information",
        "approved": "submitted approve",
        "unchanged": "submitted+same_band approve",
        "refused": "submitted refuse",
        "disputed": "refused raise_dispute",
        "withdrawn": "submitted withdraw",
    }
    BODIES = {
        "request_information": {"information": "Which lines?"},
        "provide_information": {"information": "The first two."},
        "raise_dispute": REFERRAL,
    }

    def application(self, **changes):
        return apply_for(large_site(self.people), self.people.customer, **changes)

    def within_the_band(self):
        return self.application(new_figure="5000")

    def exactly_half(self):
        return self.application(new_figure="1200")

    def by_post(self):
        return applied_by_post(large_site(self.people), self.people, directors_letter=None)

    def from_a_stranger(self):
        site = large_site(self.people, customer=None)
        return apply_for(site, self.people.customer, allocated_on=2400, **AS_BILLED)

    def from_the_distributor(self):
        return apply_for(large_site(self.people), self.people.distributor)


class Reclassifications(Table):
    model, path = Reclassification, "reclassifications"
    UNDECIDED = "awaiting_certificate awaiting_notification submitted"
    OPEN, CLOSED = f"{UNDECIDED} accepted", "reclassified ended rejected disputed withdrawn"
    OPENINGS = {"certify": OPENERS, "notify": OPENERS}
    MOVES = (
        Row("request_certificate", PARTIES, "awaiting_certificate"),
        Row("add_certificate", "supplier", "awaiting_certificate", "submitted"),
        Row("add_certificate", "customer", "awaiting_certificate+cmrs", "submitted"),
        Row("add_certificate", "agent", NEVER),
        Row("add_notification", CLAIMANTS, "awaiting_notification", "submitted"),
        Row("accept", "distributor", "submitted", "accepted", unless="+unlinked"),
        Row("notify_registrants", "distributor", "accepted", "reclassified"),
        Row("reject", "distributor", UNDECIDED, "rejected"),
        Row("withdraw", CLAIMANTS, UNDECIDED, "withdrawn"),
        Row("withdraw", "supplier", "submitted", "withdrawn"),  # Its own certificate.
        Row("raise_dispute", CLAIMANTS, "rejected", "disputed", unless="+no_certificate"),
        Row("end", REBAND, "accepted reclassified", "ended"),
        *every_claim(OPEN, CLOSED),
    )
    RECORDS = {
        "distributor": "add_certificate add_notification withdraw",
        "secretariat": "add_certificate add_notification withdraw raise_dispute accept reject "
        "notify_registrants",
    }
    KNOWN_TO = {f"{PARTIES} supplier": f"{OPEN} {CLOSED}"}
    UNKNOWN_TO = {"supplier": "awaiting_notification"}  # The Customer certified an MSID.
    AWAITED = {
        "awaiting_certificate": {"supplier": "add_certificate"},
        "awaiting_certificate+cmrs": {"customer supplier": "add_certificate"},
        "awaiting_notification": {CLAIMANTS: "add_notification"},
        "submitted": {"distributor": "accept"},
        "submitted+unlinked": {"distributor": "confirm_link"},
        "accepted": {"distributor": "notify_registrants"},
    }
    WAYS = {
        "awaiting_certificate": "notification",
        "awaiting_certificate+cmrs": "notification_of_an_msid",
        "awaiting_notification": "certificate",
        "submitted": "awaiting_certificate add_certificate",
        "submitted+unlinked": "from_a_stranger request_certificate add_certificate",
        "accepted": "submitted accept",
        "reclassified": "accepted notify_registrants",
        "ended": "reclassified end",
        "rejected": "submitted reject",
        "rejected+no_certificate": "awaiting_certificate reject",
        "disputed": "rejected raise_dispute",
        "withdrawn": "submitted withdraw",
    }
    BODIES = {
        "request_certificate": {"registrant": lambda self: self.people.supplier.organisation_id},
        "add_certificate": {
            "facility": "storage",
            "export_meters": lambda self: self.export_meter,
            "declaration": "on",
            "certificate": lambda _: evidence(),
            "signatory": "Sunil Mockup",
            "signatory_position": "Head of settlement",
        },
        "add_notification": {"description": "It is a battery."},
        "notify_registrants": {
            "import_registrant": lambda self: self.people.supplier.organisation_id,
            "export_registrant": lambda self: self.people.supplier.organisation_id,
        },
        "raise_dispute": REFERRAL,
    }
    export_meter = None

    def notification(self, site=None, **bill):
        site = site or large_site(self.people)
        self.export_meter = new_mpan() if len(site.lead_meter) == 13 else site.lead_meter
        told = {"mpan": site.lead_meter, "facility": "storage", "description": "It is a battery."}
        return begin(Reclassification, "notify", self.people.customer, **told, **bill)

    def notification_of_an_msid(self):
        site = large_site(self.people, mpan="7001")
        return self.notification(site, distributor=site.distributor.code)

    def from_a_stranger(self):
        return self.notification(large_site(self.people, customer=None), **AS_BILLED)

    def certificate(self):
        site = large_site(self.people, mpan="7002")
        alone = {"is_notification": False, "distributor": site.distributor.code}
        return certify(site, self.people.customer, **alone)

    def end(self, case):
        self.clock.move_to(on("2027-02-01"))
        report = {"mpan": case.meter, "stopped_on": "2027-01-20", "reason": "Offices were added."}
        reported = begin(FinalDemandReturn, "report", self.people.distributor, **report)
        act(reported, "allocate", self.people.distributor, estimate=900)


class FinalDemandReturns(Table):
    model, path = FinalDemandReturn, "returns-to-final-demand"
    OPENINGS = {"report": f"{OPENERS} {DISTRIBUTORS}"}
    MOVES = (
        Row("allocate", "distributor", "reported", "returned", unless="+unlinked"),
        Row("dismiss", "distributor", "reported", "dismissed"),
        *every_claim("reported", "returned dismissed"),
    )
    RECORDS = {"secretariat": "allocate dismiss"}
    KNOWN_TO = {PARTIES: "reported returned dismissed"}
    AWAITED = {
        "reported": {"distributor": "allocate"},
        "reported+unlinked": {"distributor": "confirm_link"},
    }
    WAYS = {
        "reported": "report",
        "reported+unlinked": "from_a_stranger",
        "returned": "reported allocate",
        "dismissed": "reported dismiss",
    }
    BODIES = {"allocate": {"estimate": "900"}}

    def report(self, **details):
        site = large_site(self.people, band="none", figure=None, **details)
        report = {"mpan": site.lead_meter, "stopped_on": "2026-11-20", "reason": "Offices."}
        return begin(FinalDemandReturn, "report", self.people.customer, tariff="hv", **report)

    def from_a_stranger(self):
        return self.report(customer=None)


class TransitionalCases(Table):
    """Today is long after the last day to challenge, unless a scene says otherwise."""

    model, path = TransitionalCase, "transitional-reclassifications"
    OPEN, CLOSED = "determined notified challenged", "agreed band_stands"
    OPENINGS = {"determine": DISTRIBUTORS}
    MOVES = (
        Row("notify_registrants", "distributor", "determined", "notified"),
        Row("challenge", f"{CLAIMANTS} supplier", "notified+september_2021", "challenged"),
        Row("record_agreement", "distributor", "challenged", "agreed"),
        Row(
            "let_stand",
            f"distributor secretariat {REBAND}",
            "notified challenged",
            "band_stands",
            unless="+september_2021",
        ),
        *housekeeping(OPEN, CLOSED),
    )
    RECORDS = {
        "distributor": "challenge",
        "secretariat": "challenge notify_registrants record_agreement",
    }
    KNOWN_TO = {
        "distributor": f"{OPEN} {CLOSED}",
        f"{CLAIMANTS} supplier": f"notified challenged {CLOSED}",
    }
    AWAITED = {
        "determined": {"distributor": "notify_registrants"},
        "notified": {"distributor": "let_stand"},
        "notified+september_2021": {f"{CLAIMANTS} supplier": "challenge"},
        "challenged": {"distributor": "record_agreement"},
    }
    BARRED = {"notified+september_2021": "distributor"}
    WAYS = {
        "determined": "determination",
        "notified": "determined notify_registrants",
        "notified+september_2021": "determination_at_the_time notify_registrants",
        "challenged": "notified record_a_challenge",
        "agreed": "challenged record_agreement",
        "band_stands": "notified let_stand",
    }
    BODIES = {
        "notify_registrants": {
            "told_on": "2021-08-31",
            "import_registrant": lambda self: self.people.supplier.organisation_id,
        },
        "challenge": {"band_sought": "2", "case": "It was 900 kVA."},
        "record_agreement": {"band": "2", "agreed_on": "2021-09-15"},
    }

    def arrival(self, scene):
        return date(2021, 9, 15), Scene(f"{scene}+september_2021")

    def determination(self):
        site = large_site(self.people, since=date(2026, 4, 1))
        found = {"mpan": site.lead_meter, "tariff": "hv", "band": "3"}
        return begin(TransitionalCase, "determine", self.people.distributor, **found)

    def determination_at_the_time(self):
        self.clock.move_to(on("2021-09-15"))
        return self.determination()

    def record_a_challenge(self, case):
        came = {"sender": self.people.customer, "day": "2021-09-15"}
        record(case, "challenge", self.people.distributor, **came, **self.body("challenge"))
