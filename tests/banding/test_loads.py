"""Bands from 2026 end at 3,986 kWh and up for LV with no MIC, and 500, 1,100, 2,000 kVA for HV."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import timezone

from banding import actions, queries
from banding.models import Allocation, Exclusion, Keyword, Meter, Registration, Site, SiteChange
from banding.queries.search import search_sites
from banding.spans import Finding
from casework.errors import InvalidInput, NoSuchCase, NotYours
from casework.models import Organisation
from schedule32.terms import Band
from tests.support.loads import counts, load, person_at, preview, problems, rows_of, table, take
from tests.support.sites import make_site, new_mpan, published_distributor

pytestmark = pytest.mark.django_db
TODAY = date(2026, 12, 21)


@pytest.fixture
def keeper():
    return person_at(published_distributor("22"))


def hv(mpan, kva, **more):
    return {"mpan": mpan, "group": "hv", "mic_kva": kva, **more}


def bands(mpan):
    history = queries.billed_history(queries.find_site(mpan))
    return [(str(span.from_date), str(span.to_date), span.band.value) for span in history]


def registrants(mpan):
    held = queries.registrations(queries.find_site(mpan))
    return [(r.registrant.code, str(r.from_date), r.to_date and str(r.to_date)) for r in held]


def everything():
    models = (Site, Meter, Allocation, Registration, Keyword, Organisation, SiteChange)
    return [list(model.objects.order_by("pk").values()) for model in models]


def decide(site, band):
    actions.apply_decision(
        site=site,
        findings=[Finding(from_date=date(2026, 4, 1), band=Band(band))],
        effective_date=date(2027, 1, 1),
        paragraph="7.17",
        reference="DN-1",
        now=timezone.now(),
    )


def test_a_preview_changes_nothing_and_confirming_loads_every_kind_of_site(keeper):
    works, shop, annex, store, export, home = (new_mpan() for _ in range(6))
    months = [
        {"mpan": works, "month": f"2023-{m:02}", "mic_kva": 1000 + 100 * m} for m in (1, 2, 4)
    ]
    no_mic = {"group": "lv-no-mic", "site": "S1", "supplier": "amps"}
    storage = {"group": "hv", "site": "S2", "class": "non-final-demand"}
    before = everything()

    case = preview(
        keeper,
        hv(works, 400, supplier="VOLT", name='Zoë’s "Best", Works', postcode="ex1 2ab", llfc="a01"),
        {"mpan": shop, "eac_kwh": 3000, **no_mic},
        {"mpan": annex, "eac_kwh": 987, **no_mic},
        {"mpan": new_mpan(), "eac_kwh": 50000, "direction": "export", **no_mic},
        {"mpan": export, "direction": "export", **storage},
        {"mpan": store, **storage},
        {"mpan": home, "class": "domestic"},
        {"mpan": "7001", "group": "ehv", "mic_kva": 9000},
        history=table(*months, name="history.csv"),
    )

    assert (case.state, everything()) == ("previewed", before)
    assert case.summary["left_out"] == {"domestic": 1}
    assert case.summary["new_registrants"] == ["VOLT", "amps"]
    foreseen = case.summary
    case = take(case, "confirm", keeper)
    assert (case.state, case.summary) == ("loaded", foreseen)
    assert (counts(case)["new_sites"], counts(case)["new_meters"]) == (4, 7)
    site = queries.find_site(works)
    span = queries.billed_on(site, TODAY)
    # (1,100 + 1,200 + 1,400) ÷ 3, and not the 400 kVA of the snapshot.
    assert (span.figure, span.months, span.paragraph) == (Decimal("1233.333334"), 3, "4.1(b)(i)")
    assert bands(works) == [("2026-04-01", "2031-03-31", "3")]
    assert (site.name, site.postcode, site.gsp_group) == ('Zoë’s "Best", Works', "EX1 2AB", "_L")
    assert (site.meters.get().llfc, site.in_scotland) == ("A01", False)
    assert registrants(works) == [("VOLT", "2026-04-01", None)]
    assert [row.site for row in search_sites(keeper, today=TODAY, text="zoes be").rows] == [site]
    assert queries.find_site(shop) == queries.find_site(annex)
    assert bands(shop)[0][2] == "2"  # 3,987 kWh together, though each alone is in band 1.
    assert (bands(store)[0][2], queries.find_site(export).lead_meter) == ("none", store)
    assert queries.find_site("7001").registered_in == "cmrs"
    assert queries.find_site(home) is None
    assert make_site().pk > site.pk


def test_loading_a_file_twice_changes_nothing_even_days_later(keeper, clock):
    first, second, third = new_mpan(), new_mpan(), new_mpan()
    rows = [
        hv(first, "1100.000001", supplier="VOLT", name="Mill", llfc="101"),
        {"mpan": second, "group": "lv-no-mic", "eac_kwh": "12345.6", "supplier": "Amps & Öhms Ltd"},
        {"mpan": third, "group": "hv", "class": "non-final-demand", "supplier": "AMPS & ÖHMS LTD"},
    ]
    load(keeper, *rows)
    assert Organisation.objects.filter(kind="supplier").count() == 2
    once = everything()
    clock.move_to("2027-02-01")

    again = load(keeper, *rows, corrects_bands=True)

    assert everything() == once
    assert counts(again) == {"sites": 3, "meters": 3, "unchanged": 3}


def test_a_site_keeps_its_band_in_mid_period_unless_the_load_is_a_correction(keeper):
    mpan = new_mpan()
    load(keeper, hv(mpan, 1500))

    kept = load(keeper, hv(mpan, 400))
    assert (counts(kept)["kept_for_the_period"], bands(mpan)[0][2]) == (1, "3")

    corrected = load(keeper, hv(mpan, 400), corrects_bands=True)
    assert bands(mpan) == [("2026-04-01", "2031-03-31", "1")]
    assert Allocation.objects.exclude(superseded_at=None).get().band == "3"
    assert rows_of(corrected.documents.get(purpose="changes")) == [
        {"mpan": mpan, "change": "Band changes", "before": "3", "after": "1"}
    ]


def test_a_load_never_overwrites_a_band_that_a_case_set_even_after_the_preview(keeper):
    mpan = new_mpan()
    load(keeper, hv(mpan, 1500))
    case = preview(keeper, hv(mpan, 5000), corrects_bands=True)
    assert counts(case)["replaced"] == 1
    decide(queries.find_site(mpan), "2")
    decided = everything()

    case = take(case, "confirm", keeper)

    assert everything() == decided
    assert counts(case)["kept_for_a_case"] == 1


def test_a_change_of_supplier_closes_the_old_period_and_yields_to_a_later_one(keeper):
    mpan = new_mpan()
    load(keeper, hv(mpan, 900, supplier="VOLT"))
    load(keeper, hv(mpan, 900, supplier="AMPS"), from_date="2026-10-01")
    both = [("VOLT", "2026-04-01", "2026-09-30"), ("AMPS", "2026-10-01", None)]
    assert registrants(mpan) == both

    load(keeper, hv(mpan, 900, supplier="OHMS"), from_date="2026-06-01")
    assert registrants(mpan) == both

    load(keeper, hv(mpan, 900, supplier="volt"))
    assert registrants(mpan)[1:] == [
        ("AMPS", "2026-10-01", "2026-12-20"),
        ("VOLT", str(TODAY), None),
    ]


def test_a_file_for_an_ended_period_adds_history_and_leaves_today_alone(keeper):
    mpan = new_mpan()
    load(keeper, hv(mpan, 1050, supplier="VOLT", name="New Name", llfc="200"))

    load(keeper, hv(mpan, 1050, supplier="AMPS", name="Old Name", llfc="100"), period=2022)

    assert bands(mpan) == [("2022-04-01", "2026-03-31", "3"), ("2026-04-01", "2031-03-31", "2")]
    assert registrants(mpan) == [("AMPS", "2022-04-01", "2026-03-31"), ("VOLT", "2026-04-01", None)]
    assert (Site.objects.get().name, Meter.objects.get().llfc) == ("New Name", "200")


def test_an_update_changes_what_is_given_and_keeps_what_is_blank(keeper):
    site = make_site(tariff="lv-sub", band=2, name="Old Mill", postcode="EX1 1AA", in_scotland=True)
    other, added, spaced, told = make_site(), new_mpan(), new_mpan(), new_mpan()
    joined = {"group": "lv-mic", "mic_kva": 100, "site": "A7"}

    case = load(
        keeper,
        {"mpan": site.lead_meter, "name": "New Forge", "llfc": "7", **joined},
        {"mpan": f"03801902{added}", **joined},
        {"mpan": f"S 00 845 0 N12 {spaced}", **joined},
        {"mpan": f"03801902{told}", "llfc": "A1", **joined},
        corrects_bands=True,
    )

    site.refresh_from_db()
    assert (site.name, site.postcode, site.in_scotland) == ("New Forge", "EX1 1AA", True)
    assert sorted(site.keywords.values_list("word", flat=True)) == ["ex11aa", "forge", "new"]
    llfcs = {site.lead_meter: "007", added: "902", spaced: "N12", told: "0A1"}
    assert dict(site.meters.values_list("pk", "llfc")) == llfcs
    assert set(site.changes.values_list("detail", "before", "after", "reference")) == {
        ("name", "Old Mill", "New Forge", case.reference),
        ("reference", "", "A7", case.reference),
        ("llfc", "", "007", case.reference),
    }
    assert queries.billed_on(site, TODAY).tariff == "lv-sub"
    assert (counts(case)["absent"], queries.billed_on(other, TODAY).band) == (1, "3")


def test_every_problem_is_in_one_report_and_nothing_is_loaded(keeper):
    good, foreign, twice, negative, wrong = new_mpan(), new_mpan("12"), *(new_mpan() for _ in "abc")
    one, two, joined = make_site(), make_site(), make_site()
    sibling = actions.add_meter(site=joined, meter=new_mpan()).pk
    make_site(mpan="7002", distributor=published_distributor("12"))
    before = everything()

    case = preview(
        keeper,
        hv(good, 100),
        hv(foreign, 100),
        hv("2.20001E+12", 100),
        hv(twice, 100),
        hv(twice, 100),
        hv(negative, -5),
        hv(wrong, 100, tariff="lv-sub"),
        hv("7002", 100),
        hv(one.lead_meter, 100, site="X"),
        hv(two.lead_meter, 100, site="X"),
        hv(joined.lead_meter, 100),
        hv(sibling, 100),
    )

    assert (case.state, everything()) == ("stopped", before)
    assert problems(case) == [
        (3, "mpan", foreign),
        (4, "mpan", "2.20001E+12"),
        (6, "mpan", twice),
        (7, "mic_kva", "-5"),
        (8, "tariff", "lv-sub"),
        (9, "mpan", "7002"),
        (10, "site", "X"),
        (11, "site", "X"),
        (12, "mpan", joined.lead_meter),
        (13, "mpan", sibling),
    ]
    assert len(rows_of(case.documents.get(purpose="report"))) == 10


def test_the_secretariat_loads_many_networks_and_an_idno_must_give_each_area():
    clerk = person_at("secretariat")
    london, scottish, independent = new_mpan("12"), new_mpan("18"), new_mpan("24")
    rows = [hv(london, 100), hv(scottish, 100)]

    refused = preview(clerk, *rows, hv(independent, 1), hv(new_mpan("99"), 1), hv("7001", 1))
    assert [problem[:2] for problem in problems(refused)] == [
        (4, "gsp_group"),
        (5, "mpan"),
        (6, "mpan"),
    ]

    load(clerk, *rows, hv(independent, 100, gsp_group="p"))
    assert set(Site.objects.values_list("distributor__code", "gsp_group", "in_scotland")) == {
        ("12", "_C", False),
        ("18", "_N", True),
        ("24", "_P", True),
    }


def test_a_load_is_its_own_distributors_and_nobody_elses(keeper):
    case = preview(keeper, hv(new_mpan(), 100), distributor="12")
    assert case.distributor.code == "22"
    with pytest.raises(NoSuchCase):
        take(case, "confirm", person_at(published_distributor("12")))
    with pytest.raises(NotYours):
        take(case, "confirm", person_at("authority"))
    with pytest.raises(NotYours):
        preview(person_at("supplier"), hv(new_mpan(), 100))
    assert take(case, "discard", keeper).state == "discarded"
    assert not Site.objects.exists()


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"period": 2031}, "period"),
        ({"as_of": "Smarch"}, "as_of"),
        ({"from_date": "2027-01-01"}, "from_date"),
        ({"period": 2022, "from_date": "2026-05-01"}, "from_date"),
    ],
)
def test_terms_that_cannot_be_met_are_refused_by_field(keeper, terms, field):
    with pytest.raises(InvalidInput) as raised:
        preview(keeper, hv(new_mpan(), 100), **terms)
    assert list(raised.value.form.errors) == [field]


def test_a_registered_single_site_is_never_banded_on_some_of_its_mpans(keeper):
    shop, annex, export, added = (new_mpan() for _ in range(4))

    def part(mpan, **more):
        return {"mpan": mpan, "group": "lv-no-mic", "site": "S1", "eac_kwh": 2000, **more}

    load(keeper, part(shop), part(annex), part(export, direction="export"))

    def refusal(*rows):
        case = preview(keeper, *rows, corrects_bands=True)
        return " ".join(each["message"] for each in case.report["problems"])

    assert f"also has {annex}" in refusal(part(shop))
    assert f"also has {annex}" in refusal({"mpan": shop, "group": "", "class": "domestic"})
    assert "one class" in refusal(part(shop), {"mpan": annex, "class": "domestic"})
    assert f"reference to the Single Site of {shop}" in refusal(part(added))
    assert "as an export" in refusal(part(shop), part(annex), part(export))
    assert counts(preview(keeper, part(shop), part(annex)))["unchanged"] == 1


def test_a_site_marked_domestic_loses_its_band_in_mid_period_only_as_a_correction(keeper):
    mpan = new_mpan()
    load(keeper, hv(mpan, 1500))
    home = {"mpan": mpan, "group": "", "class": "domestic"}

    assert counts(load(keeper, home)) == {"marked_but_kept": 1, "listed_changes": 1}
    assert bands(mpan)[0][2] == "3"
    assert counts(load(keeper, home, corrects_bands=True))["taken_out"] == 1
    assert (bands(mpan), counts(load(keeper, home))) == ([], {})

    load(keeper, hv(mpan, 1500))
    assert (bands(mpan)[0][2], Exclusion.objects.unsuperseded().count()) == ("3", 0)
