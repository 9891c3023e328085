import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal as D

import pytest
from django.utils import timezone

from casework.accounts.actions import appoint_agent, withdraw_appointment
from casework.errors import InvalidInput, NoSuchCase, NotYours, Refusal
from casework.timers.sweep import run_timers
from rebates.models import Statement
from tests.support.cases import act, api_as, evidence, subjects_for
from tests.support.private_networks import (
    CONTRIBUTIONS,
    accepted,
    apply,
    homes,
    park,
    register,
    upload,
    upload_tariffs,
)
from tests.support.tables import mpan

CLAIMS = "/api/v1/private-network-claims/"
BILLS = "mpan,from_date,to_date,red_kwh,amber_kwh,green_kwh,billed_gbp\n"


def totals(claim):
    stated = Statement.objects.filter(source=claim).order_by("pk")
    return [str(statement.total_gbp) for statement in stated]


def test_a_claim_goes_from_application_to_the_ledger_through_the_api(people):
    operator, distributor = api_as(people.customer), api_as(people.distributor)
    body = {"system": park(people).pk, "fully_settled_since": "2025-04-01", "evidence": evidence()}
    made = operator.post(CLAIMS, body)
    assert (made.status_code, made.data["state"], made.data["rebate"]) == (201, "applied", None)
    assert "not known to be in force" in made.data["notice"]
    url = f"{CLAIMS}{made.data['reference']}/"
    assert operator.post(f"{url}actions/accept/").status_code == 403
    assert api_as(people.other_distributor).get(url).status_code == 404

    opened = distributor.post(f"{url}actions/accept/").json()
    assert (opened["state"], opened["calculation"]["total_gbp"]) == ("calculating", None)
    refused = distributor.post(f"{url}actions/calculate/")
    assert refused.status_code == 409
    assert "contributions and volumes for 2025/26" in refused.data["reason"]

    upload_tariffs(people.distributor)
    done = distributor.post(f"{url}actions/calculate/").json()
    assert (done["state"], done["deadline"]["due_date"]) == ("accepted", "2027-03-31")
    assert done["rebate"]["total_gbp"] == "149.06"
    assert operator.get(CLAIMS).json()["results"][0]["rebate"] == done["rebate"]
    assert distributor.post(f"{url}actions/calculate/").status_code == 409
    statement = Statement.objects.get(reference=done["rebate"]["statements"][0]["reference"])
    share = act(statement, "issue", people.distributor).shares.get()
    assert (share.payee, share.payable_gbp) == (people.customer.organisation, D("149.06"))


def test_188_the_timer_opens_the_year_once_after_31_march_in_london(people, clock):
    claim = accepted(people, since="2026-04-01")
    with pytest.raises(Refusal, match="runs to 31 March 2027"):
        act(claim, "open_calculation", None)
    clock.move_to(datetime(2027, 3, 31, 22, 59, tzinfo=UTC))
    assert not run_timers(timezone.now())
    assert claim.reloaded().state == "accepted"
    clock.move_to(datetime(2027, 3, 31, 23, 0, tzinfo=UTC))
    assert [run_timers(timezone.now())["expiries"] for _ in range(2)] == [1, 0]
    assert (claim.reloaded().state, claim.reloaded().due_date) == ("calculating", date(2027, 4, 29))
    assert sum("opened for 2026/27" in line for line in subjects_for(people.distributor)) == 1
    assert not claim.deadlines.filter(outcome__in=["missed", "late"]).exists()


def test_186_past_years_are_calculated_in_turn_from_the_start_date(people, settings):
    settings.DCP328_START_DATE = date(2024, 10, 1)
    claim = apply(park(people), people.customer, since="2019-01-01")
    with pytest.raises(InvalidInput, match="before 1 October 2024, when the rebate scheme starts"):
        act(claim, "accept", people.distributor, from_date="2024-09-30")
    act(claim, "accept", people.distributor)
    for year, state in (("2024/25", "calculating"), ("2025/26", "accepted")):
        upload_tariffs(people.distributor, year)
        assert act(claim, "calculate", people.distributor).state == state
    # £74.53 × 182 ÷ 365 = £37.16 for each of two homes.
    assert totals(claim) == ["74.32", "149.06"]


