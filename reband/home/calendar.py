"""A private feed of deadlines and meetings. Like an e-mail, it quotes nothing from a case."""

import secrets
from collections.abc import Iterator
from datetime import datetime, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe
from icalendar import Calendar, Event

from casework import access
from casework.accounts.models import CalendarFeed, hash_key
from casework.kinds import kind_for
from casework.models import Case, Deadline, User
from casework.outbox import describe
from casework.queries.lists import QUEUE_ORDER
from casework.views.doors import signed_in
from disputes.models import Meeting, MeetingState
from schedule32.working_days import london_date

_SOONEST_CASES = 300
_MEETING_LENGTH = timedelta(hours=2)
_MEETINGS_KEPT_FOR = timedelta(days=90)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def manage(request: HttpRequest) -> HttpResponse:
    user, address = signed_in(request), ""
    if "stop" in request.POST:
        CalendarFeed.objects.filter(user=user).delete()
        messages.success(request, "Your calendar's address no longer works.")
        return redirect("calendar")
    if request.method == "POST":
        key = secrets.token_urlsafe(32)
        fresh = {"key_hash": hash_key(key), "created_at": timezone.now()}
        CalendarFeed.objects.update_or_create(user=user, defaults=fresh)
        address = request.build_absolute_uri(reverse("calendar-feed", args=[key]))
    context = {"address": address, "feed": CalendarFeed.objects.filter(user=user).first()}
    return render(request, "home/calendar.html", context)


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, key: str) -> HttpResponse:
    feeds = CalendarFeed.objects.select_related("user__organisation")
    user, now = (
        get_object_or_404(feeds, key_hash=hash_key(key), user__is_active=True).user,
        timezone.now(),
    )
    calendar = Calendar()
    for name, value in (
        ("prodid", "-//Reband//EN"),
        ("version", "2.0"),
        ("x-wr-calname", "Reband"),
    ):
        calendar.add(name, value)
    for event in (*_deadlines(user, now), *_meetings(user, now)):
        calendar.add_component(event)
    return HttpResponse(calendar.to_ical(), content_type="text/calendar; charset=utf-8")


def _deadlines(user: User, now: datetime) -> Iterator[Event]:
    cases = access.visible_cases(user, london_date(now)).exclude(kind="meeting")
    cases = cases.filter(closed_at=None, due_date__isnull=False).order_by(*QUEUE_ORDER)
    soonest = list(cases.values_list("pk", flat=True)[:_SOONEST_CASES])
    for deadline in Deadline.objects.filter(case__in=soonest, closed_date=None).select_related(
        "case"
    ):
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
