"""A private feed of deadlines and meetings. Like an e-mail, it quotes nothing from a case."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from icalendar import Calendar, Event

from casework import access
from casework.kinds import kind_for
from casework.models import Case, Deadline, User
from casework.outbox import describe
from disputes.models import Meeting, MeetingState
from schedule32.working_days import london_date

_MOST_LISTED_IN_A_DAY = 10
_MEETING_LENGTH = timedelta(hours=2)
_PAST_MEETINGS_KEPT = 12
_PAST_MEETINGS_KEPT_FOR = timedelta(days=90)


def calendar_for(user: User, now: datetime) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//Reband//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Reband")
    for event in (*_deadlines(user, now), *_meetings(user, now)):
        calendar.add_component(event)
    return calendar.to_ical()


def _deadlines(user: User, now: datetime) -> Iterator[Event]:
    """A day with more deadlines than a calendar can show has one entry that counts them."""
    cases = access.visible_cases(user, london_date(now)).filter(closed_at=None)
    running = Deadline.objects.filter(case__in=cases.exclude(kind="meeting"), closed_date=None)
    due = dict(running.values_list("pk", "due_date").order_by())
    in_a_day = Counter(due.values())
    busy = {day: pk for pk, day in due.items() if in_a_day[day] > _MOST_LISTED_IN_A_DAY}
    shown = [pk for pk, day in due.items() if busy.get(day, pk) == pk]
    for deadline in Deadline.objects.filter(pk__in=shown).select_related("case"):
        if (day := deadline.due_date) in busy:
            summary = f"{in_a_day[day]:,} deadlines in Reband"
            event = _event(f"deadlines-{day}", summary, reverse("home"), now)
            yield _all_day(event, day, "Reband lists your open cases in order of due date.")
        else:
            event = _about(deadline.case, f"deadline-{deadline.key}", deadline.title, now)
            yield _all_day(event, day, describe(deadline))


def _meetings(user: User, now: datetime) -> Iterator[Event]:
    meetings = access.visible(kind_for(Meeting), user, london_date(now))
    past = meetings.filter(starts_at__gte=now - _PAST_MEETINGS_KEPT_FOR, starts_at__lt=now)
    latest = past.order_by("-starts_at")[:_PAST_MEETINGS_KEPT]
    for meeting in (*latest, *meetings.filter(starts_at__gte=now)):
        event = _about(meeting, "meeting", "Disputes Committee", now)
        event.add("dtstart", meeting.starts_at)
        event.add("duration", _MEETING_LENGTH)
        event.add("location", " ".join(meeting.venue.split()))
        event.add("sequence", meeting.notice_version)
        event.add("status", "CANCELLED" if meeting.state == MeetingState.CANCELLED else "CONFIRMED")
        yield event


def _about(case: Case, name: str, title: str, now: datetime) -> Event:
    summary = f"{title} ({case.reference})"
    return _event(f"{case.reference}-{name}", summary, case.get_absolute_url(), now)


def _event(name: str, summary: str, path: str, now: datetime) -> Event:
    event = Event()
    event.add("uid", f"{name}@{urlsplit(settings.BASE_URL).hostname}")
    event.add("dtstamp", now)
    event.add("summary", summary)
    event.add("url", settings.BASE_URL + path)
    return event


def _all_day(event: Event, day: date, description: str) -> Event:
    event.add("dtstart", day)
    event.add("description", description)
    event.add("transp", "TRANSPARENT")
    return event
