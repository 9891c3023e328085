"""Who must be told of a change, and whether Reband can tell them."""

from collections.abc import Iterable
from datetime import date

from banding.models import Site
from banding.queries import registrations
from casework.models import Organisation
from schedule32.terms import Direction


def registrants_by_meter(site: Site, day: date) -> dict[tuple[Direction, str], Organisation | None]:
    """Map each meter of a site, imports first, to its Registrant or to None."""
    held = {each.meter_id: each.registrant for each in registrations(site, day, day)}
    meters = site.meters.order_by("-direction", "identifier")
    return {(Direction(each.direction), each.pk): held.get(each.pk) for each in meters}


def can_all_be_told(registrants: Iterable[Organisation | None]) -> bool:
    return all(each and each.people.filter(is_active=True).exists() for each in registrants)


def import_registrants_can_be_told(site: Site | None, day: date) -> bool:
    if site is None:
        return False
    found = registrants_by_meter(site, day).items()
    return can_all_be_told(each for (way, _), each in found if way is Direction.IMPORT)
