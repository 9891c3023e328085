"""What a decision is worth: the fixed charge billed, less the correct one, day by day."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from schedule32 import lines as sums
from schedule32.backdating import Decision, Route, Window, charge_window, rebate_window
from schedule32.billing import BilledSite, Stretch, by_year, within
from schedule32.charges import Charges, ChargingYear, MissingRate, Rate
from schedule32.lines import NOTHING, Consumption, FixedCharge, Line
from schedule32.terms import Band, Tariff
from schedule32.working import Reading, Working, in_a_sentence, long_date, pounds
from schedule32.working_days import ONE_DAY

NO_CHARGE_BACK = Reading(
    "5A.2(c), 6.4 and 7.17",
    "A rebate is netted for each Registrant. Where a Registrant's lines come to less than "
    "nothing, the figure is shown and nothing is charged back.",
)
EHV_AGAINST_RESIDUAL = Reading(
    "6.4",
    "An EHV site's fixed charge is its own, so a move to or from EHV is priced on the residual "
    "alone: on the other tariff, the band's fixed charge less the No Residual one.",
)
NON_FINAL_DEMAND_STANDS = Reading(
    "1.3",
    "A decision about a site's band leaves alone any days on which it is a Non-Final Demand Site.",
)


@dataclass(frozen=True, kw_only=True)
class Rebate:
    """A rebate or an additional charge. While any rate is `missing` it has no lines or total."""

    window: Window
    working: Working
    lines: tuple[Line, ...] = ()
    is_charge: bool = False
    missing: tuple[MissingRate, ...] = ()
    cut_off_gbp: Decimal | None = None
    notes: tuple[str, ...] = ()

    @property
    def from_date(self) -> date:
        return self.window.from_date

    @property
    def to_date(self) -> date:
        return self.window.to_date

    @property
    def capped(self) -> bool:
        return self.window.capped

    @property
    def total_gbp(self) -> Decimal | None:
        return None if self.missing else sums.total(self.lines)

    @property
    def payable(self) -> dict[int | None, Decimal]:
        """What the distributor owes each Registrant, or is owed by it where negative."""
        totals = sums.totals_by_registrant(self.lines)
        return totals if self.is_charge else {r: max(t, NOTHING) for r, t in totals.items()}

    @property
    def paid_lines(self) -> tuple[Line, ...]:
        """The lines that move money, and so change what a later case may claim."""
        totals, payable = sums.totals_by_registrant(self.lines), self.payable
        return tuple(x for x in self.lines if totals[x.registrant] == payable[x.registrant])

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.notes, *sums.warnings_about(self.lines))

    @property
    def summary(self) -> str:
        total = self.total_gbp
        if total is None:
            return f"This cannot be priced yet. {describe_missing(self.missing)}"
        if not self.lines:
            return "Nothing is due: the site has paid for the right band on every day that counts."
        days = f"{long_date(self.from_date)} to {long_date(self.to_date)}"
        if total >= 0:
            return f"A rebate of {pounds(total)} for {days}."
        if self.is_charge:
            return f"An additional charge of {pounds(-total)} for {days}."
        return f"The correct band costs {pounds(-total)} more for {days}. It is not charged back."


def price(
    decision: Decision,
    site: BilledSite,
    charges: Charges,
    *,
    earlier: Sequence[Rebate] = (),
    consumption: Mapping[ChargingYear, Consumption] | None = None,
    cap_from_first_request: bool = False,
) -> Rebate:
    """Price what the site's `earlier` cases, given oldest first, have not already paid for."""
    spares = spares_non_final_demand(decision, site)
    for line in (line for rebate in earlier for line in rebate.paid_lines):
        site = site.once_paid(line)
    pricer = _Pricer(site, charges, consumption or {}, earlier, spares)
    window = rebate_window(
        decision, in_scotland=site.in_scotland, cap_from_first_request=cap_from_first_request
    )
    rebate = pricer.rebate(decision, window)
    # A lower band is not always cheaper, so the money says which half of 6.4 applies.
    if decision.route.can_charge and (rebate.total_gbp or NOTHING) < 0:
        window = charge_window(decision)
        return pricer.rebate(decision.reaching_back_to(window.from_date), window, is_charge=True)
    return rebate


