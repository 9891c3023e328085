from typing import Any

from django import template

from casework.access import Viewer
from casework.models import Case, User
from casework.queries import case_file
from casework.views.doors import door_for

register = template.Library()
register.filter(case_file.who_acts_next)
register.filter(case_file.duty_title)


@register.filter
def asked_of(viewer: Viewer[Any]) -> str:
    return viewer.kind.asks_of(viewer)


@register.filter
def address_for(case: Case, user: User) -> str:
    return door_for(user).case_url(case)
