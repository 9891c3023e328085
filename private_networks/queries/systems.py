"""Who may see and change a Licence Exempt System."""

from datetime import date

from django.db.models import Q, QuerySet
from django.http import Http404

from casework.errors import NotYours
from casework.models import OVERSEER_KINDS, Appointment, Organisation, OrganisationKind, User
from private_networks.models import EmbeddedMeter, LicenceExemptSystem


def visible_systems(user: User) -> QuerySet[LicenceExemptSystem]:
    systems = LicenceExemptSystem.objects.select_related(
        "operator", "distributor", "boundary_supplier"
    )
    if user.works_for(*OVERSEER_KINDS):
        return systems
    if not user.is_active or user.organisation is None:
        return systems.none()
    return systems.filter(Q(distributor=user.organisation) | _acts_for(user.organisation))


def operated_by(organisation: Organisation | None) -> QuerySet[LicenceExemptSystem]:
    """Its own systems, and those of the operators that have appointed it."""
    systems = LicenceExemptSystem.objects
    return systems.filter(_acts_for(organisation)) if organisation else systems.none()


def appointments_of(agent: Organisation) -> QuerySet[Appointment]:
    return Appointment.objects.filter(agent=agent, withdrawn_at=None)


def may_register(user: User) -> bool:
    return user.works_for(OrganisationKind.CUSTOMER, OrganisationKind.DISTRIBUTOR)


def is_operator_of(user: User, system: LicenceExemptSystem) -> bool:
    return user.is_active and user.organisation_id == system.operator_id


def is_distributor_of(user: User, system: LicenceExemptSystem) -> bool:
    return user.is_active and user.organisation_id == system.distributor_id


def may_describe(user: User, system: LicenceExemptSystem) -> bool:
    """The record sets the rebate, so once a claim is accepted only the distributor changes it."""
    if is_distributor_of(user, system):
        return True
    accepted = system.claims.filter(from_date__isnull=False)
    return is_operator_of(user, system) and not accepted.exists()


def require_registrar(user: User) -> None:
    if not may_register(user):
        raise NotYours("Only a network's operator or its distributor can register it.")


def require_describer(user: User, system: LicenceExemptSystem) -> None:
    if not may_describe(user, system):
        raise NotYours(
            "The distributor changes this. So can the operator, until a claim is accepted."
        )


def require_boundary_pricer(user: User, system: LicenceExemptSystem) -> None:
    if not system.shares_its_charges:
        raise Http404
    if not is_distributor_of(user, system):
        raise NotYours("Only this network's distributor can enter its boundary's charges.")


def require_a_distributor(user: User) -> Organisation:
    if user.organisation is None or not user.works_for(OrganisationKind.DISTRIBUTOR):
        raise NotYours("Only a distributor has contributions and volumes to upload.")
    return user.organisation


def meters_between(system: LicenceExemptSystem, first: date, last: date) -> QuerySet[EmbeddedMeter]:
    return system.embedded_meters.filter(connected_from__lte=last).exclude(connected_to__lt=first)


def _acts_for(organisation: Organisation) -> Q:
    clients = appointments_of(organisation).filter(agent__kind=OrganisationKind.AGENT)
    return Q(operator=organisation) | Q(operator__in=clients.values("customer"))
