"""The cases that bear on a site. Their kinds live in the packages above this one."""

from collections.abc import Collection

from django.db.models import ForeignObjectRel

from banding.models import Site
from casework.access import visible_cases
from casework.models import Case, User


def visible_cases_by_reference(user: User, references: Collection[str]) -> dict[str, Case]:
    return {case.reference: case for case in visible_cases(user).filter(reference__in=references)}


def cases_about(site: Site, user: User) -> list[Case]:
    """Those that the user may see, newest first."""
    ids = [
        pk
        for link in links_from_cases()
        for pk in link.field.model._default_manager.filter(**{link.field.name: site}).values_list(
            "pk", flat=True
        )
    ]
    return list(visible_cases(user).filter(pk__in=ids).order_by("-pk"))


def links_from_cases() -> list[ForeignObjectRel]:
    """Each foreign key to a site that a kind of case has."""
    return [
        link
        for link in Site._meta.get_fields(include_hidden=True)
        if isinstance(link, ForeignObjectRel) and issubclass(link.field.model, Case)
    ]
