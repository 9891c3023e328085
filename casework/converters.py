"""What can name a case in a URL."""

from django.urls import register_converter
from django.urls.converters import IntConverter, StringConverter

from casework.models.cases import REFERENCE_PATTERN


class _Reference(StringConverter):
    regex = REFERENCE_PATTERN


class _Id(IntConverter):
    regex = "[0-9]{1,18}"


register_converter(_Reference, "reference")
register_converter(_Id, "id")
