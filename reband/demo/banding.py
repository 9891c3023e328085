"""Reviews at each stage, and the loads that fill the demo's register.

The reviews for 2022 and 2026 run on their true dates, with invented sites whose percentiles are the
published boundaries. Later ones are run years early, on invented boundaries, so that each stage
has an example and nobody is late.
"""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from random import Random
from typing import Any

from django.core.files.base import ContentFile
from django.db import transaction

from banding.jobs.runner import work_on
from banding.models import Job, Load, Return, Review
from casework.actions import perform
from casework.tables import csv_chunks
from reband.demo.cast import Demo
from reband.demo.figures import sites_for
from schedule32.allocation import window
from schedule32.bands import PriceControlPeriod
from schedule32.mpan import with_check_digit
from schedule32.working_days import LONDON

Row = dict[str, Any]

_PERSONAS = ("distributor", "other_distributor")
_LONDON, _AN_IDNO = "12", "24"
_SITES_IN_A_GROUP = 101
_PLACES = ("Nowhere", "Madeup", "Fable", "Notreal", "Pretend", "Imaginary", "Specimen")
_TRADES = {
    "lv-no-mic": ("Barber", "Cafe", "Florist", "Library"),
    "lv-mic": ("School", "Garage", "Hotel", "Surgery"),
    "hv": ("Foundry", "Hospital", "Quarry", "College"),
    "ehv": ("Steelworks", "Data Centre", "Refinery", "Docks"),
}


@transaction.atomic
def load(demo: Demo) -> None:
    """In a transaction, so that each job waits to be run on its own date."""
    for year in (2022, 2026):
        _past_review(demo, year)
    _review_under_way(demo)
    _coming_reviews(demo)
    _loads(demo)


def _past_review(demo: Demo, year: int) -> None:
    dates = PriceControlPeriod(year).review
    review = _start(demo, year, _before(dates.data_due_date, 40))
    _provide(demo, review, _before(dates.data_due_date, 12))
    _determine(demo, review, _before(dates.boundaries_due_date, 8))
    _act(demo, review, "publish", "banding_agent", _before(dates.boundaries_due_date, 7))
    for persona in _PERSONAS:
        _reallocate(demo, review, persona, _before(dates.lists_due_date, 20))
        part = _part(demo, review, persona)
        _act(demo, part, "issue_lists", persona, _before(dates.lists_due_date, 13))


def _review_under_way(demo: Demo) -> None:
    mistake = _start(demo, 2031, demo.ago(30))
    _act(demo, mistake, "cancel", "banding_agent", demo.ago(29), reason="One was left out.")
    review = _start(demo, 2031, demo.ago(28), _AN_IDNO)
    _provide(demo, review, demo.ago(20))
    idno = review.returns.get(distributor__code=_AN_IDNO)
    receipt = {
        "sent_by": idno.distributor.name,
        "received_on": demo.ago(19).date(),
        "received_via": "e-mail",
    }
    clerk = demo.people["secretariat"]
    perform(idno, "declare_no_sites", user=clerk, now=demo.ago(18), data=receipt, recording=True)
    _determine(demo, review, demo.ago(16))
    _act(demo, review, "publish", "banding_agent", demo.ago(15))
    _reallocate(demo, review, "other_distributor", demo.ago(10))


def _coming_reviews(demo: Demo) -> None:
    review = _start(demo, 2036, demo.ago(9), _LONDON)
    _provide(demo, review, demo.ago(6))
    _determine(demo, review, demo.ago(2), reason="Nobody plays London in the demo.")
    part = _part(demo, _start(demo, 2041, demo.ago(5)), "distributor")
    _act(demo, part, "provide_data", "distributor", demo.ago(1), sites=_faulty_file(demo))


def _loads(demo: Demo) -> None:
    def upload(days_ago: int, file: "ContentFile[bytes]") -> Load:
        case = demo.open(Load, "upload", "distributor", demo.ago(days_ago), sites=file, period=2026)
        _run_jobs(demo.ago(days_ago))
        return case

    rows = _rows(demo, 2031, "distributor")[::8]
    upload(8, _faulty_file(demo))
    _act(demo, upload(6, _file("old-extract.csv", rows[:3])), "discard", "distributor", demo.ago(5))
    rows[0]["supplier"] = "DEMO"
    rows.append(rows[-1] | {"mpan": demo.mpan(), "name": "Nowhere New Wharf"})
    upload(1, _file("latest-extract.csv", rows))


