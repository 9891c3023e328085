"""Issue, response, confirmation, lapse and settlement (7.4 to 7.6)."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from banding.queries import billed_on
from casework.errors import InvalidInput, Refusal
from rebates.queries.outcomes import statement_of
from tests.support.cases import act, api_as, evidence
from tests.support.disputes import DISTRIBUTOR_CASE, dispute_in, notice, site_for

# Ten Working Days from Monday 21 December end with Thursday 7 January.
LAST_MOMENT = datetime(2027, 1, 7, 23, 59, tzinfo=UTC)
TOO_LATE = datetime(2027, 1, 8, 0, 0, 1, tzinfo=UTC)


def url(dispute, action=""):
    return f"/api/v1/disputes/{dispute.reference}/" + (action and f"actions/{action}/")


def outcomes(dispute):
    return dict(dispute.deadlines.values_list("key", "outcome"))


def test_each_step_closes_one_deadline_and_opens_the_next(people):
    dispute = dispute_in("awaiting_confirmation", people)
    assert outcomes(dispute) == {"issue": "met", "respond": "met", "confirm": ""}
    assert dispute.due_date == date(2027, 1, 7)


def test_an_action_out_of_turn_names_the_stage_and_the_paragraph(people):
    dispute = dispute_in("awaiting_response", people)
    response = api_as(people.secretariat).post(url(dispute, "issue"))
    assert (response.status_code, response.json()["paragraph"]) == (409, "7.4")
    assert "With the distributor" in response.json()["reason"]


def test_a_returned_notice_can_be_put_right_and_is_timed_afresh(people, clock):
    dispute = dispute_in("returned", people)
    clock.move_to(datetime(2026, 12, 23, 9, tzinfo=UTC))
    dispute = act(dispute, "submit_notice", people.customer, case="Fuller.", band_sought="1")
    assert (dispute.customer_case, dispute.band_sought) == ("Fuller.", "1")
    assert dispute.due_date == date(2026, 12, 29)


def test_a_late_response_is_accepted_and_marked(people, clock):
    dispute = dispute_in("awaiting_response", people)
    clock.move_to(TOO_LATE)
    dispute = act(dispute, "respond", people.distributor, case="Sorry.")
    assert (dispute.state, dispute.response_was_late) == ("responded", True)
    assert outcomes(dispute)["respond"] == "late"


def test_the_secretariat_goes_on_without_a_response_only_once_it_is_overdue(people, clock):
    dispute = dispute_in("awaiting_response", people)
    clock.move_to(LAST_MOMENT)
    with pytest.raises(Refusal, match="until the end of 7 January 2027"):
        act(dispute, "request_confirmation", people.secretariat, reason="Silence.")
    clock.move_to(TOO_LATE)
    with pytest.raises(InvalidInput, match="reason"):
        act(dispute, "request_confirmation", people.secretariat)
    dispute = act(dispute, "request_confirmation", people.secretariat, reason="Silence.")
    assert (dispute.due_date, outcomes(dispute)["respond"]) == (date(2027, 1, 22), "missed")

    dispute = act(dispute, "respond", people.distributor, case=DISTRIBUTOR_CASE)
    assert (dispute.state, dispute.response_was_late) == ("awaiting_confirmation", True)
    assert api_as(people.customer).get(url(dispute)).json()["response"] == DISTRIBUTOR_CASE
    with pytest.raises(Refusal, match="has been answered"):
        act(dispute, "respond", people.distributor, case="Again.")


def test_a_confirmation_counts_until_the_end_of_the_last_day(people, clock):
    dispute = dispute_in("awaiting_confirmation", people)
    clock.move_to(LAST_MOMENT)
    assert act(dispute, "confirm", people.customer).state == "confirmed"


@pytest.mark.parametrize(
    ("action", "who"),
    [
        ("confirm", "customer"),
        ("withdraw", "customer"),
        ("add_information", "customer"),
        ("offer_settlement", "distributor"),
    ],
)
def test_after_the_last_day_it_is_closed_even_if_no_sweep_has_run(people, clock, action, who):
    dispute = dispute_in("awaiting_confirmation", people)
    clock.move_to(TOO_LATE)
    caller = api_as(getattr(people, who))
    response = caller.post(url(dispute, action), {"information": "More."})
    assert (response.status_code, response.json()["paragraph"]) == (409, "7.5")
    assert action not in caller.get(url(dispute)).json()["actions"]


def test_a_lapsed_dispute_reopens_only_on_proof_of_a_confirmation_in_time(people, clock):
    dispute = dispute_in("lapsed", people)
    clock.move_to(datetime(2027, 1, 21, tzinfo=UTC))
    why = {"reason": "It was in the spam folder."}
    with pytest.raises(InvalidInput, match="between 21 December 2026 and 7 January 2027"):
        act(
            dispute,
            "reopen",
            people.secretariat,
            confirmed_on="2027-01-08",
            proof=evidence(),
            **why,
        )
    with pytest.raises(InvalidInput, match="proof"):
        act(dispute, "reopen", people.secretariat, confirmed_on="2027-01-07", **why)
    dispute = act(
        dispute, "reopen", people.secretariat, confirmed_on="2027-01-07", proof=evidence(), **why
    )
    assert (dispute.state, dispute.closed_at, outcomes(dispute)["confirm"]) == (
        "confirmed",
        None,
        "met",
    )


def test_added_information_joins_the_notice_for_both_parties(people):
    dispute = dispute_in("confirmed", people)
    act(dispute, "add_information", people.distributor, information="A new reading.")
    (added,) = api_as(people.customer).get(url(dispute)).json()["additional_information"]
    assert added["text"] == "A new reading."


class TestRecordingForASender:
    def receipt(self, sender, day):
        return {"sent_by": sender.email, "received_on": day, "received_via": "post"}

    def test_a_notice_is_timed_from_the_day_that_it_really_came(self, people):
        body = notice(site_for(people).lead_meter) | self.receipt(people.customer, "2026-12-17")
        made = (
            api_as(people.secretariat)
            .post("/api/v1/disputes/new/raise_dispute/record/", body)
            .json()
        )
        assert (made["received_date"], made["deadline"]["due_date"]) == ("2026-12-17", "2026-12-21")
        assert made["timeline"][0]["actor"].startswith("Example Foods Ltd, by post on 17 December")

    @pytest.mark.parametrize(
        ("day", "status"), [("2027-01-07", 200), ("2027-01-08", 409), ("2027-01-09", 400)]
    )
    def test_a_confirmation_is_judged_by_its_own_date(self, people, clock, day, status):
        dispute = dispute_in("awaiting_confirmation", people)
        clock.move_to(TOO_LATE)
        record = url(dispute, "confirm/record")
        response = api_as(people.secretariat).post(record, self.receipt(people.customer, day))
        assert response.status_code == status

    def test_the_sender_must_be_the_right_party_and_the_recorder_the_secretariat(self, people):
        dispute = dispute_in("awaiting_confirmation", people)
        record, today = url(dispute, "confirm/record"), "2026-12-21"
        wrong = api_as(people.secretariat).post(record, self.receipt(people.distributor, today))
        assert list(wrong.json()) == ["sent_by"]
        by_a_party = api_as(people.distributor).post(record, self.receipt(people.customer, today))
        assert by_a_party.status_code == 403
        assert api_as(people.secretariat).post(url(dispute, "confirm")).status_code == 403


class TestSettlement:
    def test_it_changes_the_band_next_month_and_backdates_the_rebate(self, people):
        dispute = dispute_in("settled", people)
        assert api_as(people.customer).get(url(dispute)).json()["rebate"]["total_gbp"] == "90873.28"
        assert billed_on(dispute.site, date(2026, 12, 31)).band == "3"
        assert billed_on(dispute.site, date(2027, 1, 1)).band == "2"

    def test_it_is_on_the_terms_offered(self, people):
        dispute = dispute_in("negotiating", people)
        act(dispute, "offer_settlement", people.distributor, wrong_since="2026-10-01")
        statement = statement_of(act(dispute, "accept_settlement", people.customer))
        assert statement.from_date == date(2026, 10, 1)
        assert 0 < statement.total_gbp < Decimal("90873.28")

    def test_only_an_open_offer_can_be_accepted_and_only_the_one_that_was_read(self, people):
        dispute = dispute_in("responded", people)
        first = act(dispute, "offer_settlement", people.distributor).open_offer_id
        act(dispute, "offer_settlement", people.distributor, wrong_since="2026-10-01")
        with pytest.raises(Refusal, match="changed its offer"):
            act(dispute, "accept_settlement", people.customer, offer=first)
        act(dispute, "withdraw_offer", people.distributor)
        with pytest.raises(Refusal, match="no offer"):
            act(dispute, "accept_settlement", people.customer)

    @pytest.mark.parametrize(
        ("told", "start"),
        [({"request_received_date": "2025-06-10"}, date(2025, 6, 10)), ({}, date(2026, 12, 21))],
    )
    def test_non_final_demand_never_runs_from_before_the_certificate(self, people, told, start):
        dispute = dispute_in("settled", people, ground="not-final-demand", band_sought=None, **told)
        assert statement_of(dispute).from_date == start
        assert billed_on(dispute.site, date(2027, 1, 1)).classification == "non-final-demand"
