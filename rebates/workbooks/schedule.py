"""What a workbook says."""

from dataclasses import dataclass
from decimal import Decimal

from schedule32.charges import ChargingYear, Rate, RateKey, UnitRates
from schedule32.terms import Band, Group, GspGroup, Tariff

NUMBERED_BANDS = (Band.ONE, Band.TWO, Band.THREE, Band.FOUR)
ANNEX_1_TARIFFS = tuple(tariff for tariff in Tariff if tariff is not Tariff.EHV)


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
    publisher: str
    distributor_code: str | None
    gsp_group: GspGroup
    year: ChargingYear
    status: str
    tariffs: tuple[BandedTariff, ...]
    boundaries: dict[Group, tuple[Decimal, ...]]
    ehv_residuals: dict[Band, Decimal]
    ehv_sites: tuple[EhvListing, ...]
    warnings: tuple[str, ...]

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
