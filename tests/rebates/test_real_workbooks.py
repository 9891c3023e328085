"""Distributors' own workbooks against tables drawn from them separately, where both are at hand."""

import csv
from decimal import Decimal
from functools import cache
from pathlib import Path

import pytest

from rebates.workbooks import read_schedule
from schedule32.errors import InputError

DATA = Path(__file__).parents[3] / "shared" / "data"
CURRENT = sorted(DATA.glob("workbooks/[0-9]*/*.xlsx"))

pytestmark = pytest.mark.skipif(not CURRENT, reason="../shared/data is not beside the project")


@cache
def read(path):
    with path.open("rb") as file:
        return read_schedule(file, name="renamed.xlsx")


@cache
def table(name):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def rows_for(schedule, name):
    wanted = (schedule.gsp_group, str(schedule.year))
    return [row for row in table(name) if (row["gsp_group"], row["year"]) == wanted]


@pytest.mark.parametrize("path", CURRENT, ids=lambda path: path.name)
def test_a_published_workbook_agrees_with_the_tables(path):
    schedule = read(path)
    assert (schedule.distributor_code, schedule.warnings) == (path.parent.name, ())
    assert str(schedule.year.start_year) in path.name
    columns = ("fixed_p_day", "red_p_kwh", "amber_p_kwh", "green_p_kwh", "capacity_p_kva_day")
    assert {
        (t.tariff, t.band): [t.fixed_p_day, *vars(t.unit_rates).values(), t.capacity_p_kva_day]
        for t in schedule.tariffs
    } == {
        (row["tariff"], row["band"]): [Decimal(row[column]) for column in columns]
        for row in rows_for(schedule, "duos_band_charges.csv")
    }
    assert all(tariff.llfcs for tariff in schedule.tariffs if tariff.band != "none")

    # The table of EHV residuals is drawn from DNOs' workbooks alone.
    residuals = rows_for(schedule, "ehv_residuals.csv")
    if int(path.parent.name) < 24:
        assert schedule.ehv_residuals == {
            r["band"]: Decimal(r["residual_p_day"]) for r in residuals
        }
        assert schedule.ehv_sites
        assert schedule.boundaries
    if schedule.boundaries:
        assert schedule.boundaries == {
            row["group"]: tuple(int(row[name]) for name in ("p40", "p70", "p85"))
            for row in table("boundaries.csv")
            if row["period_start"] <= str(schedule.year.first_date) <= row["period_end"]
        }


def test_in_london_the_lowest_fixed_charge_of_a_band_is_its_residual():
    for path in DATA.glob("workbooks/12/*.xlsx"):
        schedule = read(path)
        for band, residual in schedule.ehv_residuals.items():
            lowest = min(site.fixed_p_day for site in schedule.ehv_sites if site.band is band)
            assert lowest == residual, (path.name, band)


def test_the_superseded_issue_is_read_and_differs_from_its_successor():
    [path] = DATA.glob("workbooks/superseded/*.xlsx")
    first = read(path)
    [later] = [
        s for s in map(read, CURRENT) if (s.publisher, s.year) == (first.publisher, first.year)
    ]
    assert first.ehv_sites != later.ehv_sites


def test_a_workbook_from_before_banding_is_refused():
    [path] = DATA.glob("workbooks/before-banding/*.xlsx")
    with pytest.raises(InputError, match="before residual charging bands"):
        read(path)
