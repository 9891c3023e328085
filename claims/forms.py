"""Asking a claimant which site they mean, and its distributor what it was billed."""

from datetime import date
from functools import cached_property
from typing import Any

from django import forms

from banding.models import Site
from banding.queries import billed_on, distributor_for, home_gsp_group, registrant_on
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
    as_field_error,
)
from casework.models import Organisation, OrganisationKind
from casework.panels import Fact, Panel
from casework.roles import Role
from claims.queries import Link, link_of, register_lacks, site_of
from rebates.queries.llfcs import MpanFacts, look_up_mpan
from schedule32.mpan import is_msid, parse_meter, parse_mpan
from schedule32.terms import Band, GspGroup, Tariff
from schedule32.working import long_date
from schedule32.working_days import london_date

TARIFFS_IN_PLAIN_WORDS = [
    (Tariff.LV_AGGREGATED.value, "Low voltage, with no capacity charge on the bill"),
    (Tariff.LV.value, "Low voltage, with a capacity charge"),
    (Tariff.LV_SUB.value, "Low voltage at a substation, with a capacity charge"),
    (Tariff.HV.value, "High voltage"),
    (Tariff.EHV.value, "Extra-high voltage"),
]

SITE_PAGE = Page("Which site is it about?", ["mpan"], template="claims/finding_an_mpan.html")
BILL_PAGE = Page(
    "What does the bill say?",
    ["distributor", "site_name", "tariff", "billed_band", "gsp_group", "registrant"],
    "Leave out anything that you cannot find. The distributor will confirm or correct it.",
)
AUTHORITY_PAGE = Page(
    "Who are you acting for?", ["customer_name", "is_registrant", "letter_of_authority"]
)


class MeterField(forms.CharField):
    """An MPAN in any spelling, or an MSID. It cleans to the core or the MSID."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=60, **options)

    def clean(self, value: Any) -> str:
        with as_field_error():
            return parse_meter(text) if (text := super().clean(value)) else ""


def _is_unlinked(form: "ClaimForm") -> bool:
    return form.link is None


class ClaimForm(ActionForm):
    """Extend its `needed_when`, and start `pages` with the three above."""

    mpan = MeterField(
        label="MPAN",
        help_text="The supply number on the site's bill: the last 13 digits, or all of it. "
        "A very large site may have a Metering System ID (MSID) instead.",
    )
    distributor = forms.ModelChoiceField(
        Organisation.objects.distributors().exclude(code=""),
        to_field_name="code",
        label="Distributor",
        help_text="An MSID does not show whose network a site is on.",
    )
    site_name = forms.CharField(label="Name or address of the site", max_length=200, required=False)
    tariff = TermField(Tariff, choices=TARIFFS_IN_PLAIN_WORDS, label="Connection", required=False)
    billed_band = TermField(Band, label="The band that it is billed in now", required=False)
    gsp_group = TermField(GspGroup, label="Area", required=False)
    registrant = RegistrantField(label="Supplier", required=False, empty_label="Not known")
    customer_name = forms.CharField(label="The Customer's name", max_length=200)
    is_registrant = YesNoField(label="Are you the site's Registrant?", required=False)
    letter_of_authority = EvidenceField(
        label="Letter of authority",
        most=3,
        help_text="Signed by the Customer.",
        error_messages={
            "required": "An agent who is not the site's Registrant must attach the Customer's "
            "letter of authority (paragraph 7.2)."
        },
    )

    needed_when = {
        "distributor": lambda form: not form.link and is_msid(form.answer("mpan") or ""),
        "site_name": _is_unlinked,
        "tariff": _is_unlinked,
        "billed_band": _is_unlinked,
        "gsp_group": lambda form: not form.link and not form.published.gsp_group,
        "registrant": _is_unlinked,
        "customer_name": lambda form: form.is_agent and not form.link,
        "is_registrant": lambda form: form.step.has(Role.REGISTRANT) and not form.link,
        "letter_of_authority": lambda form: form.is_agent and not form.acts_as_registrant,
    }

    def prepare(self) -> None:
        self.initial.update({"tariff": self.published.tariff, "billed_band": self.published.band})

    @cached_property
    def link(self) -> Link | None:
        """Only with this may the form or its preview use anything from the register."""
        meter = self.answer("mpan")
        link = link_of(self.step.actor, meter, self.step.today) if meter else None
        # A distributor that records a claim must not see another network through its sender.
        user = self.step.user
        if link and user and user.works_for(OrganisationKind.DISTRIBUTOR):
            return link if link.site.distributor == user.organisation else None
        return link

    @cached_property
    def published(self) -> MpanFacts:
        """What the top line of a long MPAN says, by the distributor's published charges."""
        meter = self.answer("mpan")
        if not meter or is_msid(meter):
            return MpanFacts()
        return look_up_mpan(parse_mpan(self.data["mpan"]), today=self.step.today)

    @property
    def is_agent(self) -> bool:
        return self.step.has(Role.AGENT, Role.REGISTRANT)

    @property
    def acts_as_registrant(self) -> bool:
        if self.link:
            return self.link.is_registrant
        return self.step.has(Role.REGISTRANT) and bool(self.answer("is_registrant"))

    @property
    def bill(self) -> MpanFacts:
        """The site as it is billed now, as far as this claimant may know."""
        if self.link:
            billed = billed_on(self.link.site, self.step.today)
            area = GspGroup(self.link.site.gsp_group)
            return MpanFacts(area, billed.tariff, billed.band) if billed else MpanFacts(area)
        distributor = self.answer("distributor")
        return MpanFacts(
            self.answer("gsp_group")
            or self.published.gsp_group
            or (distributor and home_gsp_group(distributor)),
            self.answer("tariff") or self.published.tariff,
            self.answer("billed_band") or self.published.band,
        )

    @property
    def network(self) -> Organisation:
        """The site's distributor, once the form is valid."""
        if self.link:
            return self.link.site.distributor
        meter = self.cleaned_data["mpan"]
        return self.cleaned_data["distributor"] if is_msid(meter) else distributor_for(meter)

    def clean_mpan(self) -> str:
        meter: str = self.cleaned_data["mpan"]
        with as_field_error():
            if not is_msid(meter):
                distributor_for(meter)
        return meter


