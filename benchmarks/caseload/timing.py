"""The same work on two databases, taking turns in one process so that noise falls on both."""

import gc
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import cycle, islice
from statistics import median, quantiles

from django.db import connection, connections
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework.models import Case
from casework.timers.sweep import run_timers
from reband.demo.personas import existing_people
from tests.support.pages import every_page

TARGET = 1.5
_AIM_MS = 150
_PERSONAS = ("secretariat", "distributor", "supplier", "agent", "customer", "member_dno_1")
_REQUESTS = 60
_SECONDS_FOR_A_SLOW_PAGE = 8
_SWEEPS = 100
# The fullest page of each kind, where that is not simply its first case's.
_STATES_SHOWN = {"dispute": "upheld", "meeting": "held", "review": "published"}


def milliseconds(work: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    work(*arguments)
    return (time.perf_counter() - started) * 1000


def p95(times: list[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1]


def verdict(ratio: float) -> str:
    return f"{ratio:.2f}" + (", missed" if ratio > TARGET else "")


class _Sides:
    """Iterating over it makes each database in turn the default one."""

    def __init__(self, other_name: str) -> None:
        few = connections["default"]
        many = few.copy()
        many.settings_dict["NAME"] = other_name
        self._connections = (few, many)

    def __iter__(self) -> Iterator[int]:
        for side, each in enumerate(self._connections):
            connections["default"] = each
            yield side


def report_pages(other_name: str, only: str) -> None:
    sides = _Sides(other_name)
    visits = [_visits(only) for _ in sides]
    assert visits[0].keys() == visits[1].keys()
    gc.collect()
    gc.freeze()
    few, many = (f"{Case.objects.count():,} cases" for _ in sides)
    print(f"| median (p95), ms | {few} | {many} | ratio of p95 |\n| --- | ---: | ---: | --- |")
    ratios, slowest = [], []
    for name, theirs in visits[0].items():
        times: tuple[list[float], ...] = ([], [])
        for turn in islice(cycle(range(len(theirs))), _REQUESTS):
            for side in sides:
                times[side].append(milliseconds(_get, *visits[side][name][turn]))
            if sum(times[1]) > _SECONDS_FOR_A_SLOW_PAGE * 1000 and len(times[1]) >= len(theirs) * 2:
                break
        ratios.append(p95(times[1]) / p95(times[0]))
        slowest.append(p95(times[1]))
        cells = " | ".join(f"{median(each):.0f} ({p95(each):.0f})" for each in times)
        print(f"| `{name}` | {cells} | {verdict(ratios[-1])} |")
    print(
        f"\nOf {len(ratios)} pages, {sum(ratio <= TARGET for ratio in ratios)} meet the target of "
        f"{TARGET}, and {sum(each < _AIM_MS for each in slowest)} the aim of {_AIM_MS} ms.\n"
    )


def report_sweep(other_name: str) -> None:
    sides, now = _Sides(other_name), timezone.now()
    rows, times = [], ([], [])
    for _ in sides:
        assert not run_timers(now)["failures"]
        with CaptureQueriesContext(connection) as queries:
            assert not run_timers(now)
        rows.append((Case.objects.exclude(closed_at=None).count(), len(queries)))
    for _ in range(_SWEEPS):
        for side in sides:
            times[side].append(milliseconds(run_timers, now))
    print("| closed cases | queries in an idle sweep | median (p95), ms |\n| ---: | ---: | ---: |")
    for (closed, number), each in zip(rows, times, strict=True):
        print(f"| {closed:,} | {number} | {median(each):.1f} ({p95(each):.1f}) |")
    print()


def _visits(only: str) -> dict[str, list[tuple[Client, str]]]:
    """For each page, the people who can open it. Asking also warms it up."""
    shown = []
    for slug in Case.objects.values_list("kind", flat=True).distinct().order_by("kind"):
        cases = Case.objects.filter(kind=slug)
        state = _STATES_SHOWN.get(slug)
        shown.append((cases.filter(state=state) if state else cases).earliest("pk"))
    visits, people = defaultdict(list), existing_people()
    for persona in _PERSONAS:
        client = Client(headers={"host": "localhost"})
        client.force_login(people[persona])
        for name, address in every_page(shown, people[persona]).items():
            if only in name and client.get(address).status_code == 200:
                visits[name].append((client, address))
    return dict(sorted(visits.items()))


def _get(client: Client, address: str) -> None:
    assert client.get(address).status_code == 200, address
