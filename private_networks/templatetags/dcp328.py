from django import template

from schedule32.dcp328 import DRAFT_NOTICE
from schedule32.dcp328.tariffs import figure

register = template.Library()
register.filter("figure", figure)


@register.simple_tag
def draft_notice() -> str:
    return DRAFT_NOTICE
