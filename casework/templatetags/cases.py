from django import template

from casework.queries import case_file

register = template.Library()
register.filter(case_file.who_acts_next)
