"""From calculated to settled, and what happens when the facts change afterwards."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from banding.actions.sites import correct_details
from casework.errors import InvalidInput, NotYours, Refusal
from casework.timers.sweep import run_timers
from reband.demo import statements as demo_statements
from reband.demo.cast import Demo
from rebates.actions.statements import follow_the_register
from rebates.models import ChargeIssue, Share, Statement, StatementLine, StatementState
from rebates.queries.extracts import Extract
from schedule32.charges import ChargingYear
from schedule32.terms import Band, Tariff
from tests.support.cases import act, api_as, subjects_for
from tests.support.charges import load, type_residuals
from tests.support.statements import (
    change_registrant,
    decide,
    pay,
    payable,
    site_of,
    site_with_two_suppliers,
)
from tests.support.workbooks import with_fixed_charge

THIS_YEAR = ChargingYear(2026)


def sweep():
    assert not run_timers(timezone.now())["failures"]


def copy_of(statement):
    watched = ("state", "total_gbp", "from_date", "to_date", "steps", "digest", "audit_head")
    return (
        list(Statement.objects.filter(pk=statement.pk).values(*watched)),
        list(Share.objects.filter(statement=statement).values()),
        list(StatementLine.objects.filter(share__statement=statement).values()),
    )


def reissue(people, band_3_p_day):
    """Band 2 is 421.00 p/day. The statement's last 275 days were priced at £1,350.31."""
    tariffs = with_fixed_charge(Tariff.HV, Band.THREE, band_3_p_day)
    load(people.distributor, year=THIS_YEAR, tariffs=tariffs)


def test_it_is_settled_only_when_each_registrant_has_a_credit_note(people):
    statement = decide(site_with_two_suppliers(people))
    client = api_as(people.distributor)

    def post(name, **body):
        url = f"/api/v1/statements/{statement.reference}/actions/{name}/"
        return client.post(url, body, format="json")

    assert post("settle", credit_note="CN-1").status_code == 409
    assert post("issue").json()["state"] == "issued"
    assert post("issue").status_code == 409
    assert set(post("settle").json()) >= {"payee", "credit_note"}
    first = {"payee": people.supplier.organisation_id, "credit_note": "CN-1"}
    assert post("settle", **first).json()["state"] == "issued"
    assert post("settle", **first).status_code == 400
    answer = post("settle", credit_note="CN-2").json()
    assert answer["state"] == "settled"
    assert [(s["credit_note"], s["settled_date"]) for s in answer["shares"]] == [
        ("CN-1", "2026-12-21"),
        ("CN-2", "2026-12-21"),
    ]


@pytest.mark.parametrize("who", ["customer", "supplier", "authority", "secretariat"])
def test_only_the_distributor_issues(people, who):
    with pytest.raises(NotYours):
        act(decide(site_of(people)), "issue", getattr(people, who))


def test_the_secretariat_records_an_issue_that_came_by_e_mail(people, clock):
    statement = decide(site_of(people))
    clock.shift(timedelta(days=2))
    receipt = {
        "sent_by": people.distributor.email,
        "received_on": "2026-12-22",
        "received_via": "e-mail",
    }
    url = f"/api/v1/statements/{statement.reference}/actions/issue/record/"
    assert (
        api_as(people.secretariat).post(url, receipt, format="json").json()["issued_date"]
        == "2026-12-22"
    )


def test_nobody_can_draw_up_or_reprice_a_statement_by_hand(people):
    statement, client = decide(site_of(people)), api_as(people.secretariat)
    assert client.post(
        f"/api/v1/statements/{statement.reference}/actions/reprice/"
    ).status_code in (403, 404)
    assert client.post("/api/v1/statements/").status_code in (403, 405)


@pytest.mark.parametrize(("day", "fault"), [("2026-12-20", "before"), ("2026-12-22", "future")])
def test_a_credit_note_cannot_be_dated_before_the_statement_or_in_the_future(people, day, fault):
    statement = act(decide(site_of(people)), "issue", people.distributor)
    with pytest.raises(InvalidInput, match=fault):
        act(statement, "settle", people.distributor, credit_note="CN-1", settled_date=day)


