"""An invented schedule of charges, and ways to bend it."""

from dataclasses import replace
from decimal import Decimal
from io import BytesIO

from rebates.workbooks import read_schedule, specimen
from rebates.workbooks.schedule import ANNEX_1_TARIFFS, BandedTariff, EhvListing, Schedule
from schedule32.charges import ChargingYear, UnitRates
from schedule32.terms import Band, Group, GspGroup

# Fixed charges are 100.25 p/day for each step of tariff plus 10 for each band; an LLFC is the
# tariff's letter (A, L, S or H), 0 if open or 9 if closed, and the band. So HV band 2 is 421.00
# p/day, with H02 open and H92 closed. No charges ship for 2030/31.
SCHEDULE = Schedule(
    source="charges.xlsx",
    publisher="National Grid Electricity Distribution (South West) plc",
    distributor_code="22",
    gsp_group=GspGroup.L,
    year=ChargingYear(2030),
    status="Final",
    tariffs=tuple(
        BandedTariff(
            tariff,
            band,
            fixed_p_day=Decimal("100.25") * step + 10 * digit,
            unit_rates=UnitRates(Decimal("9.125") + step, Decimal("1.500"), Decimal("0.075")),
            capacity_p_kva_day=Decimal("3.50") * (step - 1),
            open_llfcs=(f"{letter}0{digit}",),
            closed_llfcs=(f"{letter}9{digit}",),
        )
        for step, (letter, tariff) in enumerate(zip("ALSH", ANNEX_1_TARIFFS, strict=True), start=1)
        for band, digit in zip(Band, (1, 2, 3, 4, 0), strict=True)
    ),
    boundaries={
        Group.LV_NO_MIC: (3986, 13677, 27543),
        Group.LV_MIC: (90, 150, 250),
        Group.HV: (500, 1100, 2000),
        Group.EHV: (3500, 11000, 20000),
    },
    ehv_residuals={Band(str(n)): Decimal(1000 * n) for n in (1, 2, 3, 4)},
    ehv_sites=(
        EhvListing("Example Smelter", ("701",), ("2200000000011",), Band.THREE, Decimal("3100.50")),
        EhvListing("Example Wind Farm", ("702",), ("7001",), Band.NONE, Decimal("12.00")),
    ),
    warnings=(),
)


def sheets(**changes):
    return specimen.lay_out(replace(SCHEDULE, **changes))


def workbook(**changes):
    return specimen.write(sheets(**changes))


def read(book, name="charges.xlsx", **options):
    content = book if isinstance(book, bytes) else specimen.write(book)
    return read_schedule(BytesIO(content), name=name, **options)


def with_fixed_charge(tariff, band, fixed_p_day):
    return tuple(
        replace(row, fixed_p_day=Decimal(fixed_p_day))
        if (row.tariff, row.band) == (tariff, band)
        else row
        for row in SCHEDULE.tariffs
    )
