"""A kind's list, a case's page, and its files."""

from itertools import pairwise
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from casework import access, reading
from casework.actions import checks
from casework.kinds import CaseKind, kind_named
from casework.models import Draft, User
from casework.paging import page_of
from casework.panels import Panel
from casework.queries import case_file
from casework.queries.exports import case_sheet
from casework.queries.lists import CaseFilter
from casework.tables.responses import table_response
from casework.views.doors import PORTAL, Door, signed_in


@require_safe
@never_cache
def case_list(request: HttpRequest, kind: CaseKind[Any]) -> HttpResponseBase:
    user, today = signed_in(request), timezone.localdate()
    found = CaseFilter(request.GET, access.visible(kind, user, today), kind=kind, user=user)
    if (extension := request.GET.get("format")) in ("csv", "xlsx"):
        return table_response(f"{kind.path}.{extension}", case_sheet(found.qs, user, today))
    rows = access.with_parties_and_deadlines(found.qs).prefetch_related(*kind.prefetch)
    page = page_of(request, rows)
    context = {
        "kind": kind,
        "filters": found.form,
        "is_filtered": any(found.form.cleaned_data.values()),
        "page": page,
        "viewers": access.viewers_of(page, user, today),
        "openings": opening_links(kind, user, PORTAL),
        "drafts": draft_links(user, PORTAL, kind=kind.slug),
        "other_kinds": [(each, PORTAL.list_url(each)) for each in map(kind_named, kind.see_also)],
        "today": today,
    }
    return PORTAL.render(request, "casework/list.html", context)


@require_safe
@never_cache
def case_page(request: HttpRequest, kind: CaseKind[Any], door: Door, **lookup: Any) -> HttpResponse:
    now = timezone.now()
    viewer = access.find(kind, signed_in(request), timezone.localdate(now), **lookup)
    case, tried = viewer.case, checks.availability_for(viewer, now)
    recording = checks.recording_for(viewer, now)
    panels = case_file.panels(viewer)
    open_actions = [
        (each.action, door.action_url(kind, each.action, case))
        for each in sorted(tried, key=lambda each: each.action.style != "primary")
        if not each.refusal
    ]
    context = {
        "kind": kind,
        "viewer": viewer,
        "case": case,
        "title": case.reference,
        "original": case,
        "today": viewer.today,
        "list_url": door.list_url(kind),
        "tracker": case_file.tracker(viewer),
        "main_actions": [(action, url) for action, url in open_actions if not action.minor],
        "minor_actions": [(action, url) for action, url in open_actions if action.minor],
        "why_not": case_file.why_not(viewer, tried),
        "recordable": [
            (each.action, door.action_url(kind, each.action, case, recording=True))
            for each in recording
            if not each.refusal
        ],
        "not_recordable": [each for each in recording if each.refusal],
        **_arranged(panels),
        "documents": case_file.documents(viewer),
        "downloads": [
            (each, reverse(f"{kind.slug}-file", args=[case.key, each.name]))
            for each in case_file.downloads(viewer)
        ],
        "timeline": case_file.timeline(viewer)[::-1],
        "access_log": case_file.access_log(viewer),
        "related": [(each, door.case_url(each.case)) for each in case_file.related_cases(viewer)],
    }
    response = door.render(request, "casework/case.html", context)
    if seconds := kind.refresh_seconds(case):
        response["Refresh"] = str(seconds)
    reading.note_view(viewer, now, panels)
    return response


@require_safe
@never_cache
def case_download(
    request: HttpRequest, kind: CaseKind[Any], name: str, **lookup: Any
) -> HttpResponseBase:
    viewer = access.find(kind, signed_in(request), timezone.localdate(), **lookup)
    return reading.take_download(viewer=viewer, name=name, now=timezone.now())


@require_safe
@never_cache
def document(request: HttpRequest, key: UUID) -> HttpResponseBase:
    return reading.take_document(key=key, user=signed_in(request), now=timezone.now())


def opening_links(
    kind: CaseKind[Any], user: User, door: Door, *, own: bool = False
) -> list[tuple[str, str]]:
    """With `own`, leave out what they can only record for someone else."""
    return [
        (
            f"Record for a sender: {action.label}" if recording else action.label,
            door.action_url(kind, action, recording=recording),
        )
        for recording in ([False] if own else [False, True])
        for action in checks.openings_for(kind, user, recording=recording)
    ]


def draft_links(user: User, door: Door, **only: Any) -> list[tuple[Draft, str, str]]:
    """Each unsent form, with its label and its address."""
    links = []
    for draft in user.drafts.filter(**only).select_related("case").order_by("-saved_at"):
        kind = kind_named(draft.kind)
        if action := (kind.actions | kind.openings).get(draft.action):
            url = door.action_url(kind, action, draft.case, draft.is_recorded)
            links.append((draft, action.label, f"{url}?draft={draft.key}"))
    return links


def _arranged(panels: list[Panel]) -> dict[str, list[Panel]]:
    """The first two half panels in a row get the page's whole width, between the others."""
    pairs = (at for at, pair in enumerate(pairwise(panels)) if all(each.half for each in pair))
    at = next(pairs, len(panels))
    return {
        "upper_panels": panels[:at],
        "pair": panels[at : at + 2],
        "lower_panels": panels[at + 2 :],
    }