def test_a_credit_note_recorded_in_error_is_withdrawn_with_a_reason(people):
    statement = pay(decide(site_of(people)), people.distributor)
    statement = act(statement, "withdraw_credit_note", people.secretariat, reason="Wrong site")
    assert (statement.state, statement.closed_at) == ("issued", None)
    assert statement.shares.get().is_outstanding
    assert statement.events.order_by("sequence").last().note == "Wrong site"


def test_it_cannot_be_issued_until_every_payee_is_known(people):
    site = site_of(people, registrant=None)
    statement = decide(site)
    assert payable(statement) == {"Registrant not on record": "90873.28"}
    with pytest.raises(Refusal, match="names no Registrant"):
        act(statement, "issue", people.distributor)
    change_registrant(site, people.supplier, date(2022, 4, 1))
    sweep()
    assert payable(act(statement, "issue", people.distributor)) == {"Mockup Power Ltd": "90873.28"}


def test_stale_figures_are_not_issued_even_before_the_sweep_has_run(people):
    site = site_of(people)
    read = decide(site)
    change_registrant(site, people.other_supplier, date(2026, 4, 1))
    with pytest.raises(Refusal, match="have changed since this was priced"):
        act(read, "issue", people.distributor)
    current = act(read, "check_again", people.distributor)
    with pytest.raises(Refusal, match="since you read them"):
        act(read, "issue", people.distributor, digest=read.digest)
    assert act(read, "issue", people.distributor, digest=current.digest).state == "issued"


def test_a_reissue_before_issue_reprices_the_statement_itself(people):
    statement = decide(site_of(people))
    reissue(people, "1421.00")
    assert Statement.objects.get().total_gbp == Decimal("90873.28") - Decimal("1350.31") + 2750
    assert subjects_for(people.customer)[-1] == f"Statement {statement}: The sum has changed"


def test_a_reissue_after_payment_gives_a_supplement_and_leaves_the_statement_alone(people):
    statement = pay(decide(site_of(people)), people.distributor)
    before = copy_of(statement)
    reissue(people, "1421.00")
    supplement = statement.supplements.get()
    assert copy_of(statement) == before
    assert [str(x.amount_gbp) for x in Extract(supplement).lines] == ["-1350.31", "2750.00"]
    assert payable(supplement) == {"Mockup Power Ltd": "1399.69"}

    pay(supplement, people.distributor)
    reissue(people, "521.00")
    second = statement.supplements.get(state="calculated")
    assert payable(second) == {"Mockup Power Ltd": "-2475.00"}
    assert Extract(second).headline.startswith("£2,475.00 is payable to National Grid")


def test_a_reissue_that_moves_no_money_gives_no_supplement(people):
    statement = pay(decide(site_of(people)), people.distributor)
    reissue(people, "912.02")  # Still 491.02 above band 2.
    assert not statement.supplements.exists()


def test_another_distributors_charges_change_nothing(people):
    site = site_of(people, distributor=people.other_distributor.organisation)
    statement = decide(site)
    reissue(people, "1421.00")
    assert statement.reloaded().total_gbp == Decimal("90873.28")


def test_a_corrected_registrant_moves_the_money_and_undoing_it_cancels_the_supplement(people):
    site = site_of(people)
    statement = pay(decide(site), people.distributor)
    before = copy_of(statement)
    change_registrant(site, people.other_supplier, date(2026, 4, 1))
    sweep()
    sweep()
    supplement = statement.supplements.get()
    assert payable(supplement) == {"Mockup Power Ltd": "-1350.31", "Pretend Energy Ltd": "1350.31"}
    assert (supplement.total_gbp, copy_of(statement)) == (0, before)

    change_registrant(site, people.supplier, date(2026, 4, 1))
    sweep()
    supplement = statement.supplements.get()
    assert (supplement.state, payable(supplement)) == ("cancelled", {})


