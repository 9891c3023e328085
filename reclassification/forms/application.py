"""Applying for a new band, and deciding the application (6)."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django import forms

from banding.queries import allocation_on
from casework.forms import ActionForm, EvidenceField, FigureField, Page, ProseField, TermField
from casework.panels import Panel
from casework.roles import Role
from claims.forms import (
    AUTHORITY_PAGE,
    BILL_PAGE,
    SITE_PAGE,
    TARIFFS_IN_PLAIN_WORDS,
    BilledFactsForm,
    ClaimForm,
)
from claims.known import known_to, known_to_claimant
from claims.panels import link_warning
from reclassification.forms.shared import SiteRequestForm, notified_on_field
from reclassification.panels.application import evidence_warning, outlook_panels
from reclassification.queries.reallocation import allocations_since, reallocation
from schedule32.exceptional import (
    NO_BAND_TO_CHANGE,
    Evidence,
    Ground,
    ground_fault,
    missing_evidence,
)
from schedule32.reallocation import Request, to_be_changed
from schedule32.terms import Band, Tariff

_FIGURE_LABELS = {
    "kVA": "The new agreed capacity, in kVA",
    "kWh": "The forecast consumption, in kWh a year",
}


def _is_asked_for(item: Evidence) -> Any:
    return lambda form: item in form.documents_wanted


class _DocumentsForm(ActionForm):
    connection_agreement = EvidenceField(label="The signed Connection Agreement", required=False)
    directors_letter = EvidenceField(
        label="A signed letter from a company director or equivalent",
        required=False,
        help_text="It must confirm that the change is exceptional and significant and, for a "
        "change of consumption, give the reason.",
    )
    consumption_history = EvidenceField(
        label="The site’s consumption history",
        required=False,
        help_text="If it is in the letter, attach the letter here too.",
    )
    evidence = EvidenceField(label="Other evidence", required=False)

    needed_when = {item.value: _is_asked_for(item) for item in Evidence}

    @property
    def documents_given(self) -> list[str]:
        return [item.value for item in Evidence if self.cleaned_data.get(item)]


class ApplicationForm(SiteRequestForm, _DocumentsForm):
    ground = TermField(Ground, label="Your reason for applying")
    new_tariff = TermField(
        Tariff, choices=TARIFFS_IN_PLAIN_WORDS, label="How is the site connected now?"
    )
    new_figure = FigureField(label="The new capacity in kVA, or consumption in kWh a year")
    allocated_on = FigureField(
        label="The figure on which the site was banded",
        required=False,
        help_text="In the same unit. If you do not know it, the distributor will fill it in.",
    )
    case = ProseField(label="What has changed at the site, and when?")

    pages = (
        SITE_PAGE,
        BILL_PAGE,
        AUTHORITY_PAGE,
        Page("What has changed?", ["ground"]),
        Page("The new connection", ["new_tariff"]),
        Page("The change in figures", ["new_figure", "allocated_on", "case"]),
        Page(
            "Documents",
            [*Evidence, "evidence"],
            "A rebate runs from the day that the distributor receives the application, so send it "
            "as soon as you have these.",
        ),
    )
    needed_when = {
        **ClaimForm.needed_when,
        **_DocumentsForm.needed_when,
        "new_tariff": lambda form: form.changes_group,
        "allocated_on": lambda form: not form.changes_group and not form.register_has_a_figure,
    }

    def prepare(self) -> None:
        super().prepare()
        ground, tariff = self.answer("ground"), self.answer("new_tariff")
        self.fields["case"].required = not self.changes_group
        for item in self.documents_wanted:
            # What came by e-mail or post has been received, whatever it lacks.
            self.fields[item].required = not self.step.received_via
            self.fields[item].error_messages["required"] = (
                f"The application must come with {item.label} "
                f"(paragraph {ground.evidence_paragraph})."
            )
        if self.changes_group and tariff:
            self.fields["new_figure"].label = _FIGURE_LABELS[tariff.group.unit]
        elif ground and ground.has_threshold:
            unit = "kVA" if ground is Ground.CAPACITY else "kWh"
            self.fields["new_figure"].label = _FIGURE_LABELS[unit]

    @property
    def changes_group(self) -> bool:
        return self.answer("ground") in (Ground.VOLTAGE, Ground.GROUP)

    @property
    def register_has_a_figure(self) -> bool:
        held = allocation_on(self.link.site, self.step.received_date) if self.link else None
        return held is not None and held.figure is not None

    @property
    def documents_wanted(self) -> tuple[Evidence, ...]:
        ground = self.answer("ground")
        return ground.evidence if ground and not self.step.has(Role.DISTRIBUTOR) else ()

    @property
    def request(self) -> Request:
        data = self.cleaned_data
        return Request(
            ground=data["ground"],
            new_figure=data["new_figure"],
            new_tariff=data["new_tariff"] if self.changes_group else None,
            allocated_on=None if "allocated_on" in self.unneeded else data["allocated_on"],
            received_date=self.step.received_date,
        )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "mpan" not in data:
            return data
        held = allocation_on(self.link.site, self.step.received_date) if self.link else None
        now = held or self.bill
        if now.band is Band.NONE:
            self.add_error("mpan" if self.link else "billed_band", NO_BAND_TO_CHANGE.cited)
        new_tariff = data.get("new_tariff") if self.changes_group else now.tariff
        ground = data.get("ground")
        if ground and now.tariff and new_tariff:
            name = "new_tariff" if self.changes_group else "ground"
            if fault := ground_fault(ground, now.tariff.group, new_tariff.group):
                self.add_error(name, fault.cited)
        return data

    def preview(self) -> Iterator[Panel]:
        request = self.request
        missing = missing_evidence(
            request.ground,
            self.documents_given,
            started_by_distributor=self.step.has(Role.DISTRIBUTOR),
        )
        yield from evidence_warning(request.ground, missing)
        yield from outlook_panels(request, known_to_claimant(self))


class InformationRequestForm(ActionForm):
    information = ProseField(label="What do you need?", help_text="The applicant will read this.")

    def prepare(self) -> None:
        missing = self.step.case.missing_evidence
        self.initial["information"] = "\n".join(f"Please send {item.label}." for item in missing)

    def briefing(self) -> Iterator[Panel]:
        return link_warning(self.step.viewer)


class InformationForm(_DocumentsForm):
    information = ProseField(label="What do you want to add?", required=False)
    new_figure = FigureField(
        label="A corrected capacity or consumption",
        required=False,
        help_text="Only if the new figure in the application was wrong.",
    )

    field_order = ["information", *Evidence, "evidence", "new_figure"]

    @property
    def documents_wanted(self) -> tuple[Evidence, ...]:
        return Ground(self.step.case.ground).evidence

    def briefing(self) -> Iterator[Panel]:
        case = self.step.case
        if case.information_wanted:
            yield Panel("What the distributor asked for", text=case.information_wanted)
        yield from evidence_warning(Ground(case.ground), case.missing_evidence)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and data["new_figure"] is None and not any(data.values()):
            raise forms.ValidationError("Write something, attach a file or correct the figure.")
        return data


class ApprovalForm(BilledFactsForm):
    allocated_on = FigureField(
        label="The figure on which the site was banded",
        required=False,
        help_text="The register does not have it. A blank confirms the applicant’s figure.",
    )
    registrant_notified_on = notified_on_field()
    note = ProseField(label="Anything that you want to add", rows=3, required=False)

    needed_when = {
        **BilledFactsForm.needed_when,
        "allocated_on": lambda form: form.lacks_a_baseline,
        "registrant_notified_on": lambda form: form.may_cost_more,
    }

    def prepare(self) -> None:
        super().prepare()
        given = self.step.case.allocated_on
        self.initial["allocated_on"] = None if given is None else f"{given.normalize():f}"

    @cached_property
    def lacks_a_baseline(self) -> bool:
        case = self.step.case
        held = allocations_since(known_to(self.step.viewer), case.received_date)
        has_figure = bool(held) and to_be_changed(held).figure is not None
        return Ground(case.ground).has_threshold and not has_figure

    @cached_property
    def may_cost_more(self) -> bool:
        case, known = self.step.case, known_to(self.step.viewer)
        held = allocations_since(known, case.received_date)
        if self.is_asked or not held:
            return True
        decision = reallocation(case.request, held, today=known.today).decision
        rebate = known.estimate(decision) if decision else None
        return rebate is not None and (rebate.is_charge or bool(rebate.missing))

    def briefing(self) -> list[Panel]:
        outlook = outlook_panels(self.step.case.request, known_to(self.step.viewer))
        return [*outlook, *super().briefing()]
