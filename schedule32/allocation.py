"""The figure on which a site is banded: the snapshot of 2.1 and 3.1, and the averages of 4."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction

from schedule32.bands import Boundaries, Figure, band_of, quantity
from schedule32.errors import InputError
from schedule32.terms import Band, Direction, Group, Term
from schedule32.working import Reading, Working, count_of, in_a_sentence

WINDOW_MONTHS = 24
LEAST_METERED_MONTHS = 12

SINGLE_SITE = Reading(
    "4.3",
    "A Single Site counts once, however many MPANs it has. Its capacity is the site's, so its "
    "MPANs must agree. Its consumption is the sum of each import MPAN's, and its paragraph is "
    "that of the MPAN with the weakest data. An export MPAN adds nothing, and takes the site's "
    "band.",
)
ANNUAL_CONSUMPTION = Reading(
    "4.2(a)", "Annual consumption from 12 to 24 months of data is the total × 12 ÷ the months."
)
CURRENT_CAPACITY = Reading(
    "4.1(b)(i)",
    "With no monthly history, a site's current Maximum Import Capacity is all the data that there "
    "is to average. An estimate is used only where no capacity is known.",
)
OTHER_INFORMATION = Reading(
    "4.1(b)(ii)",
    "Here and in 4.2, other available information is the distributor's estimate. Where it has "
    "made none, it is the site's latest annual consumption, or the figure on which the site was "
    "last banded.",
)
UNSTATED_SETTLEMENT = Reading(
    "4.2",
    "An MPAN whose settlement is not stated is half hourly settled if it has metered "
    "consumption and no Estimated Annual Consumption. Otherwise it is non-half hourly settled.",
)
NO_SNAPSHOT = Reading(
    "3.1",
    "A site with only an estimate or a default figure, such as a new connection, is allocated "
    "to a band but does not count toward the boundaries.",
)


class Settlement(Term):
    HALF_HOURLY = "hh", "Half hourly"
    NON_HALF_HOURLY = "nhh", "Non-half hourly"


class Basis(Term):
    """The branches of 4.1 and 4.2, from the strongest data to the weakest."""

    FULL_CAPACITY = "4.1(a)", "Average capacity over 24 months"
    PART_CAPACITY = "4.1(b)(i)", "Average capacity over the months available"
    ESTIMATED_CAPACITY = "4.1(b)(ii)", "Best estimate of demand"
    FULL_METERED = "4.2(a)(i)", "Average annual consumption over 24 months"
    PART_METERED = "4.2(a)(ii)", "Average annual consumption over the months available"
    EAC = "4.2(b)(i)", "Most recent Estimated Annual Consumption"
    DEFAULT_EAC = "4.2(b)(ii)", "Default Estimated Annual Consumption"
    ESTIMATED_METERED = "4.2(a)(iii)", "Best estimate of annual consumption"
    ESTIMATED_EAC = "4.2(b)(iii)", "Best estimate of annual consumption"


# The fields of `Meter` to try, in order, where history does not settle the figure.
# The bulk path writes its SQL from these tables.
CAPACITY_FALLBACKS = {"mic_kva": Basis.PART_CAPACITY, "estimate": Basis.ESTIMATED_CAPACITY}
CONSUMPTION_FALLBACKS = {
    Settlement.HALF_HOURLY: {
        "estimate": Basis.ESTIMATED_METERED,
        "annual_kwh": Basis.ESTIMATED_METERED,
        "eac_kwh": Basis.ESTIMATED_METERED,
    },
    Settlement.NON_HALF_HOURLY: {
        "eac_kwh": Basis.EAC,
        "default_eac_kwh": Basis.DEFAULT_EAC,
        "estimate": Basis.ESTIMATED_EAC,
        "annual_kwh": Basis.ESTIMATED_EAC,
    },
}
SNAPSHOT_FIELDS = {
    Settlement.HALF_HOURLY: ("annual_kwh", "eac_kwh"),
    Settlement.NON_HALF_HOURLY: ("eac_kwh",),
}
_SOURCES = {
    Basis.FULL_METERED: "metered consumption over {span}",
    Basis.PART_METERED: "metered consumption over {span}",
    Basis.EAC: "an MPAN's most recent Estimated Annual Consumption",
    Basis.DEFAULT_EAC: "a Default Estimated Annual Consumption",
}


class NoUsableFigureError(InputError):
    """No branch of paragraph 4 has the data that it needs."""


@dataclass(frozen=True)
class Meter:
    """What is known of one MPAN or MSID.

    `history` maps the first day of a month to its kVA, or its kWh in a group with no capacity.
    """

    settlement: Settlement | None = None
    history: Mapping[date, Figure] = field(default_factory=dict)
    mic_kva: Figure | None = None
    annual_kwh: Figure | None = None
    eac_kwh: Figure | None = None
    default_eac_kwh: Figure | None = None
    estimate: Figure | None = None
    direction: Direction | None = None


@dataclass(frozen=True)
class Allocation:
    """`months` is how many months of history were averaged: 0 on the other branches."""

    group: Group
    figure: Fraction
    basis: Basis
    months: int
    band: Band
    working: Working


@dataclass(frozen=True)
class _Finding:
    figure: Fraction
    basis: Basis
    months: int = 0


def window(as_of: date) -> list[date]:
    """The first days of the 24 months that end with the month of `as_of`."""
    last = as_of.year * 12 + as_of.month - 1
    return [date(n // 12, n % 12 + 1, 1) for n in range(last - WINDOW_MONTHS + 1, last + 1)]


def allocate(meters: Sequence[Meter], *, boundaries: Boundaries, as_of: date) -> Allocation:
    """Allocate one Final Demand Site, given each of its MPANs (4.1 to 4.3)."""
    readings = [SINGLE_SITE] if len(meters) > 1 else []
    if not (meters := _importing(meters)):
        raise NoUsableFigureError("A site needs at least one import MPAN.")
    months = window(as_of)
    if boundaries.group.uses_capacity:
        found = _capacity(meters, months)
    else:
        parts = [_consumption(meter, months) for meter in meters]
        weakest = max((part.basis for part in parts), key=list(Basis).index)
        total = sum((part.figure for part in parts), Fraction())
        found = _Finding(total, weakest, min(part.months for part in parts))
        readings += [UNSTATED_SETTLEMENT] if any(not m.settlement for m in meters) else []
    working = explain(
        found.figure,
        basis=found.basis,
        months=found.months,
        boundaries=boundaries,
        meters=len(meters),
    )
    return Allocation(
        group=boundaries.group,
        figure=found.figure,
        basis=found.basis,
        months=found.months,
        band=band_of(found.figure, boundaries).band,
        working=replace(working, readings=tuple(dict.fromkeys((*readings, *working.readings)))),
    )


def explain(
    figure: Figure, *, basis: Basis, months: int, boundaries: Boundaries, meters: int = 1
) -> Working:
    """Why a site is in its band, from what an allocation records. `meters` are its import MPANs."""
    amount = quantity(figure, boundaries.group.unit)
    span = count_of(months, "month")
    readings: tuple[Reading, ...] = ()
    match basis:
        case Basis.PART_CAPACITY if not months:
            step = f"With no monthly history, the Maximum Import Capacity of {amount} was used."
            readings = (CURRENT_CAPACITY,)
        case Basis.FULL_CAPACITY | Basis.PART_CAPACITY:
            step = f"The site's Maximum Import Capacity averaged {amount} over {span}."
        case Basis.FULL_METERED | Basis.PART_METERED:
            step = f"The site's metered consumption averaged {amount} a year over {span}."
            readings = (ANNUAL_CONSUMPTION,)
        case Basis.EAC:
            step = f"The site's most recent Estimated Annual Consumption was {amount}."
        case Basis.DEFAULT_EAC:
            step = f"With no Estimated Annual Consumption, the default of {amount} was used."
        case _:
            step = f"The site had too little data of its own, so an estimate of {amount} was used."
            readings = (OTHER_INFORMATION,)
    if meters > 1:
        readings = (SINGLE_SITE, *readings)
        if not boundaries.group.uses_capacity:
            weakest = _SOURCES.get(basis, "an estimate").format(span=span)
            step = (
                f"The consumption of the site's {meters:,} import MPANs adds up to {amount} a "
                f"year. The weakest data in that sum is {weakest}."
            )
    placed = band_of(figure, boundaries).working
    return Working(basis.value, (step, *placed.steps), (*readings, *placed.readings))


def snapshot_figure(meters: Sequence[Meter], *, group: Group) -> Fraction | None:
    """What a site contributes to the boundaries (2.1, 3.1), or None if it has no such figure."""
    if not (meters := _importing(meters)):
        return None
    if group.uses_capacity:
        return _agreed(meter.mic_kva for meter in meters)
    total = Fraction()
    for meter in meters:
        figures = (getattr(meter, name) for name in SNAPSHOT_FIELDS[_settlement(meter)])
        figure = next((figure for figure in figures if figure is not None), None)
        if figure is None:
            return None
        total += _exact(figure)
    return total


def _importing(meters: Sequence[Meter]) -> list[Meter]:
    """Bands rest on import capacity and import consumption (3.1, 4.1, 4.2)."""
    return [meter for meter in meters if meter.direction != Direction.EXPORT]


def _capacity(meters: Sequence[Meter], months: list[date]) -> _Finding:
    monthly = (_agreed(meter.history.get(month) for meter in meters) for month in months)
    known = [capacity for capacity in monthly if capacity is not None]
    if known:
        basis = Basis.FULL_CAPACITY if len(known) == WINDOW_MONTHS else Basis.PART_CAPACITY
        return _Finding(sum(known, Fraction()) / len(known), basis, len(known))
    for name, basis in CAPACITY_FALLBACKS.items():
        if (figure := _agreed(getattr(meter, name) for meter in meters)) is not None:
            return _Finding(figure, basis)
    raise NoUsableFigureError("The site has no Maximum Import Capacity and no estimate (4.1).")


def _consumption(meter: Meter, months: list[date]) -> _Finding:
    known = [_exact(meter.history[month]) for month in months if month in meter.history]
    settlement = _settlement(meter, metered=bool(known))
    if settlement is Settlement.HALF_HOURLY and len(known) >= LEAST_METERED_MONTHS:
        basis = Basis.FULL_METERED if len(known) == WINDOW_MONTHS else Basis.PART_METERED
        return _Finding(sum(known, Fraction()) * 12 / len(known), basis, len(known))
    for name, basis in CONSUMPTION_FALLBACKS[settlement].items():
        if (figure := getattr(meter, name)) is not None:
            return _Finding(_exact(figure), basis)
    raise NoUsableFigureError("The site has no usable consumption and no estimate (4.2).")


def _settlement(meter: Meter, *, metered: bool = False) -> Settlement:
    if meter.settlement:
        return Settlement(meter.settlement)
    if meter.eac_kwh is None and (metered or meter.annual_kwh is not None):
        return Settlement.HALF_HOURLY
    return Settlement.NON_HALF_HOURLY


def _agreed(capacities: Iterable[Figure | None]) -> Fraction | None:
    """The one capacity that a site's MPANs give, if any gives one."""
    distinct = sorted({_exact(capacity) for capacity in capacities if capacity is not None})
    if len(distinct) > 1:
        given = in_a_sentence([quantity(capacity, "kVA") for capacity in distinct])
        raise InputError(f"A Single Site has one capacity, but its MPANs give {given}.")
    return distinct[0] if distinct else None


def _exact(figure: Figure) -> Fraction:
    if figure < 0:
        raise InputError(f"A capacity or consumption cannot be negative, and one is {figure}.")
    return Fraction(figure)
