from typing import Any

from django.db import models


def figure_field(**options: Any) -> "models.DecimalField[Any, Any]":
    """In kVA, or kWh a year, as the register keeps it."""
    return models.DecimalField(max_digits=18, decimal_places=6, **options)
