import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework.errors import InvalidInput, NoSuchCase, NotYours, Refusal
from disputes.models import Dispute
from reband.cli import main
from reband.demo import charges as demo_charges
from reband.demo.cast import Demo
from rebates.models import ChargeImport, ChargeIssue
from rebates.published import published_charges
from rebates.queries.charges import charges_in_use
from rebates.queries.coverage import coverage
from rebates.queries.differences import differences_of
from rebates.queries.issues import schedule_of
from rebates.queries.llfcs import look_up_mpan
from schedule32.charges import ChargingYear, MissingRate
from schedule32.mpan import parse_mpan
from schedule32.terms import Band, GspGroup, Tariff
from tests.support.cases import act, begin, make_person
from tests.support.charges import accept, load, type_residuals, upload
from tests.support.disputes import notice
from tests.support.sites import make_site, published_distributor
from tests.support.statements import decide
from tests.support.workbooks import SCHEDULE, with_fixed_charge, workbook

pytestmark = pytest.mark.django_db
YEAR = SCHEDULE.year
TODAY = date(2030, 6, 1)
CORE = "2200123456780"


@pytest.fixture
def south_west():
    return make_person("Dina Sample", organisation=published_distributor("22"))


@pytest.fixture
def secretariat():
    return make_person("Example", kind="secretariat")


def rate(tariff=Tariff.HV, band=Band.TWO, *, code="22", year=YEAR):
    charges = charges_in_use(distributor=published_distributor(code), gsp_group=GspGroup.L)
    return charges.rate(year, tariff, band)


def changes(case):
    return [(each.item, each.before, each.after) for each in differences_of(case)]


def facts(llfc, core=CORE, today=TODAY):
    found = look_up_mpan(parse_mpan(f"00845{llfc}{core}"), today=today)
    return found.gsp_group, found.tariff, found.band


def test_an_upload_changes_nothing_until_it_is_accepted(south_west):
    case = upload(south_west)
    assert isinstance(rate(), MissingRate)
    assert ("HV Site Specific Band 2, fixed charge", "Not listed", "421.00 p/day") in changes(case)
    accept(case, south_west)
    assert (rate().fixed_p_day, rate().source) == (Decimal("421.00"), "charges.xlsx")
    assert rate(Tariff.EHV, Band.THREE).fixed_p_day == 3000


def test_an_issue_keeps_all_that_the_workbook_said_and_the_file_itself(south_west):
    content = workbook()
    case = upload(south_west, content)
    assert schedule_of(ChargeIssue.objects.get()) == SCHEDULE
    with case.documents.get().file.open() as file:
        assert file.read() == content


def test_an_import_is_compared_with_the_charges_that_ship(south_west):
    case = upload(south_west, year=ChargingYear(2022))
    [(_, before, after)] = [
        c for c in changes(case) if c[0].startswith("HV Site Specific Band 2, f")
    ]
    assert (before, after) == (
        f"{rate(year=ChargingYear(2022)).fixed_p_day:,} p/day",
        "421.00 p/day",
    )
    assert any("boundaries are 500 / 1,100 / 2,000 kVA" in each for each in case.issue.warnings)


def test_a_reissue_shows_just_what_differs_and_both_versions_are_kept(south_west):
    first = load(south_west)
    tariffs = list(with_fixed_charge("hv", "2", "400.10"))
    tariffs[0] = replace(tariffs[0], open_llfcs=(), closed_llfcs=("A01", "A91"))
    smelter, wind_farm = SCHEDULE.ehv_sites
    second = upload(
        south_west, tariffs=tuple(tariffs), ehv_sites=(replace(smelter, band=Band.TWO), wind_farm)
    )
    site = "3,100.50 p/day, LLFC 701, 2200000000011"
    expected = [
        ("HV Site Specific Band 2, fixed charge", "421.00 p/day", "400.10 p/day"),
        ("LLFC A01", "Non-Domestic Aggregated Band 1", "Non-Domestic Aggregated Band 1 (closed)"),
        ("Example Smelter", f"Band 3, {site}", f"Band 2, {site}"),
    ]
    assert changes(second) == expected
    second = accept(second, south_west)
    assert changes(second) == expected
    assert (first.issue.version, second.issue.version) == (1, 2)
    assert rate().fixed_p_day == Decimal("400.10")
    assert first.issue.charges.get(tariff="hv", band="2").fixed_p_day == 421


