"""Opening a claim, confirming who stands behind it, and putting its site on the register."""

from collections.abc import Callable
from datetime import date
from functools import wraps
from typing import Any, TypeVar

from django.utils.text import capfirst

from banding import actions as register
from banding.models import Site
from banding.queries import billed_on, find_site
from casework.actions import ALWAYS, WHILE_OPEN, Step, action
from casework.errors import Refusal
from casework.forms import ReasonForm
from casework.models import Appointment, Organisation, OrganisationKind
from casework.roles import CLAIMANTS, INTERNAL, Role
from claims.bills import StatedBill
from claims.forms import AgentForm, BilledFactsForm, ClaimForm, LinkForm
from claims.models import SiteClaim
from claims.queries import appointment_of, confirmers_of, site_of
from rebates.actions.statements import shut_out_agents
from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.terms import GspGroup

_Claim = TypeVar("_Claim", bound=SiteClaim)

_FACTS = ("tariff", "billed_band", "gsp_group", "registrant")

OPENERS = (Role.CUSTOMER, Role.AGENT, Role.REGISTRANT)
"""Who can make a claim. Within the case, a Registrant who makes one is the Customer's agent."""


def begin_claim(
    step: Step[_Claim, ClaimForm],
    claim: _Claim,
    *,
    distributor_sees: bool = True,
    agents_see: bool = True,
) -> _Claim:
    """Fill a new case in from its `ClaimForm`, save it and add its parties. With `agents_see`,
    those include each firm of agents that the Customer has appointed."""
    form, data = step.form, step.data
    link, bill = form.link, form.bill
    claim.meter, claim.distributor = data["mpan"], form.network
    for organisation in (step.organisation, step.user and step.user.organisation):
        is_distributor = organisation and organisation.kind == OrganisationKind.DISTRIBUTOR
        if is_distributor and organisation != claim.distributor:
            step.reject("mpan", "That site is not on your network.")
    claim.site = site_of(claim)
    claim.link_confirmed = link is not None or step.has(Role.DISTRIBUTOR)
    claim.customer = link.site.customer if link else _customer_named(step)
    claim.customer_name = str(claim.customer or data["customer_name"] or "The site's Customer")
    claim.site_name = link.site.name if link else data["site_name"]
    claim.gsp_group, claim.tariff = bill.gsp_group or "", bill.tariff or ""
    claim.billed_band = bill.band or ""
    claim.registrant = step.actor if form.acts_as_registrant else data["registrant"]
    name_claim(claim)
    step.begin(claim)
    step.add_party(claim.distributor, Role.DISTRIBUTOR, has_access=distributor_sees)
    if claim.customer:
        step.add_party(claim.customer, Role.CUSTOMER)
    agents: dict[Organisation, Appointment | None] = {}
    if claim.customer and agents_see:
        active = claim.customer.appointments_made.filter(withdrawn_at=None)
        firms = active.filter(agent__kind=OrganisationKind.AGENT).select_related("agent")
        agents = {each.agent: each for each in firms}
    if form.is_agent and step.actor not in agents:
        agents[step.actor] = (
            None if form.acts_as_registrant else appointment_of(step.actor, claim.customer)
        )
    for agent, appointment in agents.items():
        step.add_party(agent, Role.AGENT, appointment=appointment)
    return claim


def name_claim(claim: SiteClaim) -> None:
    claim.title = f"{claim.customer_name} and {claim.distributor}"
    claim.subject = ", ".join(filter(None, [claim.site_name, claim.meter_label]))


def stated_bill(step: Step[Any, BilledFactsForm]) -> StatedBill | None:
    """Read a `BilledFactsForm`, if it asked anything."""
    if not step.form.is_asked:
        return None
    data = step.data
    return StatedBill(
        since=max(data["billed_since"] or step.form.since, BANDED_CHARGES_BEGAN),
        tariff=data["tariff"],
        billed_band=data["billed_band"],
        gsp_group=data["gsp_group"],
        registrant_id=data["registrant"] and data["registrant"].pk,
        earlier_band=data["earlier_band"],
        in_scotland=data["in_scotland"],
        stated_date=step.today,
    )


def confirm_facts(step: Step[Any, BilledFactsForm]) -> None:
    """Put what a `BilledFactsForm` says on the register, where the register had nothing."""
    confirm_bill(step, stated_bill(step))


def confirm_bill(step: Step[Any], bill: StatedBill | None) -> None:
    claim = step.case
    if bill:
        # A claimant sees the case's own facts, which must not give the register's away.
        if claim.link_confirmed and site_of(claim) is None:
            for name in ("tariff", "billed_band", "gsp_group", "registrant_id"):
                setattr(claim, name, getattr(bill, name))
        _register(step, bill)
    claim.site = site_of(claim)


def keep_facts(step: Step[Any]) -> None:
    """Keep a `BilledFactsForm`'s answers on the case alone."""
    for name in _FACTS:
        if step.data.get(name):
            setattr(step.case, name, step.data[name])


def site_for_decision(step: Step[Any], since: date) -> Site:
    """Where the distributor never answered, the claimant's facts go on the register."""
    claim = step.case
    if site_of(claim) is None:
        if not (claim.tariff and claim.billed_band and claim.gsp_group):
            raise Refusal("Nobody has said how the site is billed, so its band cannot be changed.")
        bill = StatedBill(
            since=max(since, BANDED_CHARGES_BEGAN),
            tariff=claim.tariff,
            billed_band=claim.billed_band,
            gsp_group=claim.gsp_group,
            registrant_id=claim.registrant_id,
            stated_date=step.today,
        )
        _register(step, bill, note="The distributor did not confirm or correct the bill.")
    site = claim.site = site_of(claim)
    assert site is not None
    return site


