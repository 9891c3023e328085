"""The lines of a statement: one sum each, and what is shown beside it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.terms import Band, Tariff
from schedule32.working import in_a_sentence, pounds

NOTHING = Decimal("0.00")
EXCLUSIONS = "VAT and interest are excluded."
_FIRST_BANDED_TRANSMISSION_YEAR = ChargingYear(2023)


def to_the_penny(amount_gbp: Decimal) -> Decimal:
    # Adding nothing turns the −0.00 of a tiny negative sum into 0.00.
    return amount_gbp.quantize(NOTHING, ROUND_HALF_UP) + NOTHING


@dataclass(frozen=True)
class Consumption:
    """What a site used, by time band, on a statement's days in one charging year."""

    red_kwh: Decimal
    amber_kwh: Decimal
    green_kwh: Decimal

    def __post_init__(self) -> None:
        if not all(kwh.is_finite() and 0 <= kwh < 10**12 for kwh in vars(self).values()):
            raise InputError("Consumption must be a number of kWh, from 0 to 999,999,999,999.")


@dataclass(frozen=True)
class FixedCharge:
    """One side of a line: a published rate, and where it was published."""

    tariff: Tariff
    band: Band
    p_day: Decimal
    source: str = field(default="", compare=False)


@dataclass(frozen=True)
class Line:
    """Days in one charging year with one meter, one Registrant and one pair of rates.

    Lines are equal when they move the same money for the same reason, whatever is shown beside.
    """

    start_date: date
    end_date: date
    registrant: int | None
    billed: FixedCharge
    correct: FixedCharge
    meter: str = ""
    reverses: bool = False
    unit_rates_differ: bool = field(default=False, compare=False)
    unit_rate_effect_gbp: Decimal | None = field(default=None, compare=False)
    transmission_gbp: Decimal | None = field(default=None, compare=False)

    @property
    def year(self) -> ChargingYear:
        return ChargingYear.containing(self.start_date)

    @property
    def days(self) -> int:
        return (self.end_date - self.start_date).days + 1

    @property
    def source(self) -> str:
        return "; ".join(dict.fromkeys((self.billed.source, self.correct.source)))

    @property
    def amount_gbp(self) -> Decimal:
        """Positive when the site was overcharged."""
        p_day = self.billed.p_day - self.correct.p_day
        return to_the_penny((-p_day if self.reverses else p_day) * self.days / 100)

    def reversed(self) -> "Line":
        """The line that takes this one back."""
        effect, transmission = self.unit_rate_effect_gbp, self.transmission_gbp
        return replace(
            self,
            reverses=not self.reverses,
            unit_rate_effect_gbp=effect and -effect,
            transmission_gbp=transmission and -transmission,
        )


def total(lines: Iterable[Line]) -> Decimal:
    return sum((line.amount_gbp for line in lines), NOTHING)


def totals_by_registrant(lines: Iterable[Line]) -> dict[int | None, Decimal]:
    totals: dict[int | None, Decimal] = {}
    for line in lines:
        totals[line.registrant] = totals.get(line.registrant, NOTHING) + line.amount_gbp
    return totals


def difference(*, issued: Iterable[Line], due: Iterable[Line]) -> tuple[Line, ...]:
    """The lines of a supplementary statement: with those issued, they come to what is due."""
    wanted = list(due)
    for line in issued:
        if line in wanted:
            wanted.remove(line)
        else:
            wanted.append(line.reversed())
    return tuple(sorted(wanted, key=lambda line: (line.start_date, not line.reverses)))


def why_supplemented(lines: Sequence[Line]) -> str:
    """The cause shows in the lines: one band at two prices in a year means reissued charges."""
    sides = [(line.year, side) for line in lines for side in (line.billed, line.correct)]
    priced = {(year, side.tariff, side.band, side.p_day) for year, side in sides if side.p_day}
    reissued = len({each[:3] for each in priced}) < len(priced)
    cause = (
        "The charges were reissued" if reissued else "The site's records or charges were corrected"
    )
    return (
        f"{cause} after the earlier statement was issued. Each line that no longer holds is taken "
        "back, and given again as it now stands."
    )


def unit_rate_effect(lines: Sequence[Line]) -> Decimal | None:
    """What different unit rates add to the rebate. None unless it is known for every such line."""
    effects = [line.unit_rate_effect_gbp for line in lines if line.unit_rates_differ]
    known = [effect for effect in effects if effect is not None]
    return sum(known, NOTHING) if known and len(known) == len(effects) else None


def transmission_indication(lines: Sequence[Line]) -> Decimal | None:
    """The TNUoS residual's difference, over the years for which it is published."""
    known = [line.transmission_gbp for line in lines if line.transmission_gbp is not None]
    return sum(known, NOTHING) if known else None


def transmission_note(lines: Sequence[Line]) -> str:
    if not lines:
        return ""
    amount = transmission_indication(lines)
    unknown = [line for line in lines if line.transmission_gbp is None]
    early = _years(line for line in unknown if line.year < _FIRST_BANDED_TRANSMISSION_YEAR)
    late = _years(line for line in unknown if line.year >= _FIRST_BANDED_TRANSMISSION_YEAR)
    sentences = ["The transmission (TNUoS) residual uses the same bands, and is billed apart."]
    if amount is not None:
        sentences.append(
            f"As an indication only, the change would make it {pounds(abs(amount))} "
            f"{'higher' if amount < 0 else 'lower'} over these days. That is not in the total."
        )
    if early:
        sentences.append(f"It was not yet banded in {early}.")
    if late:
        sentences.append(f"No rates are held for {late}, so those days are left out.")
    return " ".join(sentences)


def warnings_about(lines: Sequence[Line]) -> tuple[str, ...]:
    """What a reader of just these lines should be told."""
    warnings = []
    if differing := [line for line in lines if line.unit_rates_differ]:
        warnings.append(_unit_rate_warning(differing))
    if any(line.billed.tariff is not line.correct.tariff for line in lines):
        warnings.append(
            "The tariff changes as well as the band. The total covers the fixed charge alone, "
            "and leaves out any difference in capacity, reactive power and unit charges."
        )
    return tuple(warnings)


def _unit_rate_warning(lines: Sequence[Line]) -> str:
    opening = (
        f"Unit rates differ between the two bands in {_years(lines)}, and the total covers the "
        "fixed charge alone."
    )
    effect = unit_rate_effect(lines)
    if effect is None:
        unknown = _years(line for line in lines if line.unit_rate_effect_gbp is None)
        return f"{opening} Their effect needs red, amber and green consumption for {unknown}."
    return (
        f"{opening} On the consumption given, unit charges would have been "
        f"{pounds(abs(effect))} {'higher' if effect < 0 else 'lower'} in the correct band."
    )


def _years(lines: Iterable[Line]) -> str:
    return in_a_sentence([str(year) for year in sorted({line.year for line in lines})])
