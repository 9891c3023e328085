"""What a visitor types into the band checker."""

from datetime import date
from typing import Any

from django import forms

from casework.forms import FigureField, TickField, as_field_error
from claims.forms import TARIFFS_IN_PLAIN_WORDS
from rebates.queries.llfcs import MpanFacts, look_up_mpan
from reclassification.queries.checker import Enquiry
from schedule32.mpan import Mpan, parse_mpan
from schedule32.terms import Band, GspGroup, Tariff


class CheckerForm(forms.Form):
    mpan = forms.CharField(
        label="Supply number (MPAN)",
        required=False,
        max_length=60,
        help_text="It is in a box marked S on your electricity bill. Type both lines, top line "
        "first, and we will try to answer the next three questions for you.",
    )
    tariff = forms.ChoiceField(
        label="How is the site billed?",
        required=False,
        choices=TARIFFS_IN_PLAIN_WORDS,
        widget=forms.RadioSelect,
        help_text="A capacity or availability charge is shown on the bill in kVA.",
    )
    gsp_group = forms.ChoiceField(
        label="Where is the site?",
        required=False,
        choices=[("", "Choose an area"), *sorted(GspGroup.choices(), key=lambda area: area[1])],
    )
    band = forms.ChoiceField(
        label="Band on the bill", required=False, choices=[("", "I do not know"), *Band.choices()]
    )
    now = FigureField(
        label="Today’s capacity or consumption",
        help_text="If the site has an agreed capacity, give it in kVA. "
        "If not, give a year’s consumption in kWh.",
        error_messages={"required": "Enter the site’s kVA, or its kWh a year."},
    )
    allocated_on = FigureField(
        label="The figure on which it was banded",
        required=False,
        help_text="Usually an average over two past years. Your distributor can tell you.",
    )
    new_tariff = forms.ChoiceField(
        label="Has the connection changed?",
        required=False,
        choices=[("", "No"), *((key, f"Now: {words}") for key, words in TARIFFS_IN_PLAIN_WORDS)],
        help_text="If so, today’s figure is the one for the new connection.",
    )
    non_final_demand = TickField(
        label="The site only stores or generates electricity, or only provides reactive power "
        "services to the grid",
        required=False,
    )

    def __init__(self, *args: Any, today: date, **options: Any) -> None:
        super().__init__(*args, **options)
        self._today = today
        self.match: MpanFacts | None = None

    def clean_mpan(self) -> Mpan | None:
        with as_field_error():
            return parse_mpan(typed) if (typed := self.cleaned_data["mpan"]) else None

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if mpan := data.get("mpan"):
            self._fill_gaps_from(mpan)
        for name, request in (
            ("tariff", "Choose how the site is billed."),
            ("gsp_group", "Choose the site’s area."),
        ):
            if not data.get(name) and name not in self.errors:
                unknown = " We could not tell from the supply number." if mpan else ""
                self.add_error(name, request + unknown)
        return data

    def enquiry(self) -> Enquiry:
        data = self.cleaned_data
        return Enquiry(
            tariff=Tariff(data["tariff"]),
            new_tariff=Tariff(data["new_tariff"] or data["tariff"]),
            gsp_group=GspGroup(data["gsp_group"]),
            billed_band=Band(data["band"]) if data["band"] else None,
            allocated_on=data["allocated_on"],
            now=data["now"],
            non_final_demand=data["non_final_demand"],
        )

    def _fill_gaps_from(self, mpan: Mpan) -> None:
        data = self.cleaned_data
        facts = look_up_mpan(mpan, today=self._today)
        for name in ("gsp_group", "tariff", "band"):
            data[name] = data.get(name) or getattr(facts, name)
        if facts.tariff and facts.band:
            self.match = facts