def test_a_site_found_to_be_in_scotland_gets_the_shorter_cap(people, clock):
    site = site_of(people)
    clock.shift(timedelta(days=298))
    statement = decide(site)
    correct_details(site=site, name=site.name, address="", postcode="", in_scotland=True)
    sweep()
    assert (statement.from_date, statement.reloaded().from_date) == (
        date(2022, 4, 1),
        date(2022, 10, 15),
    )


def test_changing_the_cap_setting_reopens_nothing(people, clock, settings):
    site = site_of(people, gsp_group="_N")
    clock.shift(timedelta(days=298))
    statement = pay(decide(site, first_request_date=date(2026, 12, 1)), people.distributor)
    settings.CAP_FROM_FIRST_REQUEST = True
    assert not act(statement, "check_again", people.distributor).supplements.exists()


def test_a_sweep_with_nothing_to_do_reads_no_statement(people, django_assert_num_queries):
    site = site_of(people)
    statement = decide(site)
    sweep()
    with django_assert_num_queries(3) as asked:
        follow_the_register(now=timezone.now())
    assert "rebates_statement" not in str(asked.captured_queries)
    change_registrant(site, people.other_supplier, date(2022, 4, 1))
    sweep()
    assert list(payable(statement)) == ["Pretend Energy Ltd"]


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        ({"year": "2024/25"}, "No line for 2024/25"),
        ({"year": "soon"}, "year"),
        ({"red_kwh": -1}, "red_kwh"),
        ({"red_kwh": "NaN"}, "red_kwh"),
        ({"amber_kwh": 10**12}, "amber_kwh"),
        ({"green_kwh": ""}, "green_kwh"),
    ],
)
def test_bad_consumption_is_refused_by_field(people, wrong, fault):
    statement = decide(site_of(people, gsp_group="_H"))
    used = {"year": "2025/26", "red_kwh": 1, "amber_kwh": 1, "green_kwh": 1}
    with pytest.raises(InvalidInput, match=fault):
        act(statement, "give_consumption", people.customer, **used | wrong)


def test_consumption_is_not_taken_where_it_makes_no_difference_or_after_issue(people):
    with pytest.raises(Refusal, match="same in both bands"):
        act(decide(site_of(people)), "give_consumption", people.customer)
    issued = act(decide(site_of(people, gsp_group="_H")), "issue", people.distributor)
    with pytest.raises(Refusal, match="Issued"):
        act(issued, "give_consumption", people.customer)


def test_a_supplement_says_why_there_is_one(people):
    site = site_of(people)
    statement = pay(decide(site), people.distributor)
    change_registrant(site, people.other_supplier, date(2026, 4, 1))
    sweep()
    moved = pay(statement.supplements.get(), people.distributor)
    reissue(people, "1421.00")
    repriced = statement.supplements.get(state="calculated")
    newcomer = people.other_supplier.organisation
    assert "records or charges were corrected" in Extract(moved, newcomer).steps[0]
    [reason] = Extract(repriced, newcomer).steps
    assert reason.startswith("The charges were reissued")
    assert payable(repriced) == {"Pretend Energy Ltd": "1399.69"}


def test_charges_that_came_with_no_import_price_a_waiting_statement_the_next_day(people, clock):
    statement = decide(site_of(people, tariff="ehv"), since=date(2026, 4, 1))
    type_residuals(people.distributor, year="2026/27")
    sweep()
    ChargeIssue.objects.update(version=1, accepted_at=timezone.now())
    clock.shift(timedelta(days=1))
    sweep()
    assert statement.reloaded().total_gbp == 2750


def test_the_demo_has_a_statement_in_every_state(db):
    demo = Demo(timezone.now())
    demo.make_personas()
    demo_statements.load(demo)
    assert {each.state for each in Statement.objects.all()} == set(StatementState)