def test_88e_and_88f_price_each_customer_for_its_own_days(people):
    meters = homes(2) + (
        f"{mpan(3)},2026-01-01,,Homes\n{mpan(4)},2020-01-01,2025-04-10,homes\n"
        f"{mpan(5)},2020-01-01,2025-03-31,Homes\n{mpan(6)},2020-01-01,,Works\n"
        f"{mpan(7)},2026-03-22,,Works\n"
    )
    claim = accepted(people, park(people, meters))
    upload_tariffs(people.distributor)
    bills = (
        f"{mpan(6)},2025-04-01,2025-09-30,4000,0,0,1500\n{mpan(7)},2026-03-22,2026-03-31,0,0,0,41\n"
    )
    upload(claim.system, "usage", BILLS + bills, people.distributor)
    with pytest.raises(Refusal, match=f"{mpan(6)} is site-specific.*365 days cover 183"):
        act(claim, "calculate", people.distributor)
    bills = f"{mpan(6)},2025-10-01,2026-03-31,6000,0,0,2000\n"
    upload(claim.system, "usage", BILLS + bills, people.distributor)
    act(claim, "calculate", people.distributor)
    upload(claim.system, "meters", homes(1), people.distributor)

    operator = api_as(people.customer)
    files = operator.get(f"{CLAIMS}{claim.reference}/").data["downloads"]
    download = operator.get(next(each["url"] for each in files if each["name"].endswith("csv")))
    rows = csv.DictReader(io.StringIO(download.getvalue().decode("utf-8-sig")))
    assert {row["mpan"]: row["rebate_gbp"] for row in rows} == {
        mpan(1): "74.53",
        mpan(2): "74.53",
        mpan(3): "18.38",  # 90 days.
        mpan(4): "2.04",  # 10 days.
        mpan(6): "1602.00",  # £3,500 less 10,000 kWh at 3.65p and 365 days at 420p.
        mpan(7): "0.00",  # Billed £41 for what would cost £42.
    }
    assert totals(claim) == ["1771.48"]


@pytest.mark.parametrize("arrangement", ["difference-metering", "shared-metering"])
def test_187_a_metered_boundary_is_told_why_it_has_no_rebate(people, arrangement):
    boundary = {"boundary_supplier": people.supplier.organisation, "boundary_mpan": mpan(99)}
    system = park(people, arrangement=arrangement, **boundary)
    with pytest.raises(InvalidInput, match=r"Metering, and only a Fully Settled.*187"):
        apply(system, people.customer)


def test_187_a_claim_needs_evidence_and_a_refusal_needs_reasons(people):
    system = park(people)
    body = {"system": system.pk, "fully_settled_since": "2025-04-01"}
    assert list(api_as(people.customer).post(CLAIMS, body).data) == ["evidence"]
    claim = apply(system, people.customer)
    act(claim, "add_evidence", people.customer, evidence=evidence("more.txt"))
    with pytest.raises(Refusal, match="already has an open claim"):
        apply(system, people.customer)
    with pytest.raises(InvalidInput, match="reason"):
        act(claim, "refuse", people.distributor)
    claim = act(claim, "refuse", people.distributor, reason="There is a boundary meter.")
    assert (claim.state, claim.documents.count()) == ("refused", 2)
    assert act(apply(system, people.customer), "withdraw", people.customer, reason="No.").closed_at


def test_only_the_operator_or_its_appointed_agent_can_claim(people):
    system = park(people)
    for stranger in (people.other_customer, people.agent):
        with pytest.raises(InvalidInput, match="network that you operate"):
            apply(system, stranger)
    with pytest.raises(NotYours):
        apply(system, people.distributor)
    by = {"actor": people.customer, "now": timezone.now()}
    appointment = appoint_agent(customer=system.operator, agent=people.agent.organisation, **by)
    claim = apply(system, people.agent)
    withdraw_appointment(appointment=appointment, **by)
    with pytest.raises(NoSuchCase):
        act(claim, "withdraw", people.agent, reason="No.")


def test_the_secretariat_records_a_posted_claim_and_sees_it_in_the_admin(people, client):
    receipt = {
        "sent_by": people.customer.email,
        "received_on": "2026-12-18",
        "received_via": "post",
    }
    body = {"system": park(people).pk, "fully_settled_since": "2025-04-01", "evidence": evidence()}
    made = api_as(people.secretariat).post(f"{CLAIMS}new/apply/record/", body | receipt)
    assert made.status_code == 201
    client.force_login(people.secretariat)
    for model in ("privatenetworkclaim", "licenceexemptsystem"):
        page = client.get(f"/admin/private_networks/{model}/")
        row = client.get(
            f"{page.request['PATH_INFO']}{page.context['cl'].result_list[0].pk}/change/",
            follow=True,
        )
        for response in (page, row):
            assert "Invented Park" in response.text
            assert "not known to be in force" in response.text


