"""A private feed of deadlines and meetings. Like an e-mail, it quotes nothing from a case."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from icalendar import Calendar, Event

from casework import access
from casework.kinds import kind_for
from casework.models import Case, Deadline, User
from casework.outbox import describe
from casework.queries.lists import QUEUE_ORDER
from disputes.models import Meeting, MeetingState
from schedule32.working_days import london_date

_SOONEST_CASES = 300
_MEETING_LENGTH = timedelta(hours=2)
_MEETINGS_KEPT_FOR = timedelta(days=90)


def calendar_for(user: User, now: datetime) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//Reband//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Reband")
    for event in (*_deadlines(user, now), *_meetings(user, now)):
        calendar.add_component(event)
    return calendar.to_ical()


def _deadlines(user: User, now: datetime) -> Iterator[Event]:
    cases = access.visible_cases(user, london_date(now)).exclude(kind="meeting")
    cases = cases.filter(closed_at=None, due_date__isnull=False).order_by(*QUEUE_ORDER)
    soonest = list(cases.values_list("pk", flat=True)[:_SOONEST_CASES])
    running = Deadline.objects.filter(case__in=soonest, closed_date=None)
    for deadline in running.select_related("case"):
        event = _event(f"deadline-{deadline.key}", deadline.case, deadline.title, now)
        event.add("dtstart", deadline.due_date)
        event.add("description", describe(deadline))
        event.add("transp", "TRANSPARENT")
        yield event


def _meetings(user: User, now: datetime) -> Iterator[Event]:
    meetings = access.visible(kind_for(Meeting), user, london_date(now))
    for meeting in meetings.filter(starts_at__gte=now - _MEETINGS_KEPT_FOR):
        event = _event("meeting", meeting, "Disputes Committee", now)
        event.add("dtstart", meeting.starts_at)
        event.add("duration", _MEETING_LENGTH)
        event.add("location", " ".join(meeting.venue.split()))
        event.add("sequence", meeting.notice_version)
        event.add("status", "CANCELLED" if meeting.state == MeetingState.CANCELLED else "CONFIRMED")
        yield event


def _event(name: str, case: Case, title: str, now: datetime) -> Event:
    event = Event()
    event.add("uid", f"{case.reference}-{name}@{urlsplit(settings.BASE_URL).hostname}")
    event.add("dtstamp", now)
    event.add("summary", f"{title} ({case.reference})")
    event.add("url", settings.BASE_URL + case.get_absolute_url())
    return event