def spares_non_final_demand(decision: Decision, site: BilledSite) -> bool:
    """A band is meant for Non-Final Demand days only on a return, or if there are no others."""
    billed = within(site.history, date.min, decision.billed_from_date - ONE_DAY)
    return decision.route is not Route.RETURN_TO_FINAL_DEMAND and any(
        stretch.band is not Band.NONE for stretch in billed
    )


def describe_missing(missing: Sequence[MissingRate]) -> str:
    area = missing[0].gsp_group
    tariffs = in_a_sentence(sorted({rate.tariff.label for rate in missing}))
    years = in_a_sentence([str(year) for year in sorted({rate.year for rate in missing})])
    return f"The {tariffs} charges of {area.label} ({area}) are missing for {years}."


@dataclass(frozen=True)
class _Change:
    paid: Stretch
    correct: Stretch

    @property
    def year(self) -> ChargingYear:
        return ChargingYear.containing(self.paid.start_date)

    @property
    def days(self) -> int:
        return (self.paid.end_date - self.paid.start_date).days + 1

    @property
    def crosses_ehv(self) -> bool:
        return (self.paid.tariff is Tariff.EHV) != (self.correct.tariff is Tariff.EHV)

    def rates_needed(self) -> Iterator[tuple[ChargingYear, Tariff, Band]]:
        for side in (self.paid, self.correct):
            yield self.year, side.tariff, side.band
            if self.crosses_ehv:
                yield self.year, side.tariff, Band.NONE


