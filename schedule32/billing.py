"""What a site has paid for, day by day, and through whom."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.charges import ChargingYear
from schedule32.lines import Line
from schedule32.terms import Band, Tariff
from schedule32.working_days import ONE_DAY


@dataclass(frozen=True)
class Stretch:
    """Days on which one meter paid for one band through one Registrant, who may be unknown."""

    start_date: date
    end_date: date
    tariff: Tariff
    band: Band
    registrant: int | None = None
    meter: str = ""


@dataclass(frozen=True, kw_only=True)
class BilledSite:
    """What pricing needs to know of a site: the history of each import meter, in date order."""

    history: tuple[Stretch, ...]
    in_scotland: bool
    lead_meter: str = ""

    @classmethod
    def always_in(cls, tariff: Tariff, band: Band, *, in_scotland: bool, mpans: int = 1) -> Self:
        meters = [""] if mpans == 1 else [f"MPAN {number + 1}" for number in range(mpans)]
        history = tuple(
            Stretch(BANDED_CHARGES_BEGAN, date.max, tariff, band, meter=meter) for meter in meters
        )
        return cls(history=history, in_scotland=in_scotland, lead_meter=meters[0])

    def pays_fixed_charge(self, stretch: Stretch) -> bool:
        """A site billed on its capacity pays once. An aggregated MPAN pays its own."""
        return stretch.meter == self.lead_meter or stretch.tariff is Tariff.LV_AGGREGATED

    def unrecorded(self, start: date, end: date) -> Iterator[tuple[date, date]]:
        for stretch in within(self.history, start, end):
            if stretch.meter == self.lead_meter:
                if start < stretch.start_date:
                    yield start, stretch.start_date - ONE_DAY
                start = stretch.end_date + ONE_DAY
        if start <= end:
            yield start, end

    def once_paid(self, line: Line) -> Self:
        """Paying a line leaves the site as if it had been billed correctly on those days."""
        whole_site = Tariff.LV_AGGREGATED not in (line.billed.tariff, line.correct.tariff)
        history: list[Stretch] = []
        for stretch in self.history:
            if not whole_site and stretch.meter != line.meter:
                history.append(stretch)
                continue
            history += within([stretch], date.min, line.start_date - ONE_DAY)
            history += (
                replace(part, tariff=line.correct.tariff, band=line.correct.band)
                for part in within([stretch], line.start_date, line.end_date)
            )
            history += within([stretch], line.end_date + ONE_DAY, date.max)
        return replace(self, history=tuple(history))


def within(history: Iterable[Stretch], start: date, end: date) -> Iterator[Stretch]:
    for stretch in history:
        first, last = max(start, stretch.start_date), min(end, stretch.end_date)
        if first <= last:
            yield replace(stretch, start_date=first, end_date=last)


def by_year(history: Iterable[Stretch]) -> Iterator[Stretch]:
    for stretch in history:
        first, last = map(ChargingYear.containing, (stretch.start_date, stretch.end_date))
        for year in map(ChargingYear, range(first.start_year, last.start_year + 1)):
            yield from within([stretch], year.first_date, year.last_date)
