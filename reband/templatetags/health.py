from django import template
from django.utils import timezone

from reband.health import Health, health

register = template.Library()


@register.inclusion_tag("admin/health_banner.html")
def health_banner() -> dict[str, Health]:
    return {"health": health(timezone.now())}
