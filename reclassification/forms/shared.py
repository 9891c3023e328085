"""What the forms of more than one route ask."""

from datetime import date
from typing import Any

from banding.models import Site
from casework.actions import Step
from casework.forms import ActionForm, DayField, EvidenceField, ProseField
from casework.panels import Panel
from claims.forms import ClaimForm
from claims.panels import link_warning
from reclassification.queries.registrants import import_registrants_can_be_told
from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.working import long_date

DISTRIBUTORS_FILES = "attachments"
"""The field through which a distributor's own files come."""


class SiteRequestForm(ClaimForm):
    def clean(self) -> dict[str, Any]:
        if self.step.received_date < BANDED_CHARGES_BEGAN:
            self.add_error(
                None,
                f"It cannot have arrived before {long_date(BANDED_CHARGES_BEGAN)}, when banded "
                "charges began. For 2021, record a transitional reclassification (paragraph 5).",
            )
        return self.cleaned_data


class RefusalForm(ActionForm):
    reason = ProseField(label="Your reasons", help_text="The other parties will read them.")
    attachments = EvidenceField(
        label="Supporting files", required=False, document_label="Distributor’s file"
    )

    def briefing(self) -> list[Panel]:
        return list(link_warning(self.step.viewer))


def notified_on_field() -> DayField:
    return DayField(
        label="When did you tell the Registrant of the additional charge?",
        required=False,
        help_text="The charge runs from that day. Leave this blank for Reband to tell it today.",
    )


def notice_fault(step: Step[Any], day: date | None, *, site: Site | None, earliest: date) -> str:
    """What is wrong with the day from which an additional charge is to run."""
    latest = step.received_date
    if day is None and latest < step.today:
        return "Give the day on which the distributor told the Registrant (paragraph 6.4)."
    if day is None and not import_registrants_can_be_told(site, step.today):
        return (
            "The Registrant is not on record or has nobody on Reband, so tell it yourself and "
            "give the date (paragraph 6.4)."
        )
    if day and not earliest <= day <= latest:
        return f"Give a day from {long_date(earliest)} to {long_date(latest)} (paragraph 6.4)."
    return ""
