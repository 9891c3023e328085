"""The pages of a reclassification, and of a return to Final Demand."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from casework.access import Viewer
from casework.panels import Fact, Panel
from casework.roles import Role
from claims.actions import OPENERS
from claims.known import Known, known_to
from claims.panels import site_facts
from claims.queries import REGISTER
from reclassification.models import FinalDemandReturn, Reclassification
from reclassification.models.certificate import IN_FORCE
from reclassification.panels.shared import closing_panels, outcome_panels, worth_panels
from reclassification.parts import CERTIFICATE
from reclassification.queries.certificates import acceptance
from reclassification.queries.reallocation import allocations_since
from schedule32.backdating import next_billing_period
from schedule32.certification import (
    STORAGE_AND_GENERATION,
    Facility,
    reclassification_bar,
)
from schedule32.terms import Band


def reclassification_panels(viewer: Viewer[Reclassification]) -> Iterator[Panel]:
    case = viewer.case
    yield from outcome_panels(viewer, reasons_part=CERTIFICATE)
    if not viewer.stage.closed and not case.decided_date:
        dates = {"notified_date": case.notified_date, "certificate_date": case.certificate_date}
        if bar := reclassification_bar(**dates):
            yield Panel("What is still needed", text=bar.cited, part=CERTIFICATE, is_warning=True)
        yield from outlook_panels(known_to(viewer), case.certificate_date or viewer.today)
    if case.decided_date and not case.reasons:
        yield _acceptance_panel(viewer, case.decided_date)
    yield _certificate_panel(case)
    if case.description:
        yield Panel("The notification", text=case.description)
    yield from closing_panels(viewer)


def outlook_panels(known: Known, certificate_date: date) -> Iterator[Panel]:
    held = allocations_since(known, certificate_date)
    if held and held[-1].band is not Band.NONE:
        decision = acceptance(certificate_date=certificate_date, decided_date=known.today)
        yield from worth_panels(
            known, decision, before=held[-1], tariff=held[-1].tariff, band=Band.NONE
        )


def return_panels(viewer: Viewer[FinalDemandReturn]) -> Iterator[Panel]:
    case = viewer.case
    yield from outcome_panels(viewer)
    if case.new_band:
        facts = [
            Fact("Band", case.get_new_band_display(), hint=f"Paragraph {case.basis}"),
            Fact("Decided on", case.decided_date),
            Fact("Registrant told", case.notified_date),
        ]
        yield Panel("The allocation", facts, text=case.working, part=REGISTER)
    facts = [
        *site_facts(case),
        Fact("Stopped qualifying", case.stopped_date),
        Fact("Reported", case.received_date),
        Fact("What changed", case.explanation),
    ]
    yield Panel("The report", facts)
    yield from closing_panels(viewer)


def _acceptance_panel(viewer: Viewer[Reclassification], decided_date: date) -> Panel:
    case = viewer.case
    facts = [
        Fact("Accepted on", decided_date),
        Fact("No residual charge from", next_billing_period(decided_date)),
        Fact(
            "Registrants told",
            case.registrants_told_date,
            hint="This was late." if case.registrants_told_late else "",
        ),
    ]
    if case.state in IN_FORCE and viewer.has(*OPENERS, Role.DISTRIBUTOR):
        url = f"{reverse('final-demand-return-open', args=['report'])}?mpan={case.meter}"
        facts.append(Fact("If the site changes", "Report that it no longer qualifies", url))
    return Panel("The reclassification", facts, part=CERTIFICATE)


def _certificate_panel(case: Reclassification) -> Panel:
    facility = Facility(case.facility)
    reading = f"Our reading: {STORAGE_AND_GENERATION.text}" if facility.needs_export_meter else ""
    facts = [
        *site_facts(case),
        Fact("Basis", facility.label, hint=reading),
        Fact("Notification received", case.notified_date),
        Fact("Certificate received", case.certificate_date, hint="Any rebate runs from this day."),
        Fact("Import meters", "\n".join(case.import_meters)),
        Fact("Export meters", "\n".join(case.export_meters)),
        Fact("Declaration", case.declaration),
        Fact("Certified by", case.certified_by),
        Fact("Signed by", case.signatory, hint=case.signatory_position),
    ]
    return Panel(
        "The certificate" if case.certificate_date else "The site", facts, part=CERTIFICATE
    )
