"""Charging years, and the published rates from which a band is priced."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Self

from schedule32.errors import InputError
from schedule32.terms import Band, Group, GspGroup, Tariff
from schedule32.working import Reading

EHV_RESIDUAL_BY_THE_DAY = Reading(
    "7.17",
    "An EHV residual published in pounds a year is spread over the days of that charging year "
    "and rounded half up to a hundredth of a penny a day, as fixed charges are published.",
)

_YEAR = re.compile(r"(?P<start>20[0-9]{2})(?:\s*[/\-–]\s*(?P<end>(?:20)?[0-9]{2}))?")


@dataclass(frozen=True, order=True)
class ChargingYear:
    """From 1 April of `start_year` to the next 31 March. Prints as `2024/25`."""

    start_year: int

    @classmethod
    def containing(cls, day: date) -> Self:
        return cls(day.year if day.month >= 4 else day.year - 1)

    @classmethod
    def parse(cls, text: object) -> Self:
        match = _YEAR.fullmatch(str(text).strip())
        if match:
            start = int(match["start"])
            if match["end"] is None or int(match["end"]) % 100 == (start + 1) % 100:
                return cls(start)
        raise InputError(f"'{text}' is not a charging year: write it like 2024/25.")

    @property
    def first_date(self) -> date:
        return date(self.start_year, 4, 1)

    @property
    def last_date(self) -> date:
        return date(self.start_year + 1, 3, 31)

    @property
    def days(self) -> int:
        return (self.last_date - self.first_date).days + 1

    def __str__(self) -> str:
        return f"{self.start_year}/{(self.start_year + 1) % 100:02}"


FIRST_BANDED_YEAR = ChargingYear(2022)


@dataclass(frozen=True)
class UnitRates:
    red_p_kwh: Decimal
    amber_p_kwh: Decimal
    green_p_kwh: Decimal


@dataclass(frozen=True)
class Rate:
    """What one band of one tariff pays.

    An EHV site's fixed charge is its own, so for EHV `fixed_p_day` is the band's residual alone
    and there are no unit rates. Either way, two bands' charges differ by their `fixed_p_day`.
    """

    fixed_p_day: Decimal
    source: str
    unit_rates: UnitRates | None = None
    capacity_p_kva_day: Decimal | None = None


@dataclass(frozen=True)
class MissingRate:
    """Stands where a rate has not been published or loaded. It has no figure to add up."""

    gsp_group: GspGroup
    year: ChargingYear
    tariff: Tariff
    band: Band

    def __str__(self) -> str:
        what = "EHV residual" if self.tariff is Tariff.EHV else f"{self.tariff.label} charge"
        return (
            f"There is no {what} for {self.band.label} in {self.gsp_group.label} "
            f"({self.gsp_group}) for {self.year}."
        )


@dataclass(frozen=True)
class TransmissionRate:
    """The TNUoS residual of one band, which is the same in every area."""

    gbp_site_day: Decimal
    source: str


RateKey = tuple[ChargingYear, Tariff, Band]
TransmissionKey = tuple[ChargingYear, Group, Band]

_NO_RESIDUAL = "Schedule 32, paragraph 1.3: a Non-Final Demand Site pays no residual"


@dataclass(frozen=True)
class Charges:
    """Every rate known for one distributor in one area."""

    gsp_group: GspGroup
    rates: Mapping[RateKey, Rate]
    transmission_rates: Mapping[TransmissionKey, TransmissionRate] = field(default_factory=dict)

    def rate(self, year: ChargingYear, tariff: Tariff, band: Band) -> Rate | MissingRate:
        if tariff is Tariff.EHV and band is Band.NONE:
            return Rate(Decimal("0.00"), _NO_RESIDUAL)
        return self.rates.get((year, tariff, band)) or MissingRate(
            self.gsp_group, year, tariff, band
        )

    def transmission_rate(
        self, year: ChargingYear, group: Group, band: Band
    ) -> TransmissionRate | None:
        if band is Band.NONE:
            return TransmissionRate(Decimal(0), _NO_RESIDUAL)
        return self.transmission_rates.get((year, group, band))

    def superseded_by(self, rates: Mapping[RateKey, Rate]) -> "Charges":
        return Charges(self.gsp_group, {**self.rates, **rates}, self.transmission_rates)


def pence_a_day(pounds_a_year: Decimal, year: ChargingYear) -> Decimal:
    return (pounds_a_year * 100 / year.days).quantize(Decimal("0.01"), ROUND_HALF_UP)