def link_is_confirmed(step: Step[Any]) -> None:
    """Refuse while the claimant's link to the site is in doubt."""
    if not step.case.link_confirmed:
        who = capfirst(confirmers_of(step.kind))
        raise Refusal(f"{who} must first confirm the claimant's link to the site.", "7.16")


def declare_claim_actions(
    model: type[SiteClaim],
    *,
    confirmers: tuple[Role, ...] = (Role.SECRETARIAT,),
    once_linked: Callable[[Step[Any]], None] | None = None,
) -> None:
    """Give a kind of claim the actions that settle who may act in it."""

    @wraps(confirm_link)
    def confirm_and_check(step: Step[Any]) -> None:
        confirm_link(step)
        if once_linked:
            once_linked(step)

    action(
        model,
        by=confirmers,
        label="Confirm the link to the site",
        done="Link to the site confirmed",
        paragraph="7.2",
        form=LinkForm,
        states=WHILE_OPEN,
        guards=[_link_is_in_doubt],
        shown_when=lambda viewer: not viewer.case.link_confirmed,
        style="primary",
    )(confirm_and_check)
    action(
        model,
        by=[Role.CUSTOMER],
        label="Let an agent act",
        minor=True,
        done="Agent added",
        paragraph="7.2",
        form=AgentForm,
        states=WHILE_OPEN,
    )(add_agent)
    action(
        model,
        by=[Role.CUSTOMER, Role.SECRETARIAT],
        label="Remove the agent",
        minor=True,
        done="The agent's authority was withdrawn",
        paragraph="7.2",
        form=ReasonForm,
        guards=[_has_an_agent],
        states=ALWAYS,
    )(remove_agent)


def confirm_link(step: Step[SiteClaim]) -> None:
    """Do this once you are sure that the claimant is the site's Customer, or acts for it. They
    will then see what the register holds about the site."""
    claim = step.case
    claim.link_confirmed = True
    step.note, step.part = step.data["basis"], INTERNAL
    if site := site_of(claim):
        claim.site, claim.gsp_group = site, site.gsp_group
        if billed := billed_on(site, step.today):
            claim.tariff, claim.billed_band = billed.tariff, billed.band
        if claim.customer:
            register.link_customer(site=site, customer=claim.customer)
        elif site.customer:
            claim.customer = site.customer
            step.add_party(site.customer, Role.CUSTOMER)
            for party in [each for each in claim.party_list if each.role == Role.AGENT]:
                appointment = appointment_of(party.organisation, site.customer)
                step.add_party(
                    party.organisation,
                    Role.AGENT,
                    has_access=party.has_access,
                    appointment=appointment,
                )
    step.notify(*CLAIMANTS)


def add_agent(step: Step[SiteClaim]) -> None:
    """The agent will see all that you see in this case, and can act for you in it."""
    agent = step.data["agent"]
    step.add_party(agent, Role.AGENT, appointment=appointment_of(agent, step.case.customer))
    step.summary = f"{agent} added as agent"
    step.notify(Role.AGENT, headline="You can act for the Customer")


def remove_agent(step: Step[SiteClaim]) -> None:
    """The agent loses sight of this case, and of any statement that came from it, at once."""
    step.note = step.data["reason"]
    for party in [each for each in step.case.party_list if each.role == Role.AGENT]:
        step.add_party(party.organisation, Role.AGENT, has_access=False)
    shut_out_agents(source=step.case, now=step.now)
    step.notify(Role.CUSTOMER)


CLAIM_ACTIONS = (confirm_link, add_agent, remove_agent)
"""For the `action_list` of a kind that calls `declare_claim_actions`."""


def _link_is_in_doubt(step: Step[Any]) -> None:
    if step.case.link_confirmed:
        raise Refusal("The link to the site is already confirmed.", "7.2")


def _has_an_agent(step: Step[Any]) -> None:
    if not step.case.admitted_as([Role.AGENT]):
        raise Refusal("No agent acts in this case.", "7.2")


def _customer_named(step: Step[Any]) -> Organisation | None:
    """An agent can tie a case only to a Customer that has appointed it."""
    if step.has(Role.CUSTOMER):
        return step.actor
    clients = Organisation.objects.filter(
        appointments_made__agent=step.actor, appointments_made__withdrawn_at=None
    )
    return clients.filter(name__iexact=step.data["customer_name"]).first()


def _register(step: Step[Any], bill: StatedBill, *, note: str = "") -> None:
    claim, site = step.case, site_of(step.case)
    if not (billed := bill.findings(site)):
        return
    told = {"billed": billed, "now": step.now, "reference": claim.reference, "note": note}
    if site:
        register.fill_billed_history(site=site, **told)
        return
    if find_site(claim.meter):
        raise Refusal(f"{claim.meter_label} is on another distributor's network.")
    site = register.create_site(
        meter=claim.meter,
        distributor=claim.distributor,
        gsp_group=GspGroup(bill.gsp_group),
        in_scotland=bill.in_scotland,
        registrant=Organisation.objects.filter(pk=bill.registrant_id or 0).first(),
        name=claim.site_name,
        **told,
    )
    if claim.link_confirmed and claim.customer:
        register.link_customer(site=site, customer=claim.customer)
