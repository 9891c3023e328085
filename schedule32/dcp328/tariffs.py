"""Tariffs for customers on a Licence Exempt System (71, 88A to 88D, 95A, 28.6 to 28.6B)."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, replace
from decimal import Decimal

from schedule32.dcp328.terms import Connection, Level
from schedule32.errors import InputError
from schedule32.working import Reading, Working, in_a_sentence

ONLY_NAMED_LEVELS = Reading(
    "DCP328 88B, 28.6",
    "Exactly the levels that the draft names are left out. It never names the HV customer or "
    "132kV/HV levels, so their costs stay in at every level of connection.",
)
RESIDUAL_RATIO = Reading(
    "DCP328 95A",
    "The draft's formula is lost, so its words are followed. The ratio is worked out once for "
    "each tariff, on the volume forecast's average customer, and scales every part of the "
    "residual. It applies to the tariffs of 28.6 too.",
)
AGREED_CAPACITY_ONLY = Reading(
    "DCP328 88C, 28.6A",
    "The average kVA is the forecast's agreed import capacity for each customer. Exceeded "
    "capacity is no part of it.",
)

_ZERO = Decimal(0)
_BELOW_HV = (Level.LV_CUSTOMER, Level.LV_NETWORK, Level.LV_SUBSTATION)
_BELOW_PRIMARY = (*_BELOW_HV, Level.HV_NETWORK)
_BELOW_EHV = (*_BELOW_PRIMARY, Level.SUBSTATION_EHV_HV)
_BELOW_132KV = (*_BELOW_EHV, Level.EHV_NETWORK, Level.SUBSTATION_132KV_EHV)
_LEFT_OUT = {
    Connection.LV_NETWORK: (Level.LV_CUSTOMER,),
    Connection.LV_SUBSTATION: (Level.LV_CUSTOMER, Level.LV_NETWORK),
    Connection.HV_NETWORK: _BELOW_HV,
    Connection.SUBSTATION_EHV_HV: _BELOW_PRIMARY,
    Connection.SUBSTATION_132KV_HV: _BELOW_PRIMARY,
    Connection.EHV_NETWORK: _BELOW_EHV,
    Connection.SUBSTATION_132KV_EHV: (*_BELOW_EHV, Level.EHV_NETWORK),
    Connection.NETWORK_132KV: _BELOW_132KV,
    Connection.GSP: (*_BELOW_132KV, Level.NETWORK_132KV),
}


@dataclass(frozen=True)
class Usage:
    """What one customer used over some days."""

    red_kwh: Decimal
    amber_kwh: Decimal
    green_kwh: Decimal
    days: int
    kva: Decimal = _ZERO
    kvarh: Decimal = _ZERO


@dataclass(frozen=True)
class Rates:
    """A tariff, or one level's contribution to it. A generation credit is negative (71)."""

    red_p_kwh: Decimal = _ZERO
    amber_p_kwh: Decimal = _ZERO
    green_p_kwh: Decimal = _ZERO
    fixed_p_day: Decimal = _ZERO
    capacity_p_kva_day: Decimal = _ZERO
    reactive_p_kvarh: Decimal = _ZERO

    def times(self, factor: Decimal) -> "Rates":
        return Rates(*(rate * factor for rate in astuple(self)))

    def pence_for(self, usage: Usage) -> Decimal:
        return (
            self.red_p_kwh * usage.red_kwh
            + self.amber_p_kwh * usage.amber_kwh
            + self.green_p_kwh * usage.green_kwh
            + (self.fixed_p_day + self.capacity_p_kva_day * usage.kva) * usage.days
            + self.reactive_p_kvarh * usage.kvarh
        )


@dataclass(frozen=True)
class Forecast:
    """A year's volumes for all of a tariff's customers. None is a figure that was not given."""

    red_mwh: Decimal | None
    amber_mwh: Decimal | None
    green_mwh: Decimal | None
    mpans: Decimal | None
    import_kva: Decimal | None = None
    reactive_mvarh: Decimal | None = None


@dataclass(frozen=True)
class CustomerGroup:
    """One of the distributor's tariffs: each level's contribution, and the volume forecast."""

    name: str
    contributions: Mapping[Level, Rates]
    forecast: Forecast

    def __post_init__(self) -> None:
        forecast, levels = self.forecast, self.contributions.values()
        if not forecast.mpans:
            raise InputError(
                f"The volume forecast has no customers for '{self.name}', so it has no average "
                "customer to price."
            )
        needed = {
            "red_mwh": True,
            "amber_mwh": True,
            "green_mwh": True,
            "import_kva": any(rates.capacity_p_kva_day for rates in levels),
            "reactive_mvarh": any(rates.reactive_p_kvarh for rates in levels),
        }
        if blank := [name for name in needed if needed[name] and getattr(forecast, name) is None]:
            raise InputError(
                f"The volume forecast has no volumes for '{self.name}' under "
                f"{in_a_sentence(blank)}, which its charges need."
            )

    @property
    def site_specific(self) -> bool:
        """The CDCM says so in a tariff's name, and only such tariffs charge for kVA or kVArh."""
        return "sitespecific" in tariff_key(self.name) or any(
            rates.capacity_p_kva_day or rates.reactive_p_kvarh
            for rates in self.contributions.values()
        )

    def average_customer(self, days: int) -> Usage:
        """88E(a), and the equivalent customer of 88C and 88D."""
        forecast = self.forecast

        def each(total: Decimal | None, scale: int = 1000) -> Decimal:
            return (total or _ZERO) * scale / (forecast.mpans or _ZERO)

        return Usage(
            red_kwh=each(forecast.red_mwh),
            amber_kwh=each(forecast.amber_mwh),
            green_kwh=each(forecast.green_mwh),
            days=days,
            kva=each(forecast.import_kva, scale=1),
            kvarh=each(forecast.reactive_mvarh),
        )


