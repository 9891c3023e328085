from django import template

from casework.models import Case, User
from casework.queries import case_file
from casework.views.doors import door_for

register = template.Library()
register.filter(case_file.who_acts_next)
register.filter(case_file.duty_title)


@register.filter
def address_for(case: Case, user: User) -> str:
    return door_for(user).case_url(case)
