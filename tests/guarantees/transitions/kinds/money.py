"""Statements, the charges that price them, and private networks' claims (DCP328)."""

from datetime import date

from django.utils import timezone

from casework.timers.sweep import run_timers
from private_networks.models import PrivateNetworkClaim
from rebates.models import ChargeImport, Statement
from tests.guarantees.transitions.table import (
    CLAIMANTS,
    DISTRIBUTORS,
    ELSEWHERE,
    NEVER,
    REBAND,
    Row,
    Table,
    housekeeping,
)
from tests.support import private_networks as networks
from tests.support.cases import act, evidence
from tests.support.charges import accept, type_residuals
from tests.support.disputes import dispute_in, site_for
from tests.support.reclassification import on
from tests.support.statements import change_registrant

KEEPERS = "distributor secretariat"
PARTIES = f"{CLAIMANTS} distributor"


class Statements(Table):
    model, path = Statement, "statements"
    OPEN, CLOSED = "waiting_for_charges calculated issued", "settled cancelled"
    OPENINGS = {"draw_up": NEVER}
    MOVES = (
        Row("reprice", REBAND, "waiting_for_charges calculated", "calculated"),
        Row("give_consumption", f"{CLAIMANTS} {KEEPERS}", "calculated+unit_rates_differ"),
        Row("issue", "distributor", "calculated", "issued", unless="+no_payee +stale"),
        Row("settle", "distributor", "issued+one_paid", "settled"),
        Row("settle", "distributor", "issued"),
        Row("withdraw_credit_note", KEEPERS, "issued+one_paid settled", "issued"),
        Row("check_again", KEEPERS, f"{OPEN} {CLOSED}"),
        Row("remove_agent", REBAND, f"{OPEN} {CLOSED}"),
        *housekeeping(OPEN, CLOSED),
    )
    RECORDS = {"secretariat": "issue settle"}
    KNOWN_TO = {
        f"{PARTIES} supplier": f"{OPEN} {CLOSED}",
        "other_supplier": "+two_payees",
    }
    UNKNOWN_TO = {"supplier": "+no_payee cancelled"}
    AWAITED = {
        "waiting_for_charges": {"distributor": ELSEWHERE},
        "calculated+two_payees": {"distributor": "issue"},
        "calculated+unit_rates_differ": {"distributor": "issue"},
        "calculated+stale": {"distributor": "check_again"},
        "issued+two_payees": {"distributor": "settle"},
        "issued+two_payees+one_paid": {"distributor": "settle"},
    }
    BARRED = {"calculated+no_payee": "distributor"}
    WAYS = {
        "waiting_for_charges": "for_an_ehv_site",
        "calculated+two_payees": "for_two_suppliers",
        "calculated+unit_rates_differ": "in_the_south",
        "calculated+no_payee": "for_no_supplier",
        "calculated+stale": "settlement change_supplier",
        "issued+two_payees": "calculated+two_payees issue",
        "issued+two_payees+one_paid": "issued+two_payees pay_the_other_supplier",
        "settled+two_payees": "issued+two_payees+one_paid settle",
        "cancelled": "settlement issue needless_supplement",
    }
    BODIES = {
        "settle": {
            "credit_note": "CN-1",
            "payee": lambda self: self.people.supplier.organisation_id,
        },
        "withdraw_credit_note": {
            "payee": lambda self: self.people.other_supplier.organisation_id,
            "reason": "Mistyped.",
        },
        "give_consumption": {"year": "2025/26", "red_kwh": 1, "amber_kwh": 2, "green_kwh": 3},
    }

    def settlement(self, site=None, **claim):
        people = self.people
        self.site = site or site_for(people)
        self.dispute = dispute_in("negotiating", people, site=self.site, **claim)
        act(self.dispute, "add_agent", people.customer, **self.body("add_agent"))
        act(self.dispute, "offer_settlement", people.distributor)
        act(self.dispute, "accept_settlement", people.customer)
        return self.site.statements.get()

    def for_an_ehv_site(self):
        return self.settlement(site_for(self.people, tariff="ehv"), wrong_since="2026-04-01")

    def for_two_suppliers(self):
        site = site_for(self.people)
        change_registrant(site, self.people.other_supplier, date(2023, 10, 1))
        return self.settlement(site)

    def in_the_south(self):
        return self.settlement(site_for(self.people, gsp_group="_H"))

    def for_no_supplier(self):
        return self.settlement(site_for(self.people, registrant=None))

    def change_supplier(self, statement):
        change_registrant(self.site, self.people.other_supplier, date(2026, 6, 1))

    def pay_the_other_supplier(self, statement):
        self.take(statement, "settle", payee=self.people.other_supplier.organisation_id)

    def needless_supplement(self, statement):
        for registrant in (self.people.other_supplier, self.people.supplier):
            change_registrant(self.site, registrant, date(2026, 4, 1))
            self.take(statement, "check_again")
        return statement.supplements.get()

    def reprice(self, statement):
        if statement.state == "waiting_for_charges":
            accept(type_residuals(self.people.distributor, year="2026/27"), self.people.distributor)
        else:
            change_registrant(self.site, self.people.other_supplier, date(2022, 6, 1))
            self.take(statement, "check_again")

    def remove_agent(self, statement):
        act(self.dispute, "remove_agent", self.people.customer, reason="Finished.")


