"""The SQL of a load against the plain rule for what carries over, on invented registers."""

from datetime import date
from decimal import Decimal
from itertools import product
from random import Random

import pytest
from django.utils import timezone

from banding.loading import LoadTerms, compared, comparison, write
from banding.models import Allocation, Meter, Site
from banding.published import published_boundaries
from banding.queries import allocation_on
from schedule32.allocation import Settlement
from schedule32.bands import NUMBERED_BANDS, PriceControlPeriod, band_of
from schedule32.tenure import Banding, Occasion, RegisteredSite, band_after_a_load
from schedule32.terms import Band, Group, Tariff
from tests.support.sites import new_mpan, published_distributor
from tests.support.tables import from_dicts

pytestmark = pytest.mark.django_db
EARLIER, PERIOD = PriceControlPeriod(2022), PriceControlPeriod(2026)
BOUNDARIES = published_boundaries(2026)
SITES = 120


def near_a_boundary(random, group):
    return random.choice(BOUNDARIES[group].limits) + Decimal(random.choice(["0", "0.000001", "-1"]))


def invented_banding(random):
    tariff = random.choice([*Tariff, Tariff.LV_AGGREGATED, Tariff.LV_AGGREGATED])
    if random.random() < 0.25:
        return Banding(tariff, Band.NONE, None, random.choice(["1.10", "5A.2"]))
    figure = None if random.random() < 0.25 else near_a_boundary(random, tariff.group)
    return Banding(tariff, random.choice(NUMBERED_BANDS), figure, random.choice(["", "4.1(a)"]))


def record_a_period(random, site, period):
    """Give the site up to two rows. Return the last day's band, and each row's origin."""
    middle = period.start_date.replace(year=period.year + 1)
    billed = ("billed", period.start_date, period.end_date)
    rows = random.choice(
        [
            *([[]] * (3 if period == PERIOD else 1)),
            *([[billed]] * 3),
            [billed, ("correction", middle, period.end_date)],
            [
                ("billed", period.start_date, middle.replace(month=3, day=31)),
                (billed[0], middle, billed[2]),
            ],
        ]
    )
    banding, origins = None, []
    for record, from_date, to_date in rows:
        banding = invented_banding(random)
        others = ["load", "load", "load", "distributor", "bill", "case"]
        origins.append("case" if record == "correction" else random.choice(others))
        Allocation.objects.create(
            site=site,
            record=record,
            from_date=from_date,
            to_date=to_date,
            origin=origins[-1],
            classification="non-final-demand" if banding.band is Band.NONE else "final-demand",
            recorded_at=timezone.now(),
            **vars(banding),
        )
    return banding, origins


def invented_site(random, distributor):
    mpan, settlement = new_mpan(), random.choice([*Settlement, None])
    site = Site.objects.create(
        distributor=distributor,
        lead_meter=mpan,
        gsp_group="_L",
        in_scotland=False,
        registered_in="mpas",
        settlement=settlement or "",
    )
    Meter.objects.create(identifier=mpan, site=site)
    earlier, earlier_origins = record_a_period(random, site, EARLIER)
    held, origins = record_a_period(random, site, PERIOD)
    has_an_open_case = random.random() < 0.1
    registered = RegisteredSite(
        earlier=earlier,
        is_certified=bool(earlier) and (earlier.band, earlier_origins[-1]) == ("none", "case"),
        held=held,
        rests_on_a_case=has_an_open_case or bool({"case", "bill"} & set(origins)),
        settlement=settlement,
    )
    return site, registered, has_an_open_case


def invented_row(random, mpan):
    """Make a row of the file, with the band that paragraph 4 gives it."""
    tariff = random.choice([*Tariff])
    row = {"mpan": mpan, "group": tariff.group, "tariff": tariff}
    if random.random() < 0.15:
        return row | {"class": "non-final-demand"}, Banding(tariff, Band.NONE, None, "1.10")
    figure = near_a_boundary(random, tariff.group)
    column, basis = (
        ("eac_kwh", "4.2(b)(i)") if tariff.group is Group.LV_NO_MIC else ("mic_kva", "4.1(b)(i)")
    )
    band = band_of(figure, BOUNDARIES[tariff.group]).band
    return row | {column: figure}, Banding(tariff, band, figure, basis)


@pytest.mark.parametrize(
    ("has_begun", "is_a_review", "review_was_late", "corrects_bands"),
    list(product([False, True], repeat=4)),
)
def test_a_load_leaves_every_site_in_the_band_that_the_plain_rule_gives(
    has_begun, is_a_review, review_was_late, corrects_bands, monkeypatch
):
    random = Random(f"{has_begun} {is_a_review} {review_was_late} {corrects_bands}")
    occasion = Occasion(
        boundaries=BOUNDARIES,
        has_begun=has_begun,
        is_a_review=is_a_review,
        review_was_late=review_was_late,
        corrects_bands=corrects_bands,
    )
    distributor, rows, in_cases, expected = published_distributor(), [], set(), {}
    for _ in range(SITES):
        site, registered, has_an_open_case = invented_site(random, distributor)
        assessed = None
        if random.random() < 0.4:
            row, assessed = invented_row(random, site.lead_meter)
            rows.append(row)
        if has_an_open_case:
            in_cases.add(site.pk)
        expected[site] = band_after_a_load(registered, assessed, occasion)
    monkeypatch.setattr(comparison, "sites_in_open_cases", lambda distributor: in_cases)
    monkeypatch.setattr(comparison, "bands_carry_on", lambda period: review_was_late)
    terms = LoadTerms(
        distributor=distributor,
        period=PERIOD,
        as_of=date(2024, 1, 1),
        corrects_bands=corrects_bands,
        covers_every_site=is_a_review,
    )

    today = date(2026, 4, 1) if has_begun else date(2026, 3, 31)
    with compared([("sites", from_dicts(rows))], terms=terms, today=today) as found:
        write(found, reference="LD-1", now=timezone.now())

    spans = {site: allocation_on(site, PERIOD.end_date) for site in expected}
    assert expected == {
        site: span and Banding(span.tariff, span.band, span.figure, span.paragraph)
        for site, span in spans.items()
    }
