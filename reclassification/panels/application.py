"""An application's page, and the preview before it is sent."""

from collections.abc import Collection, Iterator
from decimal import Decimal

from casework.access import Viewer
from casework.panels import Fact, Panel
from claims.known import Known, known_to
from claims.panels import site_facts
from claims.queries import REGISTER
from reclassification.models import Application
from reclassification.panels.shared import (
    closing_panels,
    outcome_panels,
    working_panel,
    worth_panels,
)
from reclassification.queries.reallocation import allocations_since, reallocation
from schedule32.bands import quantity
from schedule32.exceptional import Evidence, Ground, Materiality, evidence_fault, materiality
from schedule32.reallocation import Request
from schedule32.terms import Band, Tariff

_OUTLOOK = "What the change means"


def application_panels(viewer: Viewer[Application]) -> Iterator[Panel]:
    case = viewer.case
    yield from outcome_panels(viewer)
    if not viewer.stage.closed:
        if case.information_wanted:
            yield Panel("What the distributor asked for", text=case.information_wanted)
        yield from evidence_warning(Ground(case.ground), case.missing_evidence)
        yield from outlook_panels(case.request, known_to(viewer))
    if case.working:
        yield _decision_panel(case)
    yield _request_panel(case)
    yield from closing_panels(viewer)


def evidence_warning(ground: Ground, missing: Collection[Evidence]) -> Iterator[Panel]:
    if fault := evidence_fault(ground, missing):
        yield Panel("Documents are missing", text=fault.cited, is_warning=True)


def outlook_panels(request: Request, known: Known) -> Iterator[Panel]:
    held = allocations_since(known, request.received_date)
    if not held:
        yield _without_a_band(request)
        return
    found = reallocation(request, held, today=known.today)
    facts = [
        *_threshold_facts(found.assessment.materiality, found.allocated_on, request),
        Fact("Band now", _name(found.before.tariff, found.before.band)),
        Fact("Band for the new figure", _name(found.new_tariff, found.new_band)),
    ]
    yield working_panel(_OUTLOOK, found.working, facts)
    is_unmeasured = request.ground.has_threshold and found.allocated_on is None
    if found.bar:
        title = "A figure is missing" if is_unmeasured else "It cannot be approved as it stands"
        yield Panel(title, text=found.bar.cited, is_warning=True)
    if found.decision and (is_unmeasured or not found.bar):
        yield from worth_panels(
            known, found.decision, before=held[-1], tariff=found.new_tariff, band=found.new_band
        )


def _without_a_band(request: Request) -> Panel:
    measured = None
    if request.ground.has_threshold and request.allocated_on is not None:
        measured = materiality(
            allocated_on=request.allocated_on, now=request.new_figure, unit=request.unit
        )
    text = "The new band and its worth can be shown once the site’s connection and band are known."
    return Panel(_OUTLOOK, _threshold_facts(measured, request.allocated_on, request), text=text)


def _threshold_facts(
    measured: Materiality | None, allocated_on: Decimal | None, request: Request
) -> list[Fact]:
    if measured is None or allocated_on is None:
        return [] if request.ground.has_threshold else [Fact("Threshold", "None on this ground")]
    percent = measured.change_percent
    change = "A rise from zero" if percent is None else f"{percent:+,f}%".replace("-", "−")
    return [
        Fact("Banded on", quantity(allocated_on, request.unit)),
        Fact("New figure", quantity(request.new_figure, request.unit)),
        Fact("Change", change),
        Fact("More than half (paragraph 6.3)", measured.material),
    ]


def _decision_panel(case: Application) -> Panel:
    before = Tariff(case.previous_tariff)
    facts = [
        Fact("Decided on", case.decided_date),
        Fact("Band before", _name(before, Band(case.previous_band))),
        Fact("Band after", _name(Tariff(case.new_tariff or before), Band(case.new_band))),
        Fact("Registrant told of the charge", case.notified_date),
    ]
    return Panel("The decision", facts, text=case.working, part=REGISTER)


def _request_panel(case: Application) -> Panel:
    request = case.request
    given = request.allocated_on
    facts = [
        *site_facts(case),
        Fact("Ground", request.ground.label, hint=f"Paragraph {request.ground.paragraph}"),
        Fact("New tariff", case.get_new_tariff_display()),
        Fact("New figure", quantity(request.new_figure, request.unit)),
        Fact("Banded on, as given", None if given is None else quantity(given, request.unit)),
        Fact(
            "Started by the distributor" if case.started_by_distributor else "Received",
            case.received_date,
            hint="Any rebate runs from this day.",
        ),
        Fact("What changed", case.explanation),
    ]
    return Panel("The application", facts)


def _name(tariff: Tariff, band: Band) -> str:
    return f"{band.label}, {tariff.label}"
