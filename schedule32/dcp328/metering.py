"""Who is charged, and on which units (29.5A, 146A, 146B, 28.3, 28.4 and the first step of 28.5)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from schedule32.dcp328.terms import Arrangement, BoundaryData, ChargedUnits, Connection
from schedule32.errors import InputError
from schedule32.terms import Direction
from schedule32.working import Reading, Working, long_date
from schedule32.working_days import LONDON

CHARGED_UNITS = Reading(
    "DCP328 146A, 146B, 28.3, 28.4",
    "The draft gives two wordings, and the first is the default: the units at the boundary, "
    "where one customer's export offsets another's import in the same half hour. Under the "
    "second, every Metering Point's imports and exports are added up apart, with no offsetting.",
    setting="REBAND_DCP328_CHARGED_UNITS",
)
BOUNDARY_DATA = Reading(
    "DCP328 29.5A",
    "The draft gives two options, and the first is the default: the Supplier sends the "
    "boundary's data under the Non-Settlement MPAN. Under the second, the distributor adds the "
    "embedded MPANs' settled data back to the boundary MPAN's. Charging on all of the Metering "
    "Points needs each one's own data under either option.",
    setting="REBAND_DCP328_BOUNDARY_DATA",
)
SHARED_METERING_AT_EHV = Reading(
    "DCP328 28.4, 28.5",
    "For Shared Metering at EHV, 28.4 charges the Primary Supplier and 28.5 each customer's "
    "Supplier. 28.4 is followed, as it agrees with 146B. The shares of 28.5 are shown for "
    "information.",
)

_ZERO = Decimal(0)

# A day's kWh for each MPAN, period 1 first. None is a period that has no reading.
DayReadings = Mapping[str, Sequence[Decimal | None]]


@dataclass(frozen=True)
class Meter:
    mpan: str
    direction: Direction = Direction.IMPORT
    connected_from: date = date.min
    connected_to: date | None = None

    def is_connected(self, day: date) -> bool:
        return self.connected_from <= day <= (self.connected_to or day)


@dataclass(frozen=True)
class Metering:
    """A Licence Exempt System's meters, and how they are arranged."""

    arrangement: Arrangement
    connection: Connection
    embedded: Sequence[Meter]
    boundary: Sequence[Meter] = ()
    non_settlement: Sequence[Meter] = ()


@dataclass(frozen=True)
class Basis:
    """Who is charged, and the meters whose data gives the units."""

    payer: str
    meters: Sequence[Meter]
    netted: bool
    working: Working


@dataclass(frozen=True)
class Gap:
    mpan: str
    day: date
    periods: tuple[int, ...]

    def __str__(self) -> str:
        return f"{self.mpan} has no reading on {long_date(self.day)} for {_runs(self.periods)}."


@dataclass(frozen=True)
class Units:
    import_kwh: Decimal
    export_kwh: Decimal
    peak_import_kw: Decimal
    peak_export_kw: Decimal


@dataclass(frozen=True)
class DayFlow:
    """`half_hours` holds each period's import and export, or None where a reading is missing."""

    day: date
    half_hours: tuple[tuple[Decimal, Decimal] | None, ...]
    gaps: tuple[Gap, ...]

    @property
    def units(self) -> Units | None:
        return total_units([self])


def periods_in(day: date) -> int:
    """48, but 46 when the clocks go forward and 50 when they go back."""
    start, end = (
        datetime.combine(midnight, time(), LONDON).timestamp()
        for midnight in (day, day + timedelta(days=1))
    )
    return int(end - start) // 1800


