"""Dates and money, written the British way. A missing value is blank, never zero."""

from datetime import date, datetime
from decimal import Decimal

from django import template
from django.utils import timezone

from schedule32 import working

register = template.Library()


@register.filter
def pounds(amount: Decimal | int | str | None) -> str:
    """£1,234.50"""
    return "" if amount is None or amount == "" else working.pounds(Decimal(amount))


@register.filter
def long_date(day: date | None) -> str:
    """21 December 2026. An instant is given its date in London."""
    if isinstance(day, datetime):
        day = _in_london(day)
    return working.long_date(day) if day else ""


@register.filter
def long_datetime(instant: datetime | None) -> str:
    """21 December 2026 at 2:05pm, by the clock in London."""
    if not instant:
        return ""
    local = _in_london(instant)
    clock = f"{local.hour % 12 or 12}:{local:%M}{'am' if local.hour < 12 else 'pm'}"
    return f"{working.long_date(local)} at {clock}"


def _in_london(instant: datetime) -> datetime:
    return instant.astimezone(timezone.get_default_timezone())
