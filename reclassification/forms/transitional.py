"""What was done about a site in 2021, with the true dates."""

from datetime import date
from typing import Any

from django import forms

from banding.models import Site
from banding.queries import find_site
from casework.forms import (
    ActionForm,
    DayField,
    EvidenceField,
    ProseField,
    RegistrantField,
    TermField,
)
from claims.forms import TARIFFS_IN_PLAIN_WORDS, MeterField
from reclassification.models import TransitionalCase
from schedule32 import transitional
from schedule32.terms import Band, Classification, Tariff
from schedule32.working import long_date

_CUT_OFF = long_date(transitional.CERTIFICATE_DUE_DATE)
_BANDED = [choice for choice in Band.choices() if choice[0] != Band.NONE]


class DeterminationForm(ActionForm):
    mpan = MeterField(label="The site’s import MPAN or MSID")
    tariff = TermField(Tariff, choices=TARIFFS_IN_PLAIN_WORDS, label="How was the site billed?")
    certificate_received_on = DayField(
        label="When did its Non-Final Demand certificate arrive?",
        required=False,
        help_text=f"Leave this blank if none came. It had to arrive by {_CUT_OFF}.",
    )
    band = TermField(
        Band,
        choices=_BANDED,
        label="If it became a Final Demand Site, which band did the distributor determine?",
        required=False,
    )
    evidence = EvidenceField(label="The certificate, or other papers", required=False)

    def clean_mpan(self) -> Site:
        site = find_site(self.cleaned_data["mpan"])
        if site is None or site.distributor != self.step.organisation:
            raise forms.ValidationError("No site on the distributor’s register has that number.")
        if earlier := TransitionalCase.objects.filter(site=site).first():
            raise forms.ValidationError(f"{earlier} already records this site’s reclassification.")
        return site

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "certificate_received_on" not in data or "band" not in data:
            return data
        outcome = transitional.classify(data["certificate_received_on"])
        is_banded = outcome.classification is Classification.FINAL_DEMAND
        if is_banded != bool(data["band"]):
            request = "Choose its band" if is_banded else "It has no band, so choose none"
            self.add_error(
                "band", f"{outcome.working} {request} (paragraph {outcome.working.paragraph})."
            )
        return data


class TransitionalNoticeForm(ActionForm):
    told_on = DayField(
        label="When were the Registrants told?",
        help_text=f"It was due by {long_date(transitional.NOTICE_DUE_DATE)}.",
    )
    import_registrant = RegistrantField(label="The import Registrant at the time")
    export_registrant = RegistrantField(label="The export Registrant at the time", required=False)

    def clean_told_on(self) -> date:
        day: date = self.cleaned_data["told_on"]
        if day < (first := self.step.case.received_date):
            raise forms.ValidationError(
                f"The site was not reclassified until {long_date(first)} (paragraph 5.3)."
            )
        return day


class ChallengeForm(ActionForm):
    band_sought = TermField(Band, label="Which band should the site be in?")
    case = ProseField(label="Why?")
    evidence = EvidenceField(label="Evidence", required=False)

    def clean_band_sought(self) -> Band:
        band: Band = self.cleaned_data["band_sought"]
        if band == self.step.case.determined_band:
            raise forms.ValidationError("That is the band that the distributor determined.")
        return band


class AgreementForm(ActionForm):
    band = TermField(Band, label="Which band was agreed?")
    agreed_on = DayField(
        label="When was it agreed?",
        help_text=f"It counts only if agreed by {long_date(transitional.AGREEMENT_DUE_DATE)}.",
    )
    evidence = EvidenceField(label="A record of the agreement", required=False)