def who_is_charged(metering: Metering, *, units: ChargedUnits, data: BoundaryData) -> Basis:
    if metering.arrangement is Arrangement.FULLY_SETTLED:
        return _fully_settled(metering)
    shared, ehv = metering.arrangement is Arrangement.SHARED_METERING, metering.connection.is_ehv
    payer = "the Primary Supplier" if shared else "the Supplier at the boundary"
    paragraph = ("28.4" if shared else "28.3") if ehv else ("146B" if shared else "146A")
    meters = [*metering.boundary, *metering.embedded]
    if units is ChargedUnits.ALL_METERING_POINTS:
        how = (
            "The units are those imported and exported at every Metering Point in the "
            "arrangement, with no export set against an import."
        )
    elif data is BoundaryData.SUMMED:
        how = (
            "The units are those that cross the boundary. The distributor finds them by adding "
            "up the boundary and embedded MPANs in each half hour, imports less exports (29.5A)."
        )
    else:
        meters = _non_settlement_meters(metering)
        how = (
            "The units are those that cross the boundary, as supplied under the Non-Settlement "
            "MPAN (29.5A)."
        )
    working = Working(
        f"DCP328 {paragraph}",
        (f"Under {metering.arrangement.label}, the distributor charges {payer}.", how),
        (CHARGED_UNITS, BOUNDARY_DATA, *([SHARED_METERING_AT_EHV] if shared and ehv else [])),
    )
    netted = units is ChargedUnits.BOUNDARY and data is BoundaryData.SUMMED
    return Basis(payer, meters, netted, working)


def flow_on(day: date, basis: Basis, readings: DayReadings) -> DayFlow:
    count = periods_in(day)
    totals = {direction: [_ZERO] * count for direction in Direction}
    gaps = []
    for meter in basis.meters:
        if not meter.is_connected(day):
            continue
        values = readings.get(meter.mpan, ())
        if len(values) > count:
            raise InputError(
                f"{long_date(day)} has {count} periods, but {meter.mpan} has {len(values)}."
            )
        running, missing = totals[meter.direction], []
        for index, value in enumerate(values):
            if value is None:
                missing.append(index + 1)
            else:
                running[index] += value
        missing += range(len(values) + 1, count + 1)
        if missing:
            gaps.append(Gap(meter.mpan, day, tuple(missing)))
    unknown = {period for gap in gaps for period in gap.periods}
    pairs = zip(totals[Direction.IMPORT], totals[Direction.EXPORT], strict=True)
    half_hours = tuple(
        None if period in unknown else _net(*pair) if basis.netted else pair
        for period, pair in enumerate(pairs, start=1)
    )
    return DayFlow(day, half_hours, tuple(gaps))


def total_units(flows: Iterable[DayFlow]) -> Units | None:
    """There is no total while any half hour is unknown."""
    imports, exports = [_ZERO], [_ZERO]
    for flow in flows:
        for half_hour in flow.half_hours:
            if half_hour is None:
                return None
            imports.append(half_hour[0])
            exports.append(half_hour[1])
    return Units(sum(imports, _ZERO), sum(exports, _ZERO), max(imports) * 2, max(exports) * 2)


def _net(imported: Decimal, exported: Decimal) -> tuple[Decimal, Decimal]:
    return max(imported - exported, _ZERO), max(exported - imported, _ZERO)


def _fully_settled(metering: Metering) -> Basis:
    payer = "each customer's own Supplier"
    first = f"A Fully Settled system has no meter at its boundary, so {payer} is charged."
    if metering.connection.is_ehv:
        paragraph = "28.5"
        how = (
            "The flow at the boundary is the embedded meters' imports less their exports in each "
            "half hour, with no losses."
        )
    else:
        paragraph = "185"
        how = (
            "Each pays the all-the-way tariff on its customer's own units, and the operator can "
            "claim a rebate."
        )
    return Basis(payer, metering.embedded, True, Working(f"DCP328 {paragraph}", (first, how)))


def _non_settlement_meters(metering: Metering) -> list[Meter]:
    supplied = {meter.direction for meter in metering.non_settlement}
    for direction in (Direction.IMPORT, *(meter.direction for meter in metering.boundary)):
        if direction not in supplied:
            raise InputError(
                f"This system has no Non-Settlement MPAN for {direction}, under which its "
                "boundary data would be supplied (29.5A). The distributor provides one."
            )
    return list(metering.non_settlement)


def _runs(periods: Sequence[int]) -> str:
    def runs() -> Iterator[str]:
        known = set(periods)
        for first in (period for period in periods if period - 1 not in known):
            last = first
            while last + 1 in known:
                last += 1
            yield str(first) if first == last else f"{first} to {last}"

    return f"period{'s' if len(periods) > 1 else ''} {', '.join(runs())}"
