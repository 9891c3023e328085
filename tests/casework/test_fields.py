from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from casework.forms import FigureField, RegistrantField
from casework.models import Organisation


@pytest.mark.parametrize(
    "typed",
    ["1100", " 1,100 ", "01,100", "1 100 kVA", "+1100.", "1.1e3", "1_100", "1099.9995"],
)
def test_a_figure_is_read_however_it_is_written(typed):
    assert str(FigureField(unit="kVA", places=3).clean(typed)) == "1100"


def test_a_figure_keeps_its_places_and_zero_is_an_answer():
    assert FigureField().clean("422.000001") == Decimal("422.000001")
    assert FigureField().clean(0) == 0


@pytest.mark.parametrize("typed", ["", "-1", "NaN", "1e12", "1,10", "1,10,0", "1100 kWh"])
def test_what_is_no_figure_of_that_unit_is_refused(typed):
    with pytest.raises(ValidationError):
        FigureField(unit="kVA").clean(typed)


def test_a_registrant_is_given_by_id_or_by_code(db):
    supplier = Organisation.objects.create(kind="supplier", name="Mockup Power", code="MOCK")
    for typed in (supplier.pk, str(supplier.pk), "mock", "code:MOCK"):
        assert RegistrantField().clean(typed) == supplier
    with pytest.raises(ValidationError):
        RegistrantField().clean("code:22")  # A distributor's.