def test_ending_a_claim_rebates_its_last_days_and_a_new_claim_never_repeats_them(people):
    upload_tariffs(people.distributor)
    claim = accepted(people)
    assert act(claim, "end", people.customer, end_date="2025-06-12", reason="Sold.").due_date
    assert act(claim, "calculate", people.distributor).state == "ended"
    again = accepted(people, claim.system)
    assert again.from_date == date(2025, 6, 13)
    act(again, "calculate", people.distributor)
    # 73 days are a fifth of the year: £14.91 and £59.62 a home.
    assert totals(claim) + totals(again) == ["29.82", "119.24"]
    with pytest.raises(InvalidInput, match="up to 31 March 2026 are already on a statement"):
        act(again, "end", people.customer, end_date="2026-03-30", reason="Sold.")
    assert act(again, "end", people.customer, end_date="2026-03-31", reason="Sold.").closed_at


def test_188_the_parties_can_agree_to_calculate_before_the_year_ends(people):
    upload_tariffs(people.distributor, "2026/27")
    claim = accepted(people, since="2026-04-01")
    act(claim, "calculate_early", people.distributor, to_date="2026-06-12", reason="Agreed.")
    claim = act(claim, "calculate", people.distributor)
    assert (totals(claim), claim.period) == (["29.82"], (date(2026, 6, 13), date(2027, 3, 31)))


def test_a_correction_states_only_the_difference(people):
    upload_tariffs(people.distributor)
    claim = act(accepted(people), "calculate", people.distributor)

    def correct():
        latest = Statement.objects.latest("pk").reference
        act(claim, "correct", people.distributor, statement=latest, reason="Miscounted.")

    with pytest.raises(Refusal, match="nothing to correct"):
        correct()
    for count in (1, 4):
        upload(claim.system, "meters", homes(count), people.distributor)
        correct()
    assert totals(claim) == ["149.06", "-74.53", "223.59"]
    answer = api_as(people.customer).get(f"{CLAIMS}{claim.reference}/")
    assert answer.data["rebate"]["total_gbp"] == "298.12"


def test_an_mpan_is_not_rebated_on_two_networks(people):
    upload_tariffs(people.distributor)
    claim, twin = accepted(people), park(people, homes(2, first=2), name="Twin")
    accepted(people, twin, since="2026-03-31")
    with pytest.raises(Refusal, match=f"{mpan(2)} is also on another network"):
        act(claim, "calculate", people.distributor)
    upload(twin, "meters", homes(1, first=2).replace("2020-01", "2026-04"), people.distributor)
    assert act(claim, "calculate", people.distributor).state == "accepted"


def test_an_unlisted_network_or_an_unknown_tariff_is_never_priced_at_zero(people):
    upload_tariffs(people.distributor, contributions=CONTRIBUTIONS.split("Works")[0])
    claim = accepted(people, register(people.customer, distributor="code:22"))
    with pytest.raises(Refusal, match="MPANs have not been listed"):
        act(claim, "calculate", people.distributor)
    upload(claim.system, "meters", homes(1).replace("Homes", "Works"), people.distributor)
    with pytest.raises(Refusal, match="'Works', which is not among"):
        act(claim, "calculate", people.distributor)


def test_a_corrected_bill_replaces_the_one_whose_days_it_covers(people):
    claim = accepted(people, park(people, homes(1).replace("Homes", "Works")))
    upload_tariffs(people.distributor)
    for billed_gbp in (9999, 3500):
        bill = f"{mpan(1)},2025-04-01,2026-03-31,10000,0,0,{billed_gbp}\n"
        upload(claim.system, "usage", BILLS + bill, people.distributor)
    act(claim, "calculate", people.distributor)
    assert totals(claim) == ["1602.00"]  # £3,500 less 10,000 kWh at 3.65p and 365 days at 420p.


def test_a_claim_that_ends_in_the_current_year_is_rebated_without_waiting_for_march(people):
    upload_tariffs(people.distributor, "2026/27")
    claim = accepted(people, since="2026-04-01")
    assert claim.state == "accepted"
    claim = act(claim, "end", people.customer, end_date="2026-06-12", reason="Sold.")
    # 20 Working Days from 21 December, past 25 and 28 December and 1 January.
    assert (claim.state, claim.due_date) == ("calculating", date(2027, 1, 21))
    assert act(claim, "calculate", people.distributor).state == "ended"
    assert totals(claim) == ["29.82"]  # 73 days are a fifth of the year: £14.91 a home.
