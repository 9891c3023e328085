"""Band boundaries from the figures of every site in a group (2.2, 2.3), worked exactly."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from schedule32.bands import Boundaries, Figure, quantity
from schedule32.errors import InputError
from schedule32.terms import Group, Term
from schedule32.working import Reading, Working

PERCENTILES = (40, 70, 85)

INTERPOLATION = Reading(
    "2.2",
    "Percentiles interpolate linearly, as Excel's PERCENTILE.INC does, with nearest rank as an "
    "option. They are worked exactly and then rounded up.",
    setting="--method",
)


class Method(Term):
    LINEAR = "linear", "Linear interpolation"
    NEAREST_RANK = "nearest-rank", "Nearest rank"


@dataclass(frozen=True)
class Determination:
    boundaries: Boundaries
    sites: int
    percentiles: tuple[Fraction, ...]
    working: Working


def determine(
    figures: Iterable[Figure], *, group: Group, method: Method = Method.LINEAR
) -> Determination:
    """The boundaries of a group, from one figure for each of its Final Demand Sites."""
    ranked = dict(enumerate(sorted(Fraction(figure) for figure in figures)))
    return determine_from_ranks(ranked, sites=len(ranked), group=group, method=method)


def ranks_needed(sites: int, method: Method) -> list[int]:
    """The places, from 0 in ascending order, of the only figures that decide the boundaries."""
    places = [_place(percent, sites, method) for percent in PERCENTILES]
    return sorted({rounded(place) for place in places for rounded in (floor, ceil)})


def determine_from_ranks(
    ranked: Mapping[int, Figure], *, sites: int, group: Group, method: Method
) -> Determination:
    """As `determine`, for a caller that has picked out the figures at `ranks_needed`."""
    if sites < 1:
        raise InputError(f"There are no {group} sites from which to set boundaries.")
    exact = []
    steps = [f"Sites in ascending order: {sites:,}. Method: {method.label.lower()}."]
    for percent in PERCENTILES:
        place = _place(percent, sites, method)
        below, above = Fraction(ranked[floor(place)]), Fraction(ranked[ceil(place)])
        percentile = below + (above - below) * (place % 1)
        exact.append(percentile)
        rounding = f", rounded up to {ceil(percentile):,}" if percentile % 1 else ""
        steps.append(f"The {percent}th percentile is {quantity(percentile, group.unit)}{rounding}.")
    return Determination(
        boundaries=Boundaries(group, *map(ceil, exact)),
        sites=sites,
        percentiles=tuple(exact),
        working=Working("2.2", tuple(steps), (INTERPOLATION,)),
    )


def _place(percent: int, sites: int, method: Method) -> Fraction:
    share = Fraction(percent, 100)
    return share * (sites - 1) if method == Method.LINEAR else Fraction(ceil(share * sites) - 1)
