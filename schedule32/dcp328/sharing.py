"""The second step of 28.5: an EHV boundary's charges, shared among the embedded customers."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from schedule32.dcp328.tariffs import figure
from schedule32.errors import InputError
from schedule32.terms import Direction
from schedule32.working import Reading, Working

SHARES_ADD_UP = Reading(
    "DCP328 28.5",
    "The boundary's fixed charge includes its residual and sole-use asset charges (28.2). Shares "
    "are in hundredths of a penny a day, or finer if the charge is. What rounding down leaves "
    "over goes to the largest remainders, and then the lowest MPANs, so that the shares add up "
    "to the boundary's charge exactly.",
)


@dataclass(frozen=True)
class BoundaryCharge:
    """What the EDCM gives for one direction at the boundary (28.2)."""

    direction: Direction
    fixed_p_day: Decimal
    capacity_p_kva_day: Decimal
    agreed_kva: Decimal
    residual_p_day: Decimal = Decimal(0)
    sole_use_p_day: Decimal = Decimal(0)

    @property
    def whole_fixed_p_day(self) -> Decimal:
        return self.fixed_p_day + self.residual_p_day + self.sole_use_p_day

    @property
    def capacity_p_day(self) -> Decimal:
        return self.capacity_p_kva_day * self.agreed_kva


@dataclass(frozen=True)
class Share:
    mpan: str
    installed_kva: Decimal
    fixed_p_day: Decimal
    capacity_p_day: Decimal


@dataclass(frozen=True)
class Sharing:
    charge: BoundaryCharge
    installed_kva: Decimal
    capacity_p_kva_day: Decimal
    shares: tuple[Share, ...]
    working: Working


def share_boundary_charge(
    charge: BoundaryCharge, installed_kva: Mapping[str, Decimal | None]
) -> Sharing:
    """Share a charge among the embedded MPANs of its direction, by `installed_kva` (28.5)."""
    capacities = {}
    for mpan, kva in sorted(installed_kva.items()):
        if kva is None or kva < 0:
            raise InputError(
                f"MPAN {mpan} has no installed capacity, which its share needs (28.5)."
            )
        capacities[mpan] = kva
    total = sum(capacities.values(), Decimal(0))
    if not total:
        raise InputError(
            f"The system has no installed {charge.direction} capacity, so the boundary's "
            f"{charge.direction} charges cannot be shared (28.5)."
        )
    weights = _whole_numbers(list(capacities.values()))[0]
    fixed = _apportion(charge.whole_fixed_p_day, weights)
    capacity = _apportion(charge.capacity_p_day, weights)
    rate = charge.capacity_p_day / total
    steps = (
        f"The boundary's {charge.direction} fixed charge is {figure(charge.fixed_p_day)}p, with "
        f"{figure(charge.residual_p_day)}p of residual and {figure(charge.sole_use_p_day)}p for "
        f"sole-use assets: {figure(charge.whole_fixed_p_day)}p a day (28.2).",
        f"Each customer pays that × its installed capacity ÷ the {figure(total)} kVA installed "
        "in all.",
        f"The capacity charge is {figure(charge.capacity_p_kva_day)}p × "
        f"{figure(charge.agreed_kva)} kVA agreed ÷ {figure(total)} kVA installed = "
        f"{figure(rate, 6)}p a day for each kVA installed.",
    )
    shares = tuple(map(Share, capacities, capacities.values(), fixed, capacity))
    return Sharing(charge, total, rate, shares, Working("DCP328 28.5", steps, (SHARES_ADD_UP,)))


def _whole_numbers(values: list[Decimal]) -> tuple[list[int], int]:
    """Scale the values to their finest decimal place, and say how many places that is."""
    places = max(2, *(-int(value.normalize().as_tuple().exponent) for value in values))
    return [int(value.scaleb(places)) for value in values], places


def _apportion(amount: Decimal, weights: list[int]) -> list[Decimal]:
    (units,), places = _whole_numbers([amount])
    total = sum(weights)
    parts = [divmod(units * weight, total) for weight in weights]
    left_over = units - sum(whole for whole, _ in parts)
    rounded_up = set(sorted(range(len(parts)), key=lambda index: -parts[index][1])[:left_over])
    return [
        Decimal(whole + (index in rounded_up)).scaleb(-places)
        for index, (whole, _) in enumerate(parts)
    ]
