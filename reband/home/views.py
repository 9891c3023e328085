"""What needs someone now, and by when."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from casework import access
from casework.kinds import all_kinds
from casework.paging import LookAheadPaginator
from casework.queries.lists import QUEUE_ORDER, awaiting
from casework.views.cases import draft_links, opening_links
from casework.views.doors import door_for, signed_in

_PER_PAGE = 20
_OTHERS_SHOWN = 10


@login_not_required
@require_safe
@never_cache
def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return render(request, "home/welcome.html")
    user, today = signed_in(request), timezone.localdate()
    door, number = door_for(user), request.GET.get("page")
    mine = awaiting(user, today)
    page = LookAheadPaginator(mine, _PER_PAGE, page=number).get_page(number)
    others = access.visible_cases(user, today).filter(closed_at=None).exclude(kind="office")
    others = others.exclude(pk__in=mine.values("pk")).order_by(*QUEUE_ORDER)
    context = {
        "today": today,
        "page": page,
        "mine": access.glances(page.object_list, user, today),  # type: ignore[arg-type]
        "others": access.glances(others[:_OTHERS_SHOWN], user, today),
        "drafts": draft_links(user, door),
        "starts": [
            (kind, links)
            for kind in all_kinds()
            if (links := opening_links(kind, user, door, own=True))
        ],
    }
    return render(request, "home/home.html", context)
