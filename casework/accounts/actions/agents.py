"""A Customer's authority for another organisation to act for it (7.2)."""

from datetime import datetime

from django.db import transaction

from casework.accounts.actions._shared import lock, record
from casework.accounts.mail import send_account_mail
from casework.accounts.queries import AGENT_KINDS
from casework.audit.seals import resealing
from casework.errors import NotYours, Refusal
from casework.models import Appointment, Organisation, OrganisationKind, Party, User
from casework.roles import Role


@transaction.atomic
def appoint_agent(
    *, actor: User, customer: Organisation, agent: Organisation, now: datetime
) -> Appointment:
    if not _speaks_for(actor, customer):
        raise NotYours("Only the Customer, or the Secretariat for it, can appoint an agent.")
    if customer.kind != OrganisationKind.CUSTOMER or agent.kind not in AGENT_KINDS:
        raise Refusal("A Customer appoints an agent, a Supplier or a CVA Registrant.", "7.2")
    lock(customer)
    appointment, is_new = Appointment.objects.get_or_create(
        customer=customer, agent=agent, withdrawn_at=None, defaults={"appointed_at": now}
    )
    if is_new:
        record(actor, customer, f"Appointed {agent} as agent", now)
        _tell_managers(agent, appointment, now)
    return appointment


@transaction.atomic
def withdraw_appointment(*, actor: User, appointment: Appointment, now: datetime) -> None:
    """Either side can end it. The agent loses sight of the Customer's cases at once."""
    if not _speaks_for(actor, appointment.customer, appointment.agent):
        raise NotYours("Only the Customer, its agent or the Secretariat can end an appointment.")
    if Appointment.objects.filter(pk=appointment.pk, withdrawn_at=None).update(withdrawn_at=now):
        appointment.withdrawn_at = now
        _cover_every_case(appointment, actor, now)
        record(actor, appointment.customer, f"Ended the appointment of {appointment.agent}", now)
        for organisation in (appointment.customer, appointment.agent):
            if organisation != actor.organisation:
                _tell_managers(organisation, appointment, now)


def _cover_every_case(appointment: Appointment, actor: User, now: datetime) -> None:
    """Shut the agent out of the Customer's cases that it joined before it was appointed."""
    own = Party.objects.filter(organisation=appointment.customer, role=Role.CUSTOMER)
    uncovered = Party.objects.filter(
        organisation=appointment.agent,
        role=Role.AGENT,
        appointment=None,
        case__in=own.values("case"),
    )
    summary = f"The appointment of {appointment.agent} ended"
    for case_id in sorted(uncovered.values_list("case", flat=True)):
        with resealing(case_id, action="end_appointment", summary=summary, user=actor, now=now):
            uncovered.filter(case=case_id).update(appointment=appointment)


def _speaks_for(actor: User, *organisations: Organisation) -> bool:
    return actor.is_staff or (actor.is_active and actor.organisation in organisations)


def _tell_managers(organisation: Organisation, appointment: Appointment, now: datetime) -> None:
    for manager in organisation.people.filter(is_active=True, manages_people=True):
        send_account_mail("appointment", to=manager.email, now=now, appointment=appointment)
