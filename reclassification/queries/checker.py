"""The public band checker. It works from typed figures and never reads the site register."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from urllib.parse import urlencode

from banding.queries.boundaries import known_boundaries
from rebates.published import published_charges
from reclassification.chart import BandChart, band_chart
from schedule32.bands import Boundaries, PriceControlPeriod, band_of, quantity
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.exceptional import material_limits
from schedule32.routes import Advice, Way, advise
from schedule32.terms import Band, GspGroup, Tariff
from schedule32.yearly import YearlySaving, yearly_saving


@dataclass(frozen=True, kw_only=True)
class Enquiry:
    tariff: Tariff
    new_tariff: Tariff
    gsp_group: GspGroup
    billed_band: Band | None
    allocated_on: Decimal | None
    now: Decimal
    non_final_demand: bool


@dataclass(frozen=True)
class PeriodRow:
    period: PriceControlPeriod
    band: Band
    range: str
    is_current: bool


@dataclass(frozen=True, kw_only=True)
class Answer:
    enquiry: Enquiry
    figure: str
    advice: Advice
    periods: list[PeriodRow]
    next_period: PriceControlPeriod
    distances: list[str]
    passing_figures: str
    chart: BandChart
    saving: YearlySaving | None

    @property
    def application_query(self) -> str:
        """Fills in an application with what the visitor has typed."""
        enquiry = self.enquiry
        answers = {
            "ground": self.advice.ground,
            "tariff": enquiry.tariff,
            "new_tariff": enquiry.new_tariff,
            "billed_band": self.advice.band,
            "allocated_on": enquiry.allocated_on,
            "new_figure": enquiry.now,
        }
        return urlencode({name: value for name, value in answers.items() if value is not None})


def answer(enquiry: Enquiry, *, today: date) -> Answer:
    known, period = known_boundaries(), PriceControlPeriod.containing(today)
    if period not in known:
        raise InputError(f"Reband has no boundaries yet for the period from April {period.year}.")
    group, new_group = enquiry.tariff.group, enquiry.new_tariff.group
    boundaries = known[period][new_group]
    advice = advise(
        boundaries=known[period][group],
        new_boundaries=boundaries,
        billed_band=enquiry.billed_band,
        allocated_on=enquiry.allocated_on,
        now=enquiry.now,
        non_final_demand=enquiry.non_final_demand,
    )
    baseline = enquiry.allocated_on if group is new_group else None
    return Answer(
        enquiry=enquiry,
        figure=quantity(enquiry.now, new_group.unit),
        advice=advice,
        periods=[
            _row(each, groups[new_group], enquiry.now, is_current=each == period)
            for each, groups in known.items()
        ],
        next_period=period.following,
        distances=_distances(enquiry.now, boundaries),
        passing_figures="" if baseline is None else _passing_figures(baseline, group.unit),
        chart=band_chart(boundaries, now=enquiry.now, before=baseline),
        saving=_saving(enquiry, advice, today),
    )


def _row(
    period: PriceControlPeriod, boundaries: Boundaries, figure: Decimal, *, is_current: bool
) -> PeriodRow:
    band = band_of(figure, boundaries).band
    return PeriodRow(period, band, boundaries.describe(band), is_current)


def _distances(figure: Decimal, boundaries: Boundaries) -> list[str]:
    placed, unit = band_of(figure, boundaries), boundaries.group.unit
    distances = []
    if placed.to_band_below is not None:
        distances.append(
            f"It would be in the band below after a fall of {quantity(placed.to_band_below, unit)}."
        )
    if placed.to_band_above == 0:
        distances.append("It is on the boundary: any rise would put it in the band above.")
    elif placed.to_band_above is not None:
        distances.append(
            f"It can rise by {quantity(placed.to_band_above, unit)} and stay in this band."
        )
    return distances


def _passing_figures(allocated_on: Decimal, unit: str) -> str:
    below, above = material_limits(allocated_on)
    if not below:
        return "any figure above zero"
    return f"any figure below {quantity(below, unit)} or above {quantity(above, unit)}"


def _saving(enquiry: Enquiry, advice: Advice, today: date) -> YearlySaving | None:
    if advice.band is None or advice.way is Way.STAY:
        return None
    return yearly_saving(
        published_charges(enquiry.gsp_group),
        ChargingYear.containing(today),
        before=(enquiry.tariff, advice.band),
        after=(enquiry.new_tariff, advice.new_band),
    )
