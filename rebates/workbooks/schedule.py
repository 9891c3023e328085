"""What a workbook says."""

from dataclasses import dataclass, field
from decimal import Decimal

from rebates.workbooks.sheets import rounded
from schedule32.charges import ChargingYear, Rate, RateKey, UnitRates, pence_a_day
from schedule32.terms import Band, Group, GspGroup, Tariff, Term

LARGEST_RESIDUAL = 10**8
ANNEX_1_TARIFFS: tuple[Tariff, ...] = tuple(tariff for tariff in Tariff if tariff is not Tariff.EHV)


class ResidualUnit(Term):
    POUNDS_A_YEAR = "gbp-year", "Pounds a year"
    PENCE_A_DAY = "p-day", "Pence a day"
    POUNDS_A_DAY = "gbp-day", "Pounds a day"

    def in_pence_a_day(self, figure: Decimal, year: ChargingYear) -> Decimal:
        if self is ResidualUnit.POUNDS_A_YEAR:
            return pence_a_day(figure, year)
        return rounded(figure * 100 if self is ResidualUnit.POUNDS_A_DAY else figure, 2)


@dataclass(frozen=True)
class BandedTariff:
    tariff: Tariff
    band: Band
    fixed_p_day: Decimal
    unit_rates: UnitRates
    capacity_p_kva_day: Decimal
    open_llfcs: tuple[str, ...]
    closed_llfcs: tuple[str, ...]

    @property
    def llfcs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.open_llfcs + self.closed_llfcs))


@dataclass(frozen=True)
class EhvListing:
    """A site in Annex 2. `band` is None where the workbook does not say."""

    name: str
    llfcs: tuple[str, ...]
    meters: tuple[str, ...]
    band: Band | None
    fixed_p_day: Decimal | None


@dataclass(frozen=True)
class Schedule:
    """`warnings` names everything that was doubtful, left out or worked out indirectly."""

    source: str
    gsp_group: GspGroup
    year: ChargingYear
    publisher: str = ""
    distributor_code: str | None = None
    status: str = ""
    tariffs: tuple[BandedTariff, ...] = ()
    boundaries: dict[Group, tuple[Decimal, ...]] = field(default_factory=dict)
    ehv_residuals: dict[Band, Decimal] = field(default_factory=dict)
    ehv_sites: tuple[EhvListing, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def rates(self) -> dict[RateKey, Rate]:
        rates = {
            (self.year, row.tariff, row.band): Rate(
                row.fixed_p_day, self.source, row.unit_rates, row.capacity_p_kva_day
            )
            for row in self.tariffs
        }
        for band, residual in self.ehv_residuals.items():
            rates[self.year, Tariff.EHV, band] = Rate(residual, self.source)
        return rates
