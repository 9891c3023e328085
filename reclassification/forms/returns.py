"""Reporting that a site has stopped qualifying, and banding it under paragraph 4."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

from banding.queries import allocation_on, boundaries_for
from casework.forms import DayField, EvidenceField, FigureField, Page, ProseField, TermField
from casework.panels import Fact, Panel
from claims.forms import AUTHORITY_PAGE, BILL_PAGE, SITE_PAGE, BilledFactsForm, ClaimForm
from claims.known import known_to
from rebates.panels import estimate_panel
from reclassification.forms.fields import MonthlyFiguresField
from reclassification.forms.shared import SiteRequestForm, notice_fault, notified_on_field
from reclassification.panels.shared import working_panel
from reclassification.queries.reallocation import bands_for
from schedule32.allocation import Allocation, Meter, Settlement, allocate, window
from schedule32.backdating import BANDED_CHARGES_BEGAN, Decision, Route
from schedule32.bands import PriceControlPeriod, recorded_figure
from schedule32.errors import InputError
from schedule32.terms import Band, Tariff
from schedule32.typed import parse_figure


class ReportForm(SiteRequestForm):
    stopped_on = DayField(label="When did it stop qualifying?")
    reason = ProseField(label="What has changed?", rows=4)
    evidence = EvidenceField(label="Evidence", required=False)

    pages = (
        SITE_PAGE,
        BILL_PAGE,
        AUTHORITY_PAGE,
        Page("Why does it no longer qualify?", ["stopped_on", "reason", "evidence"]),
    )
    needed_when = {**ClaimForm.needed_when, "billed_band": lambda form: False}

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        held = allocation_on(self.link.site, self.step.today) if self.link else None
        if held and held.band is not Band.NONE:
            self.add_error("mpan", "The site is a Final Demand Site already (paragraph 1.10).")
        return data

    def preview(self) -> Iterator[Panel]:
        yield Panel(
            "What happens next",
            text="The distributor puts the site in a band. The residual charge is then due from "
            "the day that it tells the site’s Registrant.",
        )


def _has_no_capacity(form: "AllocationForm") -> bool:
    return form.site_tariff is Tariff.LV_AGGREGATED


def _has_an_eac(form: "AllocationForm") -> bool:
    return _has_no_capacity(form) and form.answer("settlement") is not Settlement.HALF_HOURLY


class AllocationForm(BilledFactsForm):
    settlement = TermField(Settlement, label="How is the site settled?")
    monthly_figures = MonthlyFiguresField(
        label="Its Maximum Import Capacity in each month, in kVA",
        help_text="One a line, for as many of the last 24 months as you have.",
    )
    eac_kwh = FigureField(
        label="Its latest Estimated Annual Consumption, in kWh", unit="kWh", required=False
    )
    default_eac_kwh = FigureField(
        label="Or the default for its class, in kWh", unit="kWh", required=False
    )
    estimate = FigureField(
        label="Your best estimate of its demand, in kVA",
        unit="kVA",
        required=False,
        help_text="Used only if there is too little data above.",
    )
    registrant_notified_on = notified_on_field()

    pages = (
        Page("What the site was billed", list(BilledFactsForm.needed_when)),
        Page("Settlement", ["settlement"]),
        Page("The site’s figures", ["monthly_figures", "eac_kwh", "default_eac_kwh", "estimate"]),
        Page("Telling the Registrant", ["registrant_notified_on"]),
    )
    needed_when = {
        **BilledFactsForm.needed_when,
        "settlement": _has_no_capacity,
        "monthly_figures": lambda form: not _has_an_eac(form),
        "eac_kwh": _has_an_eac,
        "default_eac_kwh": _has_an_eac,
    }

    def prepare(self) -> None:
        super().prepare()
        self.initial["settlement"] = self.site.settlement if self.site else None
        if _has_no_capacity(self):
            self.fields["monthly_figures"].label = "Its metered import in each month, in kWh"
            self.fields["estimate"].label = "Your best estimate of its consumption, in kWh a year"

    @property
    def since(self) -> date:
        stopped_date: date = self.step.case.stopped_date
        return max(stopped_date, BANDED_CHARGES_BEGAN)

    @cached_property
    def site_tariff(self) -> Tariff | None:
        held = allocation_on(self.site, self.step.today) if self.site else None
        tariff = held.tariff if held else self.answer("tariff") or self.step.case.tariff
        return Tariff(tariff) if tariff else None

    @property
    def notified_date(self) -> date:
        day: date = self.cleaned_data["registrant_notified_on"] or self.step.received_date
        return day

    @property
    def decision(self) -> Decision:
        assert self.site_tariff is not None
        figure, day = recorded_figure(self.allocation.figure), self.notified_date
        return Decision(
            route=Route.RETURN_TO_FINAL_DEMAND,
            decided_date=self.step.received_date,
            corrections=tuple(bands_for(figure, self.site_tariff, day, self.step.today)),
            notified_date=day,
        )

    def clean(self) -> dict[str, Any]:
        data, step = super().clean(), self.step
        if (name := "registrant_notified_on") in data and (
            fault := notice_fault(step, data[name], site=self.site, earliest=self.since)
        ):
            self.add_error(name, fault)
        figures = ("settlement", "monthly_figures", "eac_kwh", "default_eac_kwh", "estimate")
        if self.site_tariff is None:
            self.add_error(None, "Neither the register nor the report gives the site’s tariff.")
        elif data.keys() >= set(figures):
            try:
                self.allocation = self._allocate(self.site_tariff)
            except InputError as error:
                self.add_error("estimate", str(error))
        return data

    def preview(self) -> Iterator[Panel]:
        facts = [Fact("Band", self.allocation.band.label)]
        yield working_panel("The site’s band", self.allocation.working, facts)
        if rebate := known_to(self.step.viewer).estimate(self.decision):
            yield estimate_panel(rebate, title="What is due before the next bill")

    def _allocate(self, tariff: Tariff) -> Allocation:
        data, today = self.cleaned_data, self.step.today
        # Only how many months there are matters to an average, so they fill the window's end.
        history = dict(zip(reversed(window(today)), data["monthly_figures"], strict=False))
        given = {name: data[name] for name in ("settlement", "eac_kwh", "default_eac_kwh")}
        meter = Meter(history=history, estimate=data["estimate"], **given)
        boundaries = boundaries_for(PriceControlPeriod.containing(today))[tariff.group]
        allocation = allocate([meter], boundaries=boundaries, as_of=today)
        parse_figure(f"{recorded_figure(allocation.figure):f}", name="The yearly total")
        return allocation