@dataclass(frozen=True)
class _Pricer:
    site: BilledSite
    charges: Charges
    consumption: Mapping[ChargingYear, Consumption]
    earlier: Sequence[Rebate]
    spares_non_final_demand: bool

    def rebate(self, decision: Decision, window: Window, *, is_charge: bool = False) -> Rebate:
        changes = self._changes(decision, window.from_date, window.to_date)
        overlapping = [other for other in self.earlier if other.window.overlaps(window)]
        # Until an earlier case is priced, nobody knows which of these days it pays for.
        missing = (*self._missing(changes), *(r for other in overlapping for r in other.missing))
        rebate = Rebate(
            window=window,
            working=window.working,
            lines=() if missing else self._lines(changes),
            is_charge=is_charge,
            missing=missing,
            cut_off_gbp=self._cut_off(decision, window),
        )
        return self._explained(rebate, decision, changes, overlapping)

    def _explained(
        self, rebate: Rebate, decision: Decision, changes: list[_Change], overlapping: list[Rebate]
    ) -> Rebate:
        steps, readings = list(rebate.working.steps), list(rebate.working.readings)
        history = list(within(self.site.history, rebate.from_date, rebate.to_date))
        notes = [
            f"Nothing is recorded as billed from {long_date(start)} to {long_date(end)}, so those "
            "days are not priced."
            for start, end in self.site.unrecorded(rebate.from_date, rebate.to_date)
        ]
        if rebate.cut_off_gbp is not None:
            steps.append(f"The days cut off would have come to {pounds(rebate.cut_off_gbp)}.")
        if any(other.paid_lines for other in overlapping):
            steps.append(
                "An earlier statement covers some of these days. They are priced from the band "
                "that it left, so that no day is paid twice."
            )
        if rebate.paid_lines != rebate.lines:
            readings.append(NO_CHARGE_BACK)
            notes.append(
                "The correct band costs more than was billed, for at least one Registrant. Only "
                "a rebate is provided for, so nothing is charged back."
            )
        if any(change.crosses_ehv for change in changes):
            readings.append(EHV_AGAINST_RESIDUAL)
        banded = any(correction.band is not Band.NONE for correction in decision.corrections)
        if banded and self.spares_non_final_demand and any(s.band is Band.NONE for s in history):
            readings.append(NON_FINAL_DEMAND_STANDS)
        working = replace(rebate.working, steps=tuple(steps), readings=tuple(readings))
        return replace(rebate, working=working, notes=tuple(notes))

    def _changes(self, decision: Decision, start: date, end: date) -> list[_Change]:
        found = []
        for span in decision.spans():
            first, last = max(start, span.start_date), min(end, span.end_date or end)
            for paid in by_year(within(self.site.history, first, last)):
                correct = replace(paid, tariff=span.tariff or paid.tariff, band=span.band)
                spared = self.spares_non_final_demand and paid.band is Band.NONE
                charged = any(map(self.site.pays_fixed_charge, (paid, correct)))
                if correct != paid and charged and not spared:
                    found.append(_Change(paid, correct))
        changes: list[_Change] = []
        for change in sorted(found, key=lambda each: (each.paid.meter, each.paid.start_date)):
            _append_or_join(changes, change)
        return sorted(changes, key=lambda each: each.paid.start_date)

    def _missing(self, changes: list[_Change]) -> tuple[MissingRate, ...]:
        rates = (self.charges.rate(*key) for change in changes for key in change.rates_needed())
        return tuple(dict.fromkeys(rate for rate in rates if isinstance(rate, MissingRate)))

    def _cut_off(self, decision: Decision, window: Window) -> Decimal | None:
        if window.cut_off_from_date is None:
            return None
        changes = self._changes(decision, window.cut_off_from_date, window.from_date - ONE_DAY)
        return None if self._missing(changes) else sums.total(self._lines(changes))

    def _lines(self, changes: list[_Change]) -> tuple[Line, ...]:
        days_in: Counter[ChargingYear] = Counter()
        for change in changes:
            days_in[change.year] += change.days
        return tuple(self._line(change, days_in[change.year]) for change in changes)

    def _line(self, change: _Change, days_in_year: int) -> Line:
        paid = self._rate(change.year, change.paid.tariff, change.paid.band).unit_rates
        correct = self._rate(change.year, change.correct.tariff, change.correct.band).unit_rates
        used, effect = self.consumption.get(change.year), None
        if paid and correct and paid != correct and used:
            pence = (
                (paid.red_p_kwh - correct.red_p_kwh) * used.red_kwh
                + (paid.amber_p_kwh - correct.amber_p_kwh) * used.amber_kwh
                + (paid.green_p_kwh - correct.green_p_kwh) * used.green_kwh
            )
            effect = sums.to_the_penny(pence * change.days / days_in_year / 100)
        return Line(
            start_date=change.paid.start_date,
            end_date=change.paid.end_date,
            registrant=change.paid.registrant,
            billed=self._fixed_charge(change, change.paid),
            correct=self._fixed_charge(change, change.correct),
            meter=change.paid.meter,
            unit_rates_differ=bool(paid and correct and paid != correct),
            unit_rate_effect_gbp=effect,
            transmission_gbp=self._transmission(change),
        )

    def _fixed_charge(self, change: _Change, side: Stretch) -> FixedCharge:
        rate = self._rate(change.year, side.tariff, side.band)
        p_day, source = rate.fixed_p_day, rate.source
        if change.crosses_ehv and side.tariff is not Tariff.EHV:
            p_day -= self._rate(change.year, side.tariff, Band.NONE).fixed_p_day
            source += ", less its No Residual fixed charge"
        if not self.site.pays_fixed_charge(side):
            p_day, source = NOTHING, f"the site's one fixed charge is on {self.site.lead_meter}"
        return FixedCharge(side.tariff, side.band, p_day, source)

    def _transmission(self, change: _Change) -> Decimal | None:
        paid, correct = (
            self.charges.transmission_rate(change.year, side.tariff.group, side.band)
            for side in (change.paid, change.correct)
        )
        if paid is None or correct is None:
            return None
        if change.paid.meter != self.site.lead_meter:
            return NOTHING
        return sums.to_the_penny((paid.gbp_site_day - correct.gbp_site_day) * change.days)

    def _rate(self, year: ChargingYear, tariff: Tariff, band: Band) -> Rate:
        rate = self.charges.rate(year, tariff, band)
        if isinstance(rate, MissingRate):
            raise LookupError(str(rate))
        return rate


def _append_or_join(changes: list[_Change], change: _Change) -> None:
    """Each line is rounded, so a break that changes nothing could cost a penny."""
    if changes and changes[-1].paid.end_date + ONE_DAY == change.paid.start_date:
        last, start, end = changes[-1], changes[-1].paid.start_date, change.paid.end_date
        joined = _Change(replace(last.paid, end_date=end), replace(last.correct, end_date=end))
        if last.year == change.year and joined == _Change(
            replace(change.paid, start_date=start), replace(change.correct, start_date=start)
        ):
            changes[-1] = joined
            return
    changes.append(change)
