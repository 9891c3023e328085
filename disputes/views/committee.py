"""Who is on the committee."""

from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from casework.kinds import kind_for
from casework.views.cases import opening_links
from casework.views.doors import PORTAL, Door, signed_in
from disputes.actions.offices import TIME_FOR_AN_ELECTION
from disputes.models import Office
from disputes.queries.seats import may_see_committee, places
from schedule32.quorum import OfficeRole


@require_safe
@never_cache
def committee(request: HttpRequest, door: Door = PORTAL) -> HttpResponse:
    user, today = signed_in(request), timezone.localdate()
    if not may_see_committee(user, today):
        raise Http404
    kind = kind_for(Office)

    def way_to_fill(place: Office) -> str:
        name = "record_election" if OfficeRole(place.role).has_seat else "record_appointment"
        facts = {n: getattr(place, n) for n in ("role", "constituency", "seat", "appointed_by")}
        query = urlencode({name: value for name, value in facts.items() if value})
        return f"{door.action_url(kind, kind.openings[name])}?{query}"

    rows = [
        {
            "place": place,
            "url": place.held
            and (user.is_staff or place.held.holder == user)
            and door.case_url(place.held),
            "fill_url": user.is_staff and place.vacancy.place and way_to_fill(place.vacancy),
        }
        for place in places(today)
    ]
    context = {
        "kind": kind,
        "title": "The committee",
        "rows": rows,
        "soon": today + TIME_FOR_AN_ELECTION,
        "openings": opening_links(kind, user, door),
        "list_url": door.list_url(kind),
    }
    return door.render(request, "disputes/committee.html", context)
