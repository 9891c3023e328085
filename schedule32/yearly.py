"""What a change of band is worth over a whole charging year."""

from dataclasses import dataclass
from decimal import Decimal

from schedule32.backdating import Correction, Decision, Route
from schedule32.billing import BilledSite
from schedule32.charges import Charges, ChargingYear
from schedule32.lines import to_the_penny
from schedule32.pricing import describe_missing, price
from schedule32.terms import Band, Tariff
from schedule32.working import pounds


@dataclass(frozen=True)
class YearlySaving:
    """Negative where the new band costs more, and None where a rate is missing."""

    year: ChargingYear
    distribution_gbp: Decimal | None
    transmission_gbp: Decimal | None
    sources: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def distribution(self) -> str:
        return _in_words(self.distribution_gbp)

    @property
    def transmission(self) -> str:
        return _in_words(self.transmission_gbp)


def yearly_saving(
    charges: Charges,
    year: ChargingYear,
    *,
    before: tuple[Tariff, Band],
    after: tuple[Tariff, Band],
    mpans: int = 1,
) -> YearlySaving:
    """Priced as a statement would be, so that the two agree to the penny."""
    (tariff, band), (new_tariff, new_band) = before, after
    whole_year = Decision(
        route=Route.DISPUTE,  # Its total may be negative without starting again as a charge.
        decided_date=year.last_date,
        corrections=(Correction(year.first_date, new_band, new_tariff),),
    )
    site = BilledSite.always_in(tariff, band, in_scotland=False, mpans=mpans)
    priced = price(whole_year, site, charges)
    sources = [side.source for line in priced.lines for side in (line.billed, line.correct)]
    notes = [describe_missing(priced.missing)] if priced.missing else []
    if new_tariff is not tariff:
        notes.append("Unit and capacity charges also change with the tariff, and are left out.")
    elif any(line.unit_rates_differ for line in priced.lines):
        notes.append("Unit rates also differ by band in this area and year, and are left out.")

    transmission = None
    old = charges.transmission_rate(year, tariff.group, band)
    new = charges.transmission_rate(year, new_tariff.group, new_band)
    if old and new:
        transmission = to_the_penny((old.gbp_site_day - new.gbp_site_day) * year.days)
        sources.append(old.source)
    else:
        notes.append(f"Reband has no transmission charges for {year}.")
    return YearlySaving(
        year, priced.total_gbp, transmission, tuple(dict.fromkeys(sources)), tuple(notes)
    )


def _in_words(saving: Decimal | None) -> str:
    if saving is None:
        return "Not known"
    if saving == 0:
        return "No difference"
    return f"{pounds(abs(saving))} a year {'less' if saving > 0 else 'more'}"