def test_versions_follow_the_order_of_acceptance(south_west):
    early, late = upload(south_west), upload(south_west, tariffs=with_fixed_charge("hv", "2", 1))
    accept(late, south_west)
    assert changes(early) == [
        ("HV Site Specific Band 2, fixed charge", "1.00 p/day", "421.00 p/day")
    ]
    assert accept(early, south_west).issue.version == 2
    assert rate().fixed_p_day == 421


def test_a_discarded_import_is_never_used(south_west):
    case = upload(south_west)
    act(case, "discard", south_west)
    with pytest.raises(Refusal):
        accept(case, south_west)
    assert isinstance(rate(), MissingRate)
    assert facts("H02") == ("_L", None, None)


def test_the_workbook_in_use_is_not_imported_again(south_west):
    content = workbook()
    load(south_west, content)
    with pytest.raises(InvalidInput, match="already in use, as version 1"):
        upload(south_west, content)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (lambda: workbook(year=ChargingYear(2021)), "before residual charging bands"),
        (lambda: b"PK not really", "damaged"),
        (lambda: workbook(publisher="London Power Networks"), "only from its own workbook"),
    ],
)
def test_a_refused_upload_gives_the_reason_and_leaves_nothing(south_west, content, reason):
    with pytest.raises(InvalidInput, match=reason):
        upload(south_west, content())
    assert not ChargeIssue.objects.exists()


def test_a_distributor_changes_only_its_own_charges(south_west):
    london = make_person("Dina Sample", organisation=published_distributor("12"))
    with pytest.raises(NoSuchCase):
        accept(upload(south_west), london)
    with pytest.raises(InvalidInput, match="only its own"):
        upload(london, data={"distributor": "22"})
    with pytest.raises(InvalidInput, match="only its own"):
        type_residuals(london, distributor="22")
    load(
        make_person("Dina Sample", organisation=published_distributor("27")),
        publisher="The Electricity Network Company _L",
    )
    assert rate(code="27").fixed_p_day == 421
    assert isinstance(rate(code="22"), MissingRate)


@pytest.mark.parametrize("kind", ["supplier", "customer", "authority"])
def test_nobody_else_brings_charges_in(kind):
    with pytest.raises(NotYours):
        upload(make_person("Example", kind=kind))


def test_the_secretariat_imports_for_whoever_the_workbook_names(secretariat, south_west):
    case = upload(secretariat)
    assert accept(case, south_west).issue.distributor == south_west.organisation
    stranger = workbook(publisher="Example Wires _L", ehv_sites=())
    with pytest.raises(InvalidInput, match="Say whose charges"):
        upload(secretariat, stranger)
    issue = upload(secretariat, stranger, data={"distributor": "38"}).issue
    assert issue.distributor.name == "Indigo Power"
    assert "the name is new to us" in issue.warnings[0]


def test_an_idno_is_asked_for_an_area_that_its_workbook_leaves_out():
    indigo = make_person("Dina Sample", organisation=published_distributor("38"))
    with pytest.raises(InvalidInput) as refused:
        upload(indigo, publisher="Indigo Power")
    assert list(refused.value.form.errors) == ["gsp_group"]
    assert upload(indigo, publisher="Indigo Power", data={"gsp_group": "k"}).issue.gsp_group == "_K"


def test_typed_residuals_carry_their_source_and_outlast_a_reissue_without_any(south_west):
    load(south_west, ehv_residuals={})
    assert isinstance(rate(Tariff.EHV), MissingRate)
    case = type_residuals(south_west, band_2="£36,500.00", band_3="0", band_4="")
    assert ("EHV Band 2, residual", "Not listed", "10,000.00 p/day") in changes(case)
    accept(case, south_west)
    assert facts("H02") == ("_L", "hv", "2")
    load(south_west, ehv_residuals={}, tariffs=with_fixed_charge("hv", "2", 1))
    assert rate(Tariff.EHV).fixed_p_day == 10_000
    assert rate(Tariff.EHV).source == "Letter of 1 May 2030 (typed in)"
    assert rate(Tariff.EHV, Band.THREE).fixed_p_day == 0
    assert isinstance(rate(Tariff.EHV, Band.FOUR), MissingRate)


@pytest.mark.parametrize(
    ("answers", "field"),
    [
        ({"source": " "}, "source"),
        ({"unit": ""}, "unit"),
        ({"year": "2021/22"}, "year"),
        ({"year": "next"}, "year"),
        ({"band_2": "1,23"}, "band_2"),
        ({"band_2": "999999999"}, "band_2"),
        ({f"band_{n}": "" for n in "1234"}, "band_1"),
    ],
)
def test_typed_residuals_are_checked(south_west, answers, field):
    with pytest.raises(InvalidInput) as refused:
        type_residuals(south_west, **answers)
    assert list(refused.value.form.errors) == [field]


