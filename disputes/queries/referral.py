"""A refused application or a rejected certificate, in the terms of a dispute."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from banding.queries import allocation_on
from casework.models import Document
from disputes.models import Dispute
from reclassification.forms.shared import DISTRIBUTORS_FILES
from reclassification.models import Application, Reclassification
from reclassification.queries.reallocation import bands_for
from schedule32.backdating import Decision
from schedule32.bands import PriceControlPeriod, quantity
from schedule32.disputes import Ground
from schedule32.terms import Band, Tariff
from schedule32.working import in_a_sentence, long_date


@dataclass(frozen=True, kw_only=True)
class Referral:
    """`band` is None where the case does not say which boundaries the site is banded on."""

    ground: Ground
    received_date: date
    case: str
    documents: list[Document]
    has_evidence: bool
    band: Band | None
    bands_by_period: dict[str, Band] = field(default_factory=dict)
    tariff: Tariff | None = None


def referral_of(source: Application | Reclassification, *, today: date) -> Referral:
    documents = list(source.documents.all())
    if isinstance(source, Application):
        return _of_an_application(source, documents, today)
    assert source.certificate_date is not None
    meters = [
        f"{label} meters: {in_a_sentence(found)}."
        for label, found in (("Import", source.import_meters), ("Export", source.export_meters))
        if found
    ]
    signed = (
        f"{source.certified_by} gave this certificate, signed by {source.signatory} "
        f"({source.signatory_position}): {source.declaration}"
    )
    return Referral(
        ground=Ground.NOT_FINAL_DEMAND,
        received_date=source.certificate_date,
        case=_paragraphs(signed, " ".join(meters), source.description),
        documents=documents,
        has_evidence=True,
        band=Band.NONE,
    )


def negotiation_in(source: Application | Reclassification) -> str:
    assert source.decided_date is not None
    exchanges = source.events.filter(action__in=["request_information", "provide_information"])
    return _paragraphs(
        f"The distributor received {source} on {long_date(source.received_date)}.",
        *(f"{each.summary}: {each.note}" for each in exchanges.order_by("sequence") if each.note),
        f"It turned it down on {long_date(source.decided_date)}, for these reasons:",
        source.reasons,
    )


def figure_behind(dispute: Dispute, decision: Decision) -> Decimal | None:
    """The refused application's figure, if the decision bands the site on it. It is then the
    baseline for the next application (6.3)."""
    source = Application.objects.filter(pk=dispute.source_id or 0).first()
    held = allocation_on(dispute.site, decision.decided_date) if dispute.site else None
    if source is None or held is None:
        return None
    last = decision.corrections[-1]
    day = last.end_date or decision.decided_date
    [banded] = bands_for(source.new_figure, last.tariff or held.tariff, day, day)
    return source.new_figure if banded.band is last.band else None


def _of_an_application(source: Application, documents: list[Document], today: date) -> Referral:
    request = source.request
    tariff = request.new_tariff or (Tariff(source.tariff) if source.tariff else None)
    found = bands_for(request.new_figure, tariff, request.received_date, today) if tariff else []
    facts = (
        f"{request.ground.label} (paragraph {request.ground.paragraph}). The new figure is "
        f"{quantity(request.new_figure, request.unit)}."
    )
    if request.allocated_on is not None:
        facts += f" The site was banded on {quantity(request.allocated_on, request.unit)}."
    return Referral(
        ground=Ground.CHANGE_OF_USE,
        received_date=request.received_date,
        case=_paragraphs(facts, source.explanation),
        documents=documents,
        has_evidence=any(each.purpose not in _NOT_EVIDENCE for each in documents),
        band=found[-1].band if found else None,
        bands_by_period={
            str(PriceControlPeriod.containing(each.start_date).year): each.band
            for each in found
            if each.band is not found[-1].band
        },
        tariff=request.new_tariff,
    )


_NOT_EVIDENCE = (DISTRIBUTORS_FILES, "letter_of_authority")


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))