class ChargeImports(Table):
    model, path = ChargeImport, "charge-imports"
    OPENINGS = dict.fromkeys(("upload", "type_residuals"), f"{DISTRIBUTORS} secretariat")
    MOVES = (
        Row("accept", f"{KEEPERS} {REBAND}", "checking", "accepted"),
        Row("discard", KEEPERS, "checking", "discarded"),
        *housekeeping("checking", "accepted discarded"),
    )
    KNOWN_TO = {"distributor": "checking accepted discarded"}
    AWAITED = {"checking": {KEEPERS: "accept"}}
    WAYS = {"checking": "residuals", "accepted": "checking accept", "discarded": "checking discard"}

    def residuals(self):
        return type_residuals(self.people.distributor)


class NetworkClaims(Table):
    """The Customer is the network's operator, and its agent made the claim."""

    model, path = PrivateNetworkClaim, "private-network-claims"
    OPEN, CLOSED = "applied accepted calculating", "refused withdrawn ended"
    OPENINGS = {"apply": f"{CLAIMANTS} other_customer"}
    MOVES = (
        Row("add_evidence", CLAIMANTS, "applied"),
        Row("withdraw", CLAIMANTS, "applied", "withdrawn"),
        Row("accept", "distributor", "applied", "accepted"),
        Row("refuse", "distributor", "applied", "refused"),
        Row("open_calculation", REBAND, "accepted+year_over", "calculating"),
        Row("calculate_early", "distributor", "accepted", "calculating"),
        Row("calculate", "distributor", "calculating+last_days", "ended"),
        Row("calculate", "distributor", "calculating", "accepted"),
        Row("end", PARTIES, "accepted calculating", "calculating"),
        Row("correct", "distributor", "+rebated"),
        *housekeeping(OPEN, CLOSED),
    )
    RECORDS = {"secretariat": "add_evidence withdraw accept refuse end"}
    KNOWN_TO = {PARTIES: f"{OPEN} {CLOSED}"}
    AWAITED = {
        "applied": {"distributor": "accept"},
        "calculating": {"distributor": "calculate"},
        "calculating+last_days+rebated": {"distributor": "calculate"},
    }
    WAYS = {
        "applied": "claim",
        "accepted": "applied accept",
        "accepted+year_over": "accepted pass_31_march",
        "accepted+rebated": "calculating first_statement",
        "calculating": "accepted calculate_early",
        "calculating+last_days+rebated": "accepted+rebated end",
        "refused": "applied refuse",
        "withdrawn": "applied withdraw",
        "ended+rebated": "calculating+last_days+rebated calculate",
    }
    BODIES = {
        "add_evidence": {"evidence": lambda _: evidence()},
        "calculate_early": {"to_date": lambda self: self.rebated_to, "reason": "Agreed."},
        "end": {"end_date": "2026-11-30", "reason": "Sold."},
        "correct": {"statement": lambda self: self.statement, "reason": "Miscounted."},
    }
    rebated_to, statement, claims = "2026-06-12", "", 0

    def claim(self):
        if not self.claims:
            networks.upload_tariffs(self.people.distributor, "2026/27")
        self.claims += 1
        homes = networks.homes(2, first=10 * self.claims)
        system = networks.park(self.people, homes, name=f"Invented Park {self.claims}")
        return networks.apply(system, self.people.agent, "2026-04-01")

    def pass_31_march(self, claim):
        self.clock.move_to(on("2027-04-01"))

    def open_calculation(self, claim):
        run_timers(timezone.now())

    def first_statement(self, claim):
        """Leave something to correct: a home was missed."""
        self.take(claim, "calculate")
        self.rebated_to, self.statement = "2026-09-30", Statement.objects.latest("pk").reference
        homes = networks.homes(3, first=10 * self.claims)
        networks.upload(claim.system, "meters", homes, self.people.distributor)
