"""The boundaries that the Banding Agent has published, as they ship. Needs no Django."""

import csv
from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path

from schedule32.bands import Boundaries, PriceControlPeriod
from schedule32.errors import InputError
from schedule32.terms import Group
from schedule32.working import in_a_sentence

_FILE = Path(__file__).parent / "data" / "boundaries.csv"


def published_periods() -> list[PriceControlPeriod]:
    return sorted(_shipped())


def published_boundaries(period: PriceControlPeriod | int) -> dict[Group, Boundaries]:
    """Each group's boundaries for a period, or for the year in which it starts."""
    wanted = PriceControlPeriod(period) if isinstance(period, int) else period
    if wanted not in _shipped():
        known = in_a_sentence([str(period.year) for period in published_periods()])
        raise InputError(
            f"No boundaries are published for the period from April {wanted.year}. "
            f"Reband has those for the periods from {known}."
        )
    return dict(_shipped()[wanted])


@cache
def _shipped() -> Mapping[PriceControlPeriod, Mapping[Group, Boundaries]]:
    periods: dict[PriceControlPeriod, dict[Group, Boundaries]] = {}
    with _FILE.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            period = PriceControlPeriod.containing(date.fromisoformat(row["period_start"]))
            group = Group.parse(row["group"])
            limits = (int(row[name]) for name in ("p40", "p70", "p85"))
            periods.setdefault(period, {})[group] = Boundaries(group, *limits)
    return periods
