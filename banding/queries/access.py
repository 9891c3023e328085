"""Who may see a site. To anyone else it does not exist."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from banding.models import Registration, Site
from casework.models import (
    OVERSEER_KINDS,
    REGISTRANT_KINDS,
    Appointment,
    Organisation,
    OrganisationKind,
    User,
)

KEEPERS = (OrganisationKind.SECRETARIAT, OrganisationKind.DISTRIBUTOR)
SITE_VIEWERS = (
    *OVERSEER_KINDS,
    *REGISTRANT_KINDS,
    OrganisationKind.DISTRIBUTOR,
    OrganisationKind.CUSTOMER,
    OrganisationKind.AGENT,
)


def visible_sites(user: User) -> QuerySet[Site]:
    if user.works_for(*REGISTRANT_KINDS):
        registered = own_registrations(user).filter(site=OuterRef("pk"))
        return Site.objects.filter(Q(Exists(registered)) | Q(customer__in=_clients(user)))
    return sites_seen_in_full(user)


def may_see_site(user: User, site: Site) -> bool:
    return visible_sites(user).filter(pk=site.pk).exists()


def sites_seen_in_full(user: User) -> QuerySet[Site]:
    """All but those seen as Registrant, who sees only its own periods."""
    if user.works_for(*OVERSEER_KINDS):
        return Site.objects.all()
    if user.works_for(OrganisationKind.DISTRIBUTOR):
        return Site.objects.filter(distributor=user.organisation)
    if user.works_for(OrganisationKind.CUSTOMER):
        return Site.objects.filter(customer=user.organisation)
    if user.works_for(OrganisationKind.AGENT, *REGISTRANT_KINDS):
        return Site.objects.filter(customer__in=_clients(user))
    return Site.objects.none()


def own_registrations(user: User) -> QuerySet[Registration]:
    if not user.works_for(*REGISTRANT_KINDS):
        return Registration.objects.none()
    return Registration.objects.unsuperseded().filter(registrant=user.organisation)


def keeps_register(user: User, site: Site) -> bool:
    """The site's distributor, or the Secretariat on its behalf."""
    return user.works_for(OrganisationKind.SECRETARIAT) or (
        user.works_for(OrganisationKind.DISTRIBUTOR) and user.organisation == site.distributor
    )


def distributors_kept_by(user: User) -> QuerySet[Organisation]:
    """Those to whose part of the register the user may add."""
    distributors = Organisation.objects.distributors()
    if user.works_for(OrganisationKind.SECRETARIAT):
        return distributors
    if user.works_for(OrganisationKind.DISTRIBUTOR):
        return distributors.filter(people=user)
    return distributors.none()


def _clients(user: User) -> QuerySet[Appointment, int]:
    appointments = Appointment.objects.filter(agent=user.organisation, withdrawn_at=None)
    return appointments.values_list("customer", flat=True)
