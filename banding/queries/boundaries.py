"""The boundaries in force: those of a review held here, or else those that ship."""

from banding.models import ReviewedBoundaries
from banding.published import published_boundaries, published_periods
from schedule32.bands import Boundaries, PriceControlPeriod
from schedule32.terms import Group


def boundaries_for(period: PriceControlPeriod | int) -> dict[Group, Boundaries]:
    """Each group's boundaries. Raises `InputError` for a period that has none yet."""
    wanted = PriceControlPeriod(period) if isinstance(period, int) else period
    return known_boundaries().get(wanted) or published_boundaries(wanted)


def known_boundaries() -> dict[PriceControlPeriod, dict[Group, Boundaries]]:
    """Every period that has boundaries, oldest first, in one query."""
    known = {period: published_boundaries(period) for period in published_periods()}
    for row in ReviewedBoundaries.objects.all():
        group = Group(row.group)
        groups = known.setdefault(PriceControlPeriod(row.period), {})
        groups[group] = Boundaries(group, row.p40, row.p70, row.p85)
    return dict(sorted(known.items()))
