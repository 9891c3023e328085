"""A committee with one place vacant, and terms of office in each state."""

from datetime import timedelta
from typing import Any

from casework.models import User
from disputes.models import Office
from reband.demo.cast import Demo
from reband.demo.personas import email_of

_SIDES = {"dno": "distributors", "supplier": "suppliers"}
_ALTERNATES = (
    ("Alba Stopgap", "distributors", 1),
    ("Bryn Understudy", "distributors", 2),
    ("Cai Substitute", "distributors", 3),
    ("Dara Proxy", "suppliers", 1),
    ("Emlyn Surrogate", "suppliers", 2),
)
_RESERVES = (("Fern Fallback", "distributors"), ("Gil Backstop", "suppliers"))
_ELECTED_DAYS_AGO, _DAYS_LEFT = 200, 895


def load(demo: Demo) -> None:
    def record(opening: str, holder: str, *, days_left: int = _DAYS_LEFT, **facts: Any) -> Office:
        start_date = demo.today - timedelta(days=facts.pop("days_ago", _ELECTED_DAYS_AGO))
        term = {"start_date": start_date, "end_date": demo.today + timedelta(days=days_left)}
        at = demo.now - (demo.today - start_date)
        return demo.open(Office, opening, "secretariat", at, holder=holder, **term, **facts)

    def elect(holder: str, role: str, constituency: str, seat: int, **term: int) -> Office:
        facts = {"role": role, "constituency": constituency, "seat": seat}
        return record("record_election", holder, **facts, **term)  # type: ignore[arg-type]

    past = {"days_ago": _ELECTED_DAYS_AGO + 730, "days_left": -_ELECTED_DAYS_AGO - 1}
    former = elect(_account("Hal Bygone"), "member", "distributors", 1, **past)
    demo.act(former, "expire", None, demo.now - timedelta(days=_ELECTED_DAYS_AGO))

    for side, constituency in _SIDES.items():
        for seat in (1, 2, 3):
            elect(email_of(f"member_{side}_{seat}"), "member", constituency, seat)
    for name, constituency, seat in _ALTERNATES:
        elect(_account(name), "alternate", constituency, seat)
    for name, constituency in _RESERVES:
        record("record_reserve", _account(name), constituency=constituency)
    for persona, body in (("authority", "authority"), ("consumer_body", "consumer-body")):
        record("record_appointment", email_of(persona), role="observer", appointed_by=body)

    leaver, left_at = elect(_account("Ida Departed"), "alternate", "suppliers", 3), demo.ago(30)
    demo.act(
        leaver, "vacate", "secretariat", left_at, cause="resigned", vacated_date=left_at.date()
    )


def _account(name: str) -> str:
    """For someone who holds office but is not a persona."""
    return User.objects.create_user(email_of(name.lower().replace(" ", ".")), name=name).email