def test_arriving_charges_price_a_waiting_statement_and_a_reissue_supplements_it(south_west):
    supplier = make_person("Mockup Power", "supplier").organisation
    site = make_site(tariff="ehv", band="3", registrant=supplier)
    statement = decide(site, "2", since=date(2026, 4, 1))
    typed = type_residuals(south_west, year="2026/27")
    assert statement.reloaded().state == "waiting_for_charges"

    accept(typed, south_west)
    # The bands are £10 a day apart, for the 275 days from 1 April to 31 December.
    assert act(statement, "issue", south_west).total_gbp == 2750
    load(south_west, year=ChargingYear(2026), ehv_residuals={Band.TWO: 2000, Band.THREE: 3100})
    assert statement.supplements.get().total_gbp == 275
    assert statement.reloaded().total_gbp == 2750


def test_an_llfc_gives_the_tariff_and_band_within_its_own_distributor(south_west):
    load(south_west)
    assert facts("S04") == ("_L", "lv-sub", "4")
    assert facts("H90") == ("_L", "hv", "none")
    assert facts("701") == ("_L", "ehv", "3")
    assert facts("ZZZ") == ("_L", None, None)
    assert facts("S04", core="1200023305967") == ("_C", None, None)


def test_an_idnos_llfc_gives_the_area_too():
    load(
        make_person("Dina Sample", organisation=published_distributor("27")),
        publisher="The Electricity Network Company _N",
    )
    assert facts("L01", core="2700000000008") == ("_N", "lv", "1")
    assert facts("ZZZ", core="2700000000008") == (None, None, None)


def test_an_llfc_is_read_from_the_latest_version_of_the_nearest_year(south_west):
    first, *rest = SCHEDULE.tariffs
    load(south_west)
    load(south_west, tariffs=(replace(first, open_llfcs=("H02",)), *rest))
    assert facts("A01") == ("_L", None, None)
    assert facts("H02") == ("_L", None, None)  # It now stands under two tariffs.
    load(south_west, year=ChargingYear(2032))
    assert facts("H02", today=date(2032, 3, 31)) == ("_L", None, None)
    assert facts("H02", today=date(2032, 4, 1)) == ("_L", "hv", "2")


def test_the_checker_fills_in_from_a_long_mpan_and_never_from_the_register(client, south_west):
    load(south_west)

    def check(mpan):
        return client.get("/check/", {"mpan": mpan, "now": "300"})

    before = check(f"S 00 845 H03 {CORE}")
    enquiry = before.context["answer"].enquiry
    assert (enquiry.tariff, enquiry.billed_band, enquiry.gsp_group) == ("hv", "3", "_L")
    assert "The supply number shows the HV Site Specific tariff, Band 3" in before.text
    unknown = check(CORE).text
    make_site(mpan=CORE, tariff=Tariff.LV, band=Band.ONE)
    assert (check(f"S 00 845 H03 {CORE}").text, check(CORE).text) == (before.text, unknown)


def test_a_long_mpan_fills_in_the_proforma_and_tells_a_stranger_nothing_of_the_register(
    client, people
):
    load(people.distributor)
    make_site(mpan=CORE, tariff="lv", band="1", customer=people.other_customer.organisation)
    long_mpan = f"S 00 845 H03 {CORE}"
    client.force_login(people.customer)
    page = client.post("/disputes/new/raise_dispute/", {"mpan": long_mpan, "_page": 1}, follow=True)
    form = page.context["form"]
    assert (form["tariff"].value(), form["billed_band"].value()) == ("hv", "3")
    dispute = begin(Dispute, "raise_dispute", people.customer, **notice(long_mpan))
    assert (dispute.tariff, dispute.billed_band, dispute.gsp_group) == ("hv", "3", "_L")


def test_coverage_shows_what_ships_and_what_was_imported(south_west):
    load(south_west, ehv_residuals={Band.ONE: 5})
    upload(south_west, year=ChargingYear(2029))
    rows = coverage(distributor=None, today=date(2026, 12, 21))
    labels = {(c.gsp_group, c.year.start_year): (c.label, c.version) for r in rows for c in r}
    assert len(labels) == 14 * 9
    assert labels["_C", 2026] == ("Complete", None)
    assert labels["_L", 2026] == ("No EHV", None)
    assert labels["_L", 2029] == labels["_C", 2030] == ("Missing", None)
    assert labels["_L", 2030] == ("In part", 1)
    assert len(coverage(distributor=south_west.organisation, today=TODAY)) == 1
    assert len(coverage(distributor=published_distributor("27"), today=TODAY)) == 14


