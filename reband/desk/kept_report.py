"""With many cases the Panel's tallies are slow to read, so beat keeps those of all time ready."""

from datetime import datetime
from time import monotonic

from django.core.cache import cache

from reband.desk.tallies import Period, Tallies, read_tallies

# Below this a year's take about 50 ms, and are read afresh for each report.
SLOW_SECONDS = 0.25
# Longer than beat's ten minutes, so that nobody waits for them.
_KEPT_SECONDS = 900
_KEY = "panel-tallies"


def tallies_covering(period: Period, now: datetime) -> Tallies:
    kept: Tallies | None = cache.get(_KEY)
    return kept or read_tallies(now, period)


def refresh(now: datetime) -> None:
    started = monotonic()
    tallies = read_tallies(now)
    if monotonic() - started >= SLOW_SECONDS:
        cache.set(_KEY, tallies, _KEPT_SECONDS)
    else:
        cache.delete(_KEY)
