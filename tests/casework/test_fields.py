from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django import forms
from django.core.exceptions import ValidationError

from casework.forms import FigureField, InstantField, NumberField, RegistrantField, TickField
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


class Ticked(forms.Form):
    agreed = TickField()


@pytest.mark.parametrize("typed", ["no", "0", "off", "maybe", ""])
def test_a_box_that_must_be_ticked_takes_nothing_else_for_a_tick(typed):
    form = Ticked({"agreed": typed})
    assert not form.is_valid()
    assert "checked" not in str(form["agreed"])
    assert "value=" not in str(form["agreed"])


@pytest.mark.parametrize("form", [Ticked({"agreed": "yes"}), Ticked(initial={"agreed": "on"})])
def test_a_ticked_box_is_shown_as_one(form):
    assert form["agreed"].widget_type == "checkbox"
    assert "checked" in str(form["agreed"])


@pytest.mark.parametrize(
    "typed", ["2027-07-14T10:00", "14-07-2027 10:00", "14 July 2027 10:00", "2027-07-14T09:00:00Z"]
)
def test_an_instant_is_a_date_in_any_spelling_and_a_time_in_london(typed):
    assert InstantField().clean(typed) == datetime(2027, 7, 14, 9, tzinfo=UTC)


def test_a_rate_keeps_its_sign_and_is_not_rounded():
    field = NumberField(max_digits=13, decimal_places=3)
    assert field.clean("-1,100.125") == Decimal("-1100.125")
    with pytest.raises(ValidationError, match="3 decimal places"):
        field.clean("0.1255")
