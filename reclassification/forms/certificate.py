"""The notification, the certificate, and the notice to the Registrants (1.10, 5A)."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from django import forms

from banding.models.sites import meter_label
from casework.forms import (
    ActionForm,
    DayField,
    EvidenceField,
    Page,
    ProseField,
    RegistrantField,
    TermField,
    TickField,
    YesNoField,
)
from casework.models import Organisation
from casework.panels import Fact, Panel
from claims.forms import AUTHORITY_PAGE, BILL_PAGE, SITE_PAGE, BilledFactsForm, ClaimForm
from claims.known import known_to, known_to_claimant
from reclassification.forms.fields import MetersField
from reclassification.forms.shared import SiteRequestForm
from reclassification.panels.certificate import outlook_panels
from reclassification.parts import CERTIFICATE
from reclassification.queries.certificates import certifier_of
from reclassification.queries.registrants import can_all_be_told, registrants_by_meter
from schedule32.certification import Facility, certifier_fault, metering_fault
from schedule32.mpan import is_msid
from schedule32.terms import Band, Direction
from schedule32.working import long_date

_BASIS_PAGE = Page("Why does the site qualify?", ["facility"])
_CERTIFICATE_PAGES = (
    _BASIS_PAGE,
    Page("The site’s meters", ["other_import_meters", "export_meters"]),
    Page("The declaration", ["declaration", "signatory", "signatory_position", "certificate"]),
)


def _facility_field() -> TermField:
    return TermField(Facility, label="The site is used for nothing but")


class _NewSiteForm(SiteRequestForm):
    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "mpan" in data and self.bill.band is Band.NONE:
            name = "mpan" if self.link else "billed_band"
            self.add_error(name, "The site is a Non-Final Demand Site already (paragraph 1.10).")
        return data


class NotificationForm(ActionForm):
    description = ProseField(label="What does the site do?", rows=4)
    evidence = EvidenceField(label="Evidence", required=False)


class NewNotificationForm(_NewSiteForm, NotificationForm):
    facility = _facility_field()

    pages = (
        SITE_PAGE,
        BILL_PAGE,
        AUTHORITY_PAGE,
        Page(_BASIS_PAGE.title, ["facility", "description", "evidence"]),
    )

    def preview(self) -> Iterator[Panel]:
        who = "the Customer or its CVA Registrant" if is_msid(self.answer("mpan")) else "a Supplier"
        yield Panel(
            "A certificate is needed too",
            text=f"It must come from {who}. Any rebate runs from the day that the distributor "
            "receives it, and not from this notification (paragraph 5A.2(c)).",
        )
        yield from outlook_panels(known_to_claimant(self), self.step.today)


class CertificateRequestForm(ActionForm):
    registrant = RegistrantField(label="The site’s Supplier or CVA Registrant")


class CertificateForm(ActionForm):
    facility = _facility_field()
    other_import_meters = MetersField(
        label="Any other import MPANs or MSIDs", help_text="One a line."
    )
    export_meters = MetersField(
        label="Export MPANs or MSIDs",
        help_text="One a line. A storage or generation site must have at least one.",
    )
    declaration = TickField(
        label="I certify that the site meets the definition of a Non-Final Demand Site",
        error_messages={"required": "A certificate needs its declaration (paragraph 1.10)."},
    )
    signatory = forms.CharField(label="Name of the person signing", max_length=200)
    signatory_position = forms.CharField(label="Their position", max_length=200)
    certificate = EvidenceField(
        label="A signed copy, or other evidence",
        required=False,
        document_label="Certificate",
        part=CERTIFICATE,
        error_messages={"required": "Attach the certificate that arrived (paragraph 1.10)."},
    )

    pages: ClassVar[Sequence[Page]] = _CERTIFICATE_PAGES

    def prepare(self) -> None:
        super().prepare()
        self.fields["certificate"].required = bool(self.step.received_via)
        if facility := self.answer("facility"):
            self.fields["declaration"].label = f"I certify as follows. {facility.declaration}"
        if not self.step.action.opens:
            self.initial["facility"] = self.step.case.facility

    @property
    def meter(self) -> str:
        meter: str = self.step.case.meter
        return meter

    @property
    def import_meters(self) -> list[str]:
        return list(dict.fromkeys([self.meter, *self.cleaned_data["other_import_meters"]]))

    def clean(self) -> dict[str, Any]:
        super().clean()
        data = self.cleaned_data
        if not self.meter:
            return data
        for name in ("other_import_meters", "export_meters"):
            if stray := [each for each in data.get(name, ()) if not _are_alike(each, self.meter)]:
                self.add_error(
                    name,
                    f"{meter_label(stray[0])} cannot be on the same site as "
                    f"{meter_label(self.meter)}: it is on another network or register.",
                )
        if data.keys() >= {"facility", "other_import_meters", "export_meters"}:
            fault = metering_fault(
                data["facility"],
                import_meters=tuple(self.import_meters),
                export_meters=tuple(data["export_meters"]),
            )
            if fault:
                self.add_error("export_meters", fault.cited)
        return data

    def preview(self) -> Iterator[Panel]:
        return outlook_panels(known_to(self.step.viewer), self.step.received_date)


class NewCertificateForm(CertificateForm, _NewSiteForm):
    is_notification = YesNoField(
        label="Is this also the notification that the site qualifies?",
        help_text="The distributor needs a notification as well as the certificate.",
        yes="Yes, treat it as both",
        no="No, the notification will follow",
    )

    pages = (
        SITE_PAGE,
        BILL_PAGE,
        AUTHORITY_PAGE,
        Page(_BASIS_PAGE.title, ["facility", "is_notification"]),
        *_CERTIFICATE_PAGES[1:],
    )
    needed_when = ClaimForm.needed_when

    @property
    def meter(self) -> str:
        return self.answer("mpan") or ""

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "mpan" in data:
            certifier = certifier_of(
                self.step.actor, meter=self.meter, is_registrant=self.acts_as_registrant
            )
            if fault := certifier_fault(certifier, meter=self.meter):
                may_yet_say_so = is_msid(self.meter) and "is_registrant" not in self.unneeded
                advice = "You can still tell the distributor that the site qualifies."
                self.add_error(
                    "is_registrant" if may_yet_say_so else "mpan", f"{fault.cited} {advice}"
                )
        return data

    def preview(self) -> Iterator[Panel]:
        return outlook_panels(known_to_claimant(self), self.step.received_date)


class AcceptanceForm(BilledFactsForm):
    @property
    def since(self) -> date:
        certificate_date: date = self.step.case.certificate_date
        return certificate_date

    def briefing(self) -> list[Panel]:
        return [*outlook_panels(known_to(self.step.viewer), self.since), *super().briefing()]


class RegistrantsNoticeForm(ActionForm):
    import_registrant = RegistrantField(label="The import Registrant", required=False)
    export_registrant = RegistrantField(label="The export Registrant", required=False)
    told_on = DayField(
        label="If you have told them all yourself, when?",
        required=False,
        help_text="Leave this blank for Reband to tell them today.",
    )

    needed_when = {
        "import_registrant": lambda form: form.lacks(Direction.IMPORT),
        "export_registrant": lambda form: form.lacks(Direction.EXPORT),
    }

    @cached_property
    def on_record(self) -> dict[tuple[Direction, str], Organisation | None]:
        return registrants_by_meter(self.step.case.site, self.step.today)

    def lacks(self, direction: Direction) -> bool:
        return any(way == direction and not each for (way, _), each in self.on_record.items())

    @property
    def registrants(self) -> list[Organisation | None]:
        return [
            each or self.cleaned_data[f"{way}_registrant"]
            for (way, _), each in self.on_record.items()
        ]

    def briefing(self) -> Iterator[Panel]:
        facts = [
            Fact(f"{way.label} {meter_label(meter)}", each or "Not on the register")
            for (way, meter), each in self.on_record.items()
        ]
        yield Panel("The site’s Registrants", facts)

    def clean(self) -> dict[str, Any]:
        data, case = self.cleaned_data, self.step.case
        if self.errors:
            return data
        day = data["told_on"] = data["told_on"] or (
            self.step.received_date if self.step.received_via else None
        )
        if day is None and not can_all_be_told(self.registrants):
            self.add_error(
                "told_on",
                "A Registrant is not named or has nobody on Reband, so tell it yourself and give "
                "the date (paragraph 5A.2(a)).",
            )
        elif day and day < (first := max(case.notified_date, case.certificate_date)):
            self.add_error(
                "told_on", f"The site could not be reclassified before {long_date(first)}."
            )
        return data


def _are_alike(meter: str, other: str) -> bool:
    return is_msid(meter) == is_msid(other) and (is_msid(meter) or meter[:2] == other[:2])