def _register_lacks(form: "BilledFactsForm") -> bool:
    return form.is_asked


def _is_unregistered(form: "BilledFactsForm") -> bool:
    return form.is_asked and form.site is None


class BilledFactsForm(ActionForm):
    """Asked only where the register lacks days that the case needs. A blank answer confirms what
    the claimant said. Extend its `needed_when`, and pass it to `confirm_facts`."""

    tariff = TermField(Tariff, label="Tariff", required=False)
    billed_band = TermField(Band, label="The band that it is billed in now", required=False)
    earlier_band = TermField(
        Band,
        label="The band that it was billed in before the current price control period",
        required=False,
    )
    billed_since = DayField(
        label="The day that it was first billed",
        required=False,
        help_text="Only if that is after the first day claimed.",
    )
    gsp_group = TermField(GspGroup, label="GSP group", required=False)
    in_scotland = YesNoField(
        label="Is it in Scotland?", required=False, help_text="By default, as its GSP group is."
    )
    registrant = RegistrantField(label="Registrant", required=False, empty_label="Not known")

    needed_when = {
        **dict.fromkeys(("earlier_band", "billed_since"), _register_lacks),
        **dict.fromkeys(
            ("tariff", "billed_band", "gsp_group", "in_scotland", "registrant"), _is_unregistered
        ),
    }

    @property
    def since(self) -> date:
        """The first day that the case needs."""
        received_date: date = self.step.case.received_date
        return received_date

    @cached_property
    def site(self) -> Site | None:
        return site_of(self.step.case)

    @cached_property
    def is_asked(self) -> bool:
        return register_lacks(self.step.case, self.since)

    def prepare(self) -> None:
        claim = self.step.case
        self.initial.update(
            {name: getattr(claim, name) for name in ("tariff", "billed_band", "gsp_group")}
        )
        self.initial["registrant"] = claim.registrant_id
        if self.site:
            self.fields["earlier_band"].label = "The band that it was billed in on those days"

    def briefing(self) -> list[Panel]:
        if not self.is_asked:
            return []
        lack = "does not have this site" if self.site is None else "lacks some of the days claimed"
        text = f"The register {lack}. Confirm or correct what it was billed, below."
        return [Panel("What the site was billed", text=text)]

    def clean(self) -> dict[str, Any]:
        data, claim = self.cleaned_data, self.step.case
        if not self.is_asked or self.errors:
            return data
        for name in ("tariff", "billed_band", "gsp_group", "registrant"):
            data[name] = data[name] or getattr(claim, name)
        if self.site is None:
            for name in ("tariff", "billed_band", "gsp_group"):
                if not data[name]:
                    self.add_error(name, "The claimant did not give this, and the case needs it.")
        elif not data["earlier_band"] and register_lacks(claim, data["billed_since"] or self.since):
            self.add_error("earlier_band", "Give the band for those days, or the day first billed.")
        return data


class LinkForm(ActionForm):
    basis = ProseField(
        label="How did you check?",
        rows=3,
        help_text="Such as a bill in their name, a letter of authority or the distributor's word.",
    )
    replace_customer = TickField(
        label="The site has changed hands: replace the Customer on the register",
        error_messages={"required": "The register has another Customer for this site."},
    )

    needed_when = {"replace_customer": lambda form: form.displaces_a_customer}

    @property
    def displaces_a_customer(self) -> bool:
        claim = self.step.case
        held = (site := site_of(claim)) and site.customer
        return bool(held and claim.customer and held != claim.customer)

    def briefing(self) -> list[Panel]:
        claim = self.step.case
        site = site_of(claim)
        facts = [
            Fact("Site", claim.subject),
            Fact("Customer named in the case", claim.customer_name),
            Fact("Customer on the register", (site.customer or "None") if site else "No such site"),
            Fact("Registrant on the register", site and registrant_on(site, self.step.today)),
            *(
                Fact("Agent", party.organisation, hint=_authority_of(party.organisation, site))
                for party in claim.party_list
                if party.role == Role.AGENT
            ),
        ]
        return [Panel("The claim", facts)]


def _authority_of(agent: Organisation, site: Site | None) -> str:
    """Say when the agent's appointment ended, since its letter of authority can outlive it."""
    held = agent.appointments_held.filter(customer=(site and site.customer_id) or 0)
    if (latest := held.order_by("pk").last()) and latest.withdrawn_at:
        return f"Its appointment ended on {long_date(london_date(latest.withdrawn_at))}."
    return ""


class AgentForm(ActionForm):
    agent = forms.ModelChoiceField(
        Organisation.objects.none(),
        label="Agent",
        help_text="Only agents that the Customer has appointed, in its account, are listed.",
        widget=forms.RadioSelect,
    )

    def prepare(self) -> None:
        field: Any = self.fields["agent"]
        field.queryset = Organisation.objects.filter(
            appointments_held__customer=self.step.case.customer_id or 0,
            appointments_held__withdrawn_at=None,
        )