@dataclass(frozen=True)
class PrivateTariff:
    """A customer group's tariff at one level of connection, beside its all-the-way tariff."""

    group: CustomerGroup
    connection: Connection
    average: Usage
    all_the_way: Rates
    residual_ratio: Decimal
    rates: Rates
    working: Working


def tariff_key(name: str) -> str:
    """A tariff's name without its case, spaces or hyphens, which differ from file to file."""
    return re.sub(r"[\W_]", "", name.casefold())


def levels_left_out(connection: Connection) -> tuple[Level, ...]:
    """88B, or 28.6 for an EHV connection."""
    return _LEFT_OUT[connection]


def sum_over_levels(contributions: Mapping[Level, Rates], without: Iterable[Level] = ()) -> Rates:
    """88A: the tariff before revenue matching, so never with the residual."""
    skipped = {Level.RESIDUAL, *without}
    return _total(rates for level, rates in contributions.items() if level not in skipped)


def fold_into_fixed_charge(rates: Rates, average: Usage) -> Rates:
    """88C and 88D, or 28.6A and 28.6B. `average` is the equivalent customer's whole year."""
    fixed = (
        rates.fixed_p_day
        + rates.capacity_p_kva_day * average.kva
        + rates.reactive_p_kvarh * average.kvarh / average.days
    )
    return replace(rates, fixed_p_day=fixed, capacity_p_kva_day=_ZERO, reactive_p_kvarh=_ZERO)


def private_tariff(group: CustomerGroup, connection: Connection, *, days: int) -> PrivateTariff:
    """The tariff with its scaled residual, for a charging year of `days` days."""
    average = group.average_customer(days)
    left_out = levels_left_out(connection)
    whole = sum_over_levels(group.contributions)
    kept = sum_over_levels(group.contributions, without=left_out)
    residual = group.contributions.get(Level.RESIDUAL, Rates())
    ratio = _residual_ratio(group, kept.pence_for(average), whole.pence_for(average), residual)
    rates = fold_into_fixed_charge(_total([kept, residual.times(ratio)]), average)

    paragraph = "28.6" if connection.is_ehv else "88B"
    names = in_a_sentence([level.label for level in left_out])
    steps = [f"Summed over every level, before the residual, the tariff is {_words(whole)} (88A)."]
    if min(whole.red_p_kwh, whole.amber_p_kwh, whole.green_p_kwh) < 0:
        steps.append("A negative unit rate is a credit for generation (71).")
    steps.append(f"Without {names} costs, it is {_words(kept)} ({paragraph}).")
    steps += _folding_steps(kept, average, connection)
    readings = [ONLY_NAMED_LEVELS]
    if kept.capacity_p_kva_day:
        readings.append(AGREED_CAPACITY_ONLY)
    if residual != Rates():
        readings.append(RESIDUAL_RATIO)
        steps.append(
            f"The residual of {_words(residual)} is scaled by {pence(kept.pence_for(average))} ÷ "
            f"{pence(whole.pence_for(average))} = {figure(ratio, 6)}, the ratio of the average "
            "customer's yearly charges on those two tariffs (95A)."
        )
    steps.append(f"So the tariff on the private network is {_words(rates)}.")
    working = Working(f"DCP328 {paragraph}", tuple(steps), tuple(readings))
    return PrivateTariff(
        group, connection, average, _total([whole, residual]), ratio, rates, working
    )


def figure(value: Decimal, places: int = 3) -> str:
    """For a reader's eye only: no rounded figure is carried forward."""
    text = f"{abs(value):,.{places}f}".rstrip("0").rstrip(".")
    return f"−{text}" if value < 0 and text != "0" else text


def pence(value: Decimal) -> str:
    return f"{figure(value, 2)}p"


def _total(parts: Iterable[Rates]) -> Rates:
    return Rates(*(sum(column, _ZERO) for column in zip(*map(astuple, parts), strict=True)))


def _residual_ratio(
    group: CustomerGroup, kept: Decimal, whole: Decimal, residual: Rates
) -> Decimal:
    if whole:
        return kept / whole
    if not kept or residual == Rates():
        return Decimal(1)
    raise InputError(
        f"The charges and credits of '{group.name}' cancel out before the residual, so there is "
        "no ratio by which to scale its residual (95A)."
    )


def _folding_steps(rates: Rates, average: Usage, connection: Connection) -> list[str]:
    capacity, reactive = ("28.6A", "28.6B") if connection.is_ehv else ("88C", "88D")
    steps = []
    if rate := rates.capacity_p_kva_day:
        steps.append(
            f"The capacity charge joins the fixed charge: {figure(rate)}p × an average "
            f"{figure(average.kva)} kVA = {figure(rate * average.kva)}p a day ({capacity})."
        )
    if rate := rates.reactive_p_kvarh:
        steps.append(
            f"The reactive power charge joins the fixed charge: {figure(rate)}p × an average "
            f"{figure(average.kvarh)} kVArh ÷ {average.days} days = "
            f"{figure(rate * average.kvarh / average.days)}p a day ({reactive})."
        )
    return steps


def _words(rates: Rates) -> str:
    units = ("a red kWh", "an amber kWh", "a green kWh", "a day", "a kVA a day", "a kVArh")
    parts = [
        f"{figure(rate)}p {unit}" for rate, unit in zip(astuple(rates), units, strict=True) if rate
    ]
    return in_a_sentence(parts) or "nothing"
