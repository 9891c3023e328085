"""What needs someone now, and by when."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from casework import access
from casework.accounts import queries, tokens
from casework.kinds import all_kinds
from casework.paging import page_of
from casework.queries.lists import QUEUE_ORDER, awaiting
from casework.views.cases import draft_links, opening_links
from casework.views.doors import door_for, signed_in

_OTHERS_SHOWN = 10


@login_not_required
@require_safe
@never_cache
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return render(request, "home/welcome.html")
    user, today = signed_in(request), timezone.localdate()
    door = door_for(user)
    mine = awaiting(user, today)
    page = page_of(request, mine)
    not_work = [kind.slug for kind in all_kinds() if not kind.is_work]
    others = access.visible_cases(user, today).filter(closed_at=None).exclude(kind__in=not_work)
    others = others.exclude(Exists(mine.filter(pk=OuterRef("pk")))).order_by(*QUEUE_ORDER)
    starts = [
        (kind, links)
        for kind in all_kinds()
        if (links := opening_links(kind, user, door, own=True))
    ]
    context = {
        "today": today,
        "page": page,
        "mine": access.glances(page.object_list, user, today),  # type: ignore[arg-type]
        "others": access.glances(others[:_OTHERS_SHOWN], user, today),
        "drafts": draft_links(user, door),
        "starts": starts,
        "has_unusual_starts": any(kind.is_unusual for kind, _ in starts),
    }
    return render(request, "home/home.html", context)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def manage_calendar(request: HttpRequest) -> HttpResponse:
    user, address = signed_in(request), ""
    if "stop" in request.POST:
        tokens.revoke_calendar_key(user=user)
        messages.success(request, "Your calendar's address no longer works.")
        return redirect("calendar")
    if request.method == "POST":
        key = tokens.issue_calendar_key(user=user, now=timezone.now())
        address = request.build_absolute_uri(reverse("calendar-feed", args=[key]))
    context = {"address": address, "feed": queries.calendar_feed_of(user)}
    return render(request, "home/calendar.html", context)


@login_not_required
@require_safe
@never_cache
def calendar_feed(request: HttpRequest, key: str) -> HttpResponse:
    from reband.home.calendar import calendar_for  # icalendar is slow to import.

    if (user := queries.owner_of_calendar(key)) is None:
        raise Http404
    calendar = calendar_for(user, timezone.now())
    return HttpResponse(calendar, content_type="text/calendar; charset=utf-8")
