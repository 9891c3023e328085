"""Serializer fields that every app's answers use."""

from typing import Any

from rest_framework import serializers


def text(**options: Any) -> serializers.CharField:
    """It may be blank."""
    return serializers.CharField(allow_blank=True, **options)


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def optional_date(**options: Any) -> serializers.DateField:
    return serializers.DateField(allow_null=True, **options)


def money(*, max_digits: int | None = 15, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits, decimal_places=2, **options)
