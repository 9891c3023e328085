"""The choices that the draft leaves open, as this installation has made them."""

from datetime import date

from django.conf import settings

from schedule32.dcp328.terms import BoundaryData, ChargedUnits


def start_date() -> date:
    return settings.DCP328_START_DATE


def charged_units() -> ChargedUnits:
    return ChargedUnits(settings.DCP328_CHARGED_UNITS)


def boundary_data() -> BoundaryData:
    return BoundaryData(settings.DCP328_BOUNDARY_DATA)
