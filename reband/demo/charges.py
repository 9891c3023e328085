"""Imports of charges. The one that is accepted has the published figures, with invented LLFCs."""

from dataclasses import replace
from decimal import Decimal

from django.core.files.base import ContentFile

from banding.queries import home_gsp_group
from banding.queries.boundaries import boundaries_for
from reband.demo.cast import Demo
from rebates.models import ChargeImport
from rebates.published import published_charges
from rebates.workbooks import Schedule, specimen
from rebates.workbooks.schedule import ANNEX_1_TARIFFS, BandedTariff
from schedule32.bands import PriceControlPeriod
from schedule32.charges import ChargingYear
from schedule32.terms import Band, Tariff

_LETTERS = dict(zip(ANNEX_1_TARIFFS, "ALSH", strict=True))


def load(demo: Demo) -> None:
    def upload(schedule: Schedule, name: str, days_ago: int) -> ChargeImport:
        file = ContentFile(specimen.write(specimen.lay_out(schedule)), name=name)
        return demo.open(ChargeImport, "upload", "distributor", demo.ago(days_ago), workbook=file)

    published = _published(demo)
    draft = upload(replace(_reissued(published), status="Draft"), "Invented draft.xlsx", 62)
    demo.act(draft, "discard", "distributor", demo.ago(62, hour=11))
    in_use = upload(published, "Published charges with invented LLFCs.xlsx", 60)
    demo.act(in_use, "accept", "distributor", demo.ago(60, hour=11))
    upload(_reissued(published), "Invented reissue.xlsx", 1)
    demo.open(
        ChargeImport,
        "type_residuals",
        "distributor",
        demo.ago(1, hour=14),
        gsp_group=published.gsp_group,
        year=str(published.year),
        unit="gbp-year",
        source="Invented for the demo",
        band_1=10_000,
        band_2=45_000,
        band_3=90_000,
        band_4=250_000,
    )


def _published(demo: Demo) -> Schedule:
    """HV band 3 has the LLFC `DH3`, and so on."""
    distributor = demo.organisation("distributor")
    area = home_gsp_group(distributor)
    assert area is not None
    rates = published_charges(area).rates
    year = min(ChargingYear.containing(demo.today), max(year for year, _, _ in rates))
    tariffs = tuple(
        BandedTariff(
            tariff,
            band,
            rate.fixed_p_day,
            rate.unit_rates,
            rate.capacity_p_kva_day or Decimal(0),
            open_llfcs=(f"D{_LETTERS[tariff]}{'0' if band is Band.NONE else band}",),
            closed_llfcs=(),
        )
        for (its_year, tariff, band), rate in rates.items()
        if its_year == year and rate.unit_rates
    )
    return Schedule(
        source="",
        gsp_group=area,
        year=year,
        publisher=distributor.name,
        status="Final",
        tariffs=tariffs,
        boundaries={
            group: tuple(map(Decimal, (limits.p40, limits.p70, limits.p85)))
            for group, limits in boundaries_for(
                PriceControlPeriod.containing(year.first_date)
            ).items()
        },
    )


def _reissued(schedule: Schedule) -> Schedule:
    tariffs = tuple(
        replace(row, fixed_p_day=row.fixed_p_day + 25)
        if row.tariff is Tariff.HV and row.band in (Band.THREE, Band.FOUR)
        else row
        for row in schedule.tariffs
    )
    return replace(schedule, tariffs=tariffs)
