"""Asking which band, and from when."""

import json
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any, ClassVar

from casework.forms import ActionForm, DayField, TermField
from disputes.models.dispute import Terms
from schedule32.backdating import Correction
from schedule32.bands import NUMBERED_BANDS, PriceControlPeriod, periods_between
from schedule32.disputes import corrections
from schedule32.errors import InputError
from schedule32.spans import Span
from schedule32.terms import Band, Tariff

_BANDS = [(band.value, band.label) for band in NUMBERED_BANDS]


class TermsForm(ActionForm):
    """On an existing dispute, a blank answer keeps what the Customer has asked for."""

    wrong_since = DayField(label="When was it first charged wrongly?", required=False)
    band_sought = TermField(
        Band,
        label="Which band should it be in?",
        required=False,
        help_text='A program can send an object instead, such as {"2022": 2, "2026": 3}.',
    )
    earlier_band_sought = TermField(
        Band,
        choices=_BANDS,
        label="Was the right band different before the boundaries last changed?",
        required=False,
    )

    needed_when: ClassVar[Mapping[str, Callable[[Any], bool]]] = {
        "earlier_band_sought": lambda form: form.spans_periods
    }

    def prepare(self) -> None:
        super().prepare()
        self.period = PriceControlPeriod.containing(self.step.today)
        self._read_bands_by_period()
        band: Any = self.fields["band_sought"]
        band.help_text, band.widget.choices = "", _BANDS
        earlier: Any = self.fields["earlier_band_sought"]
        earlier.help_text = f"They changed on 1 April {self.period.year}."
        earlier.widget.choices = [("", "No, it was the same"), *_BANDS]
        if held := self.held:
            self.initial.update({"wrong_since": held.wrong_since, "band_sought": held.band_sought})
            self.initial["earlier_band_sought"] = next(iter(held.bands_by_period.values()), "")

    @property
    def held(self) -> Terms | None:
        return None if self.step.action.opens else self.step.case

    @property
    def seeks_no_residual(self) -> bool:
        return self.held is not None and self.held.band_sought == Band.NONE

    @property
    def spans_periods(self) -> bool:
        since = self.answer("wrong_since") or (self.held and self.held.wrong_since)
        return not self.seeks_no_residual and (not since or since < self.period.start_date)

    def clean(self) -> dict[str, Any]:
        super().clean()
        data, held = self.cleaned_data, self.held
        if self._fault_in_periods:
            self.errors.pop("band_sought", None)
            self.add_error("band_sought", self._fault_in_periods)
        if self.errors.keys() & {"wrong_since", "band_sought", "earlier_band_sought", "ground"}:
            return data
        keeps_bands = held and not (data["band_sought"] or data["earlier_band_sought"])
        since: Any = data["wrong_since"] or (held and held.wrong_since)
        data["wrong_since"] = since
        band = data["band_sought"] = data["band_sought"] or (held and Band(held.band_sought))
        if self.seeks_no_residual and band in (None, Band.NONE):
            data["band_sought"] = Band.NONE
        elif band is Band.NONE or (self.seeks_no_residual and self.step.action.opens):
            self.add_error(
                "band_sought", "No Residual goes with the ground not-final-demand, only."
            )
            return data
        periods = [str(each.year) for each in periods_between(since, self.step.today)]
        by_period = dict.fromkeys(periods[:-1], data["earlier_band_sought"]) | self._by_period
        data["bands_by_period"] = (
            held.bands_by_period
            if held and keeps_bands
            else {
                y: b
                for y, b in by_period.items()
                if y in periods and b and b != data["band_sought"]
            }
        )
        return data

    @property
    def terms(self) -> dict[str, Any]:
        return {n: self.cleaned_data[n] for n in ("wrong_since", "band_sought", "bands_by_period")}

    def sought(self, tariff: Tariff | None = None) -> tuple[Correction, ...]:
        data = self.cleaned_data
        return corrections(
            since=data["wrong_since"],
            today=self.step.today,
            band=data["band_sought"],
            by_period={
                PriceControlPeriod(int(y)): Band(b) for y, b in data["bands_by_period"].items()
            },
            tariff=tariff,
        )

    def refuse_if_already(self, history: Sequence[Span], tariff: Tariff | None = None) -> None:
        """Refuse terms that change neither band nor tariff on any day that `history` covers."""
        if "bands_by_period" not in self.cleaned_data:
            return
        sought = self.sought(tariff)
        ends = [*(each.start_date for each in sought[1:]), date.max]
        pairs = [
            (span, each)
            for each, end in zip(sought, ends, strict=True)
            for span in history
            if span.to_date >= each.start_date and span.from_date < min(end, self.period.end_date)
        ]
        if pairs and all(s.band is c.band and c.tariff in (None, s.tariff) for s, c in pairs):
            name = "ground" if self.seeks_no_residual and "ground" in self.fields else "band_sought"
            self.add_error(name, f"The site is already in {sought[-1].band.label} for those dates.")

    def _read_bands_by_period(self) -> None:
        self._by_period: dict[str, Band] = {}
        self._fault_in_periods = ""
        if not (text := self.data.get("band_sought", "")).lstrip().startswith("{"):
            return
        try:
            self._by_period = {
                str(PriceControlPeriod(int(year)).year): Band.parse(band)
                for year, band in json.loads(text).items()
            }
            if Band.NONE in self._by_period.values():
                raise InputError("A period's band is 1, 2, 3 or 4.")
            self.data["band_sought"] = self._by_period[str(self.period.year)]  # type: ignore[index]
        except InputError as error:
            self._fault_in_periods = str(error)
        except (ValueError, KeyError, RecursionError):
            self._fault_in_periods = (
                "Give a band for each period by the year in which it starts, and include "
                f"{self.period.year}."
            )
