"""A dispute beside the site's other cases, and across the end of a month or a period.

Expected sums use the South West's published HV fixed charges for 2026/27: 298.61, 525.10, 1,016.12
and 1,908.16 pence a day for bands 1 to 4.
"""

from datetime import date

import pytest

from banding.queries import billed_on
from banding.spans import Finding
from casework.errors import Refusal
from disputes.models import Dispute
from disputes.panels.hearing import motion
from rebates.queries.outcomes import statement_of
from schedule32.terms import Band, Tariff
from tests.support.cases import act, begin
from tests.support.disputes import dispute_in, notice, site_for
from tests.support.reclassification import apply_for, large_site, money, on, record

THIS_PERIOD = {"wrong_since": "2026-04-01", "band_sought": "3"}


def settle(dispute, people):
    act(dispute, "offer_settlement", people.distributor)
    return act(dispute, "accept_settlement", people.customer)


def test_a_dispute_leaves_alone_a_later_reallocation(people, clock, client):
    site = large_site(people)
    clock.move_to(on("2026-09-01"))
    dispute = dispute_in("responded", people, site=site, **THIS_PERIOD)
    clock.move_to(on("2026-10-01"))
    act(apply_for(site, people.customer, new_figure="400"), "approve", people.distributor)
    clock.move_to(on("2026-12-21"))
    client.force_login(people.customer)
    # 183 days to 30 September, at 1,908.16 less 1,016.12.
    assert "£1,632.43" in client.get(dispute.get_absolute_url()).text
    statement = statement_of(settle(dispute, people))
    assert str(statement.total_gbp) == "1632.43"
    assert any("1 October 2026" in step for step in statement.steps)
    assert billed_on(site, date(2027, 1, 1)).band is Band.ONE


def test_a_reallocation_can_itself_be_disputed_from_its_first_day(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-10-01"))
    act(apply_for(site, people.customer), "approve", people.distributor)
    clock.move_to(on("2026-12-21"))
    dispute = dispute_in("settled", people, site=site, wrong_since="2026-10-01", band_sought="1")
    assert money(dispute)[2] == "208.37"  # 92 days at 525.10 less 298.61
    assert billed_on(site, date(2027, 1, 1)).band is Band.ONE


def test_a_dispute_about_earlier_days_does_not_cut_short_a_waiting_application(people, clock):
    site = large_site(people)
    clock.move_to(on("2026-10-01"))
    application = apply_for(site, people.customer, new_figure="400")
    clock.move_to(on("2026-11-02"))
    dispute_in("settled", people, site=site, **THIS_PERIOD)
    clock.move_to(on("2026-12-21"))
    approved = act(application, "approve", people.distributor, allocated_on=1900)
    assert money(approved)[2] == "660.11"  # 92 days at 1,016.12 less 298.61
    assert billed_on(site, date(2027, 1, 1)).band is Band.ONE


@pytest.mark.parametrize("decided", ["2026-03-31", "2026-04-01"])
def test_a_period_that_began_after_the_claim_keeps_its_own_allocation(people, clock, decided):
    hv = {"tariff": Tariff.HV}
    billed = [
        Finding(from_date=date(2022, 4, 1), to_date=date(2026, 3, 31), band=Band.THREE, **hv),
        Finding(from_date=date(2026, 4, 1), band=Band.ONE, **hv),
    ]
    site = site_for(people, billed=billed)
    clock.move_to(on("2026-03-02"))
    dispute = dispute_in("responded", people, site=site)
    act(dispute, "offer_settlement", people.distributor)
    clock.move_to(on(decided))
    settled = act(dispute, "accept_settlement", people.customer)
    assert money(settled)[2] == "89522.97"  # The first example, less 275 days at 491.02
    assert billed_on(site, date(2026, 5, 1)).band is Band.ONE


class TestSomethingRecordedLate:
    def test_the_cap_counts_back_from_the_day_that_the_acceptance_came(self, people, clock):
        site = site_for(people, gsp_group="_N", tariff="lv", band="4")
        dispute = dispute_in("responded", people, site=site, band_sought="3")
        act(dispute, "offer_settlement", people.distributor)
        clock.move_to(on("2027-10-25"))
        by_post = {"sender": people.customer, "day": "2027-10-15"}
        settled = record(dispute, "accept_settlement", people.secretariat, **by_post)
        assert money(settled) == ("2022-10-15", "2027-10-31", "28344.74")

    def test_an_acceptance_cannot_come_before_its_offer(self, people, clock):
        dispute = dispute_in("responded", people)
        clock.move_to(on("2027-01-05"))
        act(dispute, "offer_settlement", people.distributor)
        by_post = {"sender": people.customer, "day": "2027-01-04"}
        with pytest.raises(Refusal, match="5 January 2027"):
            record(dispute, "accept_settlement", people.secretariat, **by_post)

    def test_a_corrected_notice_cannot_come_before_its_return(self, people, clock):
        dispute = dispute_in("submitted", people)
        clock.move_to(on("2026-12-23"))
        act(dispute, "return_notice", people.secretariat, reason="Thin.")
        by_post = {"sender": people.customer, "day": "2026-12-22"}
        with pytest.raises(Refusal, match="23 December 2026"):
            record(dispute, "submit_notice", people.secretariat, **by_post)

    def test_an_answer_that_came_in_time_is_not_left_on_record_as_missed(self, people, clock):
        dispute = dispute_in("submitted", people)
        clock.move_to(on("2026-12-22"))
        act(dispute, "issue", people.secretariat)
        clock.move_to(on("2027-01-12"))
        act(dispute, "request_confirmation", people.secretariat, reason="Nothing came.")
        by_post = {"sender": people.distributor, "case": "No."}
        with pytest.raises(Refusal, match="before it was asked for"):
            record(dispute, "respond", people.secretariat, day="2026-12-21", **by_post)
        answered = record(dispute, "respond", people.secretariat, day="2027-01-08", **by_post)
        deadline = answered.deadlines.get(key="respond")
        assert (deadline.outcome, deadline.closed_date) == ("met", date(2027, 1, 8))


class TestTheDayThatTheRequestWasReceived:
    def test_the_distributor_cannot_move_one_that_is_on_record(self, people, clock):
        clock.move_to(on("2026-10-01"))
        case = apply_for(large_site(people), people.customer)
        clock.move_to(on("2026-12-21"))
        act(act(case, "refuse", people.distributor, reason="No."), "raise_dispute", people.customer)
        dispute = act(Dispute.objects.get(), "issue", people.secretariat)
        act(dispute, "respond", people.distributor, case="No.", request_received_date="2026-12-21")
        assert money(settle(dispute, people))[0] == "2026-10-01"

    def test_the_committee_is_told_when_the_distributor_moves_the_customers(self, people):
        claim = {"ground": "change-of-use", "request_received_date": "2025-01-06"}
        dispute = dispute_in("awaiting_response", people, **claim)
        answer = {"case": "No.", "request_received_date": "2026-06-01"}
        dispute = act(dispute, "respond", people.distributor, **answer)
        assert "before 1 June 2026" in motion(dispute)
        assert "6 January 2025" in dispute.events.get(action="respond").note


def test_confirming_a_link_cannot_leave_two_disputes_open_on_one_ground(people):
    site = site_for(people)
    first = begin(Dispute, "raise_dispute", people.other_customer, **notice(site.lead_meter))
    second = dispute_in("submitted", people, site=site)
    with pytest.raises(Refusal, match=second.reference):
        act(first, "confirm_link", people.secretariat, basis="A lease.", replace_customer=True)
