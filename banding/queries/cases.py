"""The cases that bear on a site. Their kinds live in the packages above this one."""

from datetime import date

from django.db.models import ForeignObjectRel, Q

from banding.models import Site
from casework.access import visible_cases
from casework.models import Case, Organisation, Party, User


def cases_about(site: Site, user: User, today: date) -> list[Case]:
    """Those that the user may see, newest first."""
    ids = [
        pk
        for link in links_from_cases()
        for pk in link.field.model._default_manager.filter(**{link.field.name: site}).values_list(
            "pk", flat=True
        )
    ]
    return list(visible_cases(user, today).filter(pk__in=ids).order_by("-pk"))


def links_from_cases() -> list[ForeignObjectRel]:
    """Each foreign key to a site that a kind of case has."""
    return [
        link
        for link in Site._meta.get_fields(include_hidden=True)
        if isinstance(link, ForeignObjectRel) and issubclass(link.field.model, Case)
    ]


def sites_in_open_cases(distributor: Organisation | None) -> set[int]:
    """Only cases that the distributor knows of, or a preview would give the others away."""
    known = Q(closed_at=None)
    if distributor:
        known &= Q(pk__in=Party.objects.admitted().filter(organisation=distributor).values("case"))
    return {
        site
        for link in links_from_cases()
        for site in link.field.model._default_manager.filter(known).values_list(
            link.field.name, flat=True
        )
        if site is not None
    }