def test_the_pages_cost_the_same_however_many_issues_there_are(client, south_west, secretariat):
    client.force_login(secretariat)
    paths = ["/charges/", "/charges/22/_L/2030/", "/charge-imports/", "/api/v1/charge-imports/"]
    paths += ["/api/v1/charges/22/_L/2030/", "/admin/rebates/chargeissue/"]

    def queries(path):
        with CaptureQueriesContext(connection) as captured:
            assert client.get(path).status_code == 200
        return len(captured)

    load(south_west)
    client.get(paths[0])
    few = list(map(queries, paths))
    for pence in range(3):
        load(south_west, tariffs=with_fixed_charge("hv", "2", pence))
    assert list(map(queries, paths)) == few


@pytest.mark.parametrize("tail", ["00/_L/2030/", "22/_Z/2030/", "22/_L/2021/", "22/_L/99999/"])
def test_there_is_no_page_for_an_unknown_distributor_area_or_year(client, south_west, tail):
    client.force_login(south_west)
    assert client.get(f"/charges/{tail}").status_code == 404
    assert client.get(f"/api/v1/charges/{tail}").status_code == 404


def test_the_api_uploads_compares_and_accepts(client, south_west):
    client.force_login(south_west)
    file = SimpleUploadedFile("charges.xlsx", workbook(ehv_residuals={}))
    created = client.post("/api/v1/charge-imports/", {"workbook": file})
    assert created.status_code == 201, created.text
    body = created.json()
    assert (body["state"], body["year"], body["version"]) == ("checking", "2030/31", None)
    assert body["differences"][0]["after"] == "110.25 p/day"
    accepting = f"/api/v1/charge-imports/{body['reference']}/actions/accept/"
    assert client.post(accepting).json()["version"] == 1
    assert client.post(accepting).status_code == 409

    client.force_login(make_person("Example", kind="customer"))
    assert client.get(f"/api/v1/charge-imports/{body['reference']}/").status_code == 404
    charges = client.get("/api/v1/charges/22/_L/2030/").json()["charges"]
    fixed = {(row["tariff"], row["band"]): row["fixed_p_day"] for row in charges}
    assert (fixed["hv", "2"], fixed["ehv", "2"]) == ("421.00", None)
    covered = client.get("/api/v1/charges/?distributor=22").json()["results"]
    assert (covered[-1]["year"], covered[-1]["lv_and_hv"], covered[-1]["ehv"]) == (
        "2030/31",
        "all",
        "none",
    )
    assert client.get("/api/v1/charges/?distributor=00").status_code == 400


def test_the_demo_has_an_import_in_each_state_and_leaves_the_published_figures_alone():
    demo = Demo(timezone.now())
    demo.make_personas()
    demo_charges.load(demo)
    assert {case.state for case in ChargeImport.objects.all()} == set(ChargeImport.State)
    assert not any(case.issue.warnings for case in ChargeImport.objects.exclude(state="discarded"))
    in_use = charges_in_use(distributor=published_distributor("22"), gsp_group=GspGroup.L)
    assert {key: replace(rate, source="") for key, rate in in_use.rates.items()} == {
        key: replace(rate, source="") for key, rate in published_charges(GspGroup.L).rates.items()
    }
    assert facts("DH3", today=demo.today) == ("_L", "hv", "3")


def test_the_command_shows_the_differences_and_accepts_only_when_told(tmp_path, capsys):
    path = tmp_path / "charges.xlsx"
    path.write_bytes(workbook())

    def run(*flags):
        main(["charges", "import", str(path), *flags])
        return capsys.readouterr().out

    assert "HV Site Specific Band 2, fixed charge: Not listed -> 421.00 p/day" in run()
    assert not ChargeIssue.objects.exists()
    assert json.loads(run("--accept", "--json"))["version"] == 1
    assert "Nothing differs from the charges in use.\nIn use as version 1." in run("--accept")
    assert (rate().source, ChargeImport.objects.get().state) == ("charges.xlsx", "accepted")
    with pytest.raises(SystemExit, match="not of London Power Networks"):
        run("--distributor", "12")
