"""The same work on two databases, taking turns in one process so that noise falls on both."""

import gc
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random
from statistics import median, quantiles

from django.conf import settings
from django.db import connection, connections
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework.models import Case
from casework.timers.sweep import run_timers
from reband.demo.personas import existing_people
from reband.tasks import refresh_panel_report
from tests.support.pages import every_page

Visit = tuple[Client, str]

TARGET = 1.5
_AIM_MS = 150
_PERSONAS = ("secretariat", "distributor", "supplier", "agent", "customer", "member_dno_1")
_ALWAYS_LISTED = (
    "/",
    "/admin/",
    "/disputes/",
    "/disputes/(upheld)/",
    "/disputes/?q=(name)",
    "/report/",
    "/report/?first_date=(five years ago)",
    "the calendar feed",
)
_HIGHEST_LISTED = 5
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
        return self.in_order([0, 1])

    def in_order(self, order: list[int]) -> Iterator[int]:
        for side in order:
            connections["default"] = self._connections[side]
            yield side


@dataclass
class _Page:
    name: str
    visits: tuple[list[Visit], ...]
    times: tuple[list[float], ...] = field(default_factory=lambda: ([], []))

    @property
    def ratio(self) -> float:
        return p95(self.times[1]) / p95(self.times[0])

    @property
    def falls_short(self) -> bool:
        return self.ratio > TARGET or p95(self.times[1]) >= _AIM_MS

    @property
    def door(self) -> str:
        return {"/admin/": "admin", "/api/v1": "API"}.get(self.name[:7], "portal")


def report_pages(other_name: str, only: str, rounds: str) -> None:
    sides = _Sides(other_name)
    on_few, on_many = (_visits(only) for _ in sides)
    pages = [_Page(name, (on_few[name], on_many[name])) for name in on_few]
    gc.collect()
    gc.freeze()
    _time_in_rounds(pages, sides, int(rounds))
    print(
        f"| | pages | within {TARGET} times | p95 under {_AIM_MS} ms | median ratio "
        "| highest ratio | median p95, ms |\n| --- |" + " ---: |" * 6
    )
    for door in sorted({page.door for page in pages}):
        ratios = [page.ratio for page in pages if page.door == door]
        times = [page.times[1] for page in pages if page.door == door]
        print(
            f"| {door} | {len(ratios)} | {sum(ratio <= TARGET for ratio in ratios)} "
            f"| {sum(p95(each) < _AIM_MS for each in times)} | {median(ratios):.2f} "
            f"| {max(ratios):.2f} | {median(map(p95, times)):.0f} |"
        )
    few, many = (f"{Case.objects.count():,} cases" for _ in sides)
    print(f"\n| median (p95), ms | {few} | {many} | ratio of p95 |\n| --- | ---: | ---: | --- |")
    highest = sorted(pages, key=lambda page: page.ratio)[-_HIGHEST_LISTED:]
    listed = [
        page
        for page in pages
        if only or page.falls_short or page in highest or page.name in _ALWAYS_LISTED
    ]
    for page in listed:
        cells = " | ".join(f"{median(each):.0f} ({p95(each):.0f})" for each in page.times)
        print(f"| `{page.name}` | {cells} | {verdict(page.ratio)} |")
    print()


def _time_in_rounds(pages: list[_Page], sides: _Sides, rounds: int) -> None:
    """Each round asks for each page once, as the next of the people who can open it."""
    chance = Random(0)
    refresh_at = 0.0
    for turn in range(rounds):
        if time.monotonic() >= refresh_at:  # As beat would.
            refresh_at = time.monotonic() + settings.CELERY_BEAT_SCHEDULE["report"]["schedule"]
            for _ in sides:
                refresh_panel_report()
        # In a fixed order, a pause that recurs would always fall on the same pages.
        for page in chance.sample(pages, len(pages)):
            # Whichever goes second finds the code in the processor's cache.
            for side in sides.in_order(chance.sample([0, 1], 2)):
                visits = page.visits[side]
                page.times[side].append(milliseconds(_get, *visits[turn % len(visits)]))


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


def _visits(only: str) -> dict[str, list[Visit]]:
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
            if "/record/" in name or (name.startswith("/admin/") and persona != "secretariat"):
                continue
            if "/new/" in name and name in visits:
                continue
            if re.search(only, name) and client.get(address).status_code == 200:
                visits[name].append((client, address))
    return dict(sorted(visits.items()))


def _get(client: Client, address: str) -> None:
    assert client.get(address).status_code == 200, address
