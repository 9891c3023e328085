"""The charges that ship with Reband. Needs neither Django nor a database."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import MappingProxyType

from schedule32.charges import (
    Charges,
    ChargingYear,
    Rate,
    RateKey,
    TransmissionKey,
    TransmissionRate,
    UnitRates,
)
from schedule32.terms import Band, Group, GspGroup, Tariff

_FOLDER = Path(__file__).parent / "data"


@cache
def published_charges(gsp_group: GspGroup) -> Charges:
    return Charges(
        gsp_group, MappingProxyType(_rates()[gsp_group]), MappingProxyType(_transmission_rates())
    )


@cache
def _rates() -> dict[GspGroup, dict[RateKey, Rate]]:
    rates: dict[GspGroup, dict[RateKey, Rate]] = defaultdict(dict)
    for year, band, row in _rows("duos_band_charges.csv"):
        rates[GspGroup(row["gsp_group"])][year, Tariff(row["tariff"]), band] = Rate(
            fixed_p_day=Decimal(row["fixed_p_day"]),
            source=row["source"],
            unit_rates=UnitRates(
                Decimal(row["red_p_kwh"]), Decimal(row["amber_p_kwh"]), Decimal(row["green_p_kwh"])
            ),
            capacity_p_kva_day=Decimal(row["capacity_p_kva_day"]),
        )
    for year, band, row in _rows("ehv_residuals.csv"):
        rates[GspGroup(row["gsp_group"])][year, Tariff.EHV, band] = Rate(
            fixed_p_day=Decimal(row["residual_p_day"]), source=row["source"]
        )
    return rates


@cache
def _transmission_rates() -> dict[TransmissionKey, TransmissionRate]:
    return {
        (year, Group(row["group"]), band): TransmissionRate(
            Decimal(row["gbp_site_day"]), f"NESO's final TNUoS tariffs for {year}"
        )
        for year, band, row in _rows("tnuos_residuals.csv")
    }


def _rows(name: str) -> Iterator[tuple[ChargingYear, Band, dict[str, str]]]:
    with (_FOLDER / name).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            yield ChargingYear.parse(row["year"]), Band(row["band"]), row