def _start(demo: Demo, year: int, at: datetime, *others: str) -> Review:
    codes = [*(demo.organisation(persona).code for persona in _PERSONAS), *others]
    return demo.open(Review, "start", "banding_agent", at, period=year, distributors=codes)


def _provide(demo: Demo, review: Review, at: datetime) -> None:
    for persona in _PERSONAS:
        sites = _file("sites.csv", _rows(demo, review.period, persona))
        _act(demo, _part(demo, review, persona), "provide_data", persona, at, sites=sites)


def _determine(demo: Demo, review: Review, at: datetime, **data: str) -> None:
    _act(demo, review, "determine", "banding_agent", at, **data)


def _reallocate(demo: Demo, review: Review, persona: str, at: datetime) -> None:
    history = [
        {"mpan": row["mpan"], "month": f"{month:%Y-%m}", "mic_kva": row["mic_kva"]}
        for row in _rows(demo, review.period, persona)
        for month in window(review.dates.snapshot_month)
        if "mic_kva" in row
    ]
    part = _part(demo, review, persona)
    _act(demo, part, "reallocate", persona, at, history=_file("history.csv", history))
    _act(demo, Load.objects.get(source=part), "confirm", persona, at + timedelta(hours=1))


def _rows(demo: Demo, year: int, persona: str) -> list[Row]:
    """The two distributors take alternate sites, whose sizes drift from one review to the next."""
    code, chance = demo.organisation(persona).code, Random(year)
    rows = sites_for(
        code, min(year, 2026), each=_SITES_IN_A_GROUP, growth=1 + max(year - 2026, 0) / 100
    )
    drifted = sorted(
        range(len(rows)), key=lambda n: (n // _SITES_IN_A_GROUP, n + chance.uniform(0, 15))
    )
    return [
        rows[size_of]
        | {
            "mpan": rows[n]["mpan"],
            "supplier": "DEMO" if n % 3 else demo.organisation("supplier").code,
            "name": f"{_PLACES[n % 7]} {_TRADES[str(rows[n]['group'])][n // 2 % 4]} {n + 1}",
            "postcode": f"ZZ{n % 90 + 10} {n % 9 + 1}ZZ",
            "llfc": f"Z{n // _SITES_IN_A_GROUP}{n % 4}",
            "provisional_llfc": f"Y{n // _SITES_IN_A_GROUP}{n % 4}" if n % 5 else None,
        }
        for n, size_of in enumerate(drifted)
        if _PERSONAS[n % 2] == persona
    ]


def _faulty_file(demo: Demo) -> "ContentFile[bytes]":
    first, second = demo.mpan(), demo.mpan()
    sizes = [
        (first, 420),
        ("2.29990E+12", 900),
        (second, -75),
        (first, 420),
        (with_check_digit("129990000001"), 1200),
    ]
    return _file("first-try.csv", [{"mpan": m, "group": "hv", "mic_kva": kva} for m, kva in sizes])


def _file(name: str, rows: list[Row]) -> "ContentFile[bytes]":
    header = list({column: None for row in rows for column in row})
    cells: Iterable[list[object]] = ([row.get(column) for column in header] for row in rows)
    return ContentFile(b"".join(csv_chunks(header, cells)), name=name)


def _part(demo: Demo, review: Review, persona: str) -> Return:
    return review.returns.get(distributor=demo.organisation(persona))


def _act(demo: Demo, case: Any, name: str, persona: str, at: datetime, **data: Any) -> Any:
    after = demo.act(case, name, persona, at, **data)
    _run_jobs(at)
    return after


def _run_jobs(at: datetime) -> None:
    for pk in list(Job.objects.values_list("pk", flat=True)):
        work_on(pk, clock=lambda: at)


def _before(day: date, days: int) -> datetime:
    return datetime.combine(day - timedelta(days=days), time(10), LONDON)
