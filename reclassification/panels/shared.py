"""Pieces of more than one page."""

from collections.abc import Iterator, Sequence
from typing import Any

from banding.panels import allocation_panel
from casework.access import Viewer
from casework.panels import Fact, Panel
from casework.roles import DETAILS
from claims.known import Known
from claims.panels import link_warning, parties_panel
from claims.queries import REGISTER, site_of
from rebates.panels import estimate_panel, statement_panel
from schedule32.backdating import Decision
from schedule32.spans import Span
from schedule32.terms import Band, Tariff
from schedule32.working import Working


def working_panel(
    title: str, working: Working, facts: Sequence[Fact] = (), *, part: str = DETAILS
) -> Panel:
    context = {"working": working}
    return Panel(title, facts, template="reclassification/working.html", context=context, part=part)


def worth_panels(
    known: Known, decision: Decision, *, before: Span, tariff: Tariff, band: Band
) -> Iterator[Panel]:
    if saving := known.yearly_saving(before, tariff, band):
        facts = [
            Fact("Distribution charges", saving.distribution),
            Fact(
                "Transmission charges",
                saving.transmission,
                hint="An indication only. They use the same bands, but are billed apart.",
            ),
        ]
        costs_more = (saving.distribution_gbp or 0) < 0
        warning = ["The change would raise the distribution charges."] if costs_more else []
        text = " ".join([*warning, f"At the charges for {saving.year}, before VAT.", *saving.notes])
        yield Panel("What it is worth each year", facts, text=text)
    if rebate := known.estimate(decision):
        yield estimate_panel(rebate, title="What is due before the next bill")


def closing_panels(viewer: Viewer[Any]) -> Iterator[Panel]:
    if viewer.sees(REGISTER) and (site := site_of(viewer.case)):
        yield allocation_panel(site, viewer, part=REGISTER)
    yield parties_panel(viewer)


def outcome_panels(viewer: Viewer[Any], *, reasons_part: str = DETAILS) -> Iterator[Panel]:
    yield from link_warning(viewer)
    if viewer.case.reasons:
        yield Panel("The distributor’s reasons", text=viewer.case.reasons, part=reasons_part)
    if statement := statement_panel(viewer, part=REGISTER):
        yield statement
