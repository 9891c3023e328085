"""One case, as one person may see it."""

from dataclasses import dataclass
from datetime import date, datetime
from itertools import dropwhile, islice
from typing import Any
from uuid import UUID

from django.db.models import Prefetch, Q
from django.utils import timezone

from casework.access import Glance, Viewer, glances, viewer_of
from casework.actions.checks import Availability, is_barred
from casework.errors import NoSuchCase
from casework.models import AuditEvent, Case, Deadline, Document, User
from casework.panels import Download, Panel
from casework.roles import ACCESS_LOG, INTERNAL, PROGRESS, Role
from schedule32.working import in_a_sentence

WITH_DOCUMENTS = Prefetch("documents", to_attr="document_list")
_LATEST_ACCESSES = 50


@dataclass(frozen=True)
class Entry:
    """A line of the timeline."""

    occurred_at: datetime
    action: str
    summary: str
    paragraph: str
    actor: str = ""
    note: str = ""
    is_internal: bool = False


@dataclass(frozen=True)
class Milestone:
    label: str
    is_done: bool
    is_current: bool


def timeline(viewer: Viewer[Any]) -> list[Entry]:
    events = viewer.case.events.exclude(part=ACCESS_LOG).order_by("sequence").defer("detail")
    return [entry for event in events if (entry := _entry(event, viewer))]


def access_log(viewer: Viewer[Any]) -> list[AuditEvent]:
    if not (viewer.kind.records_views and viewer.sees(ACCESS_LOG)):
        return []
    return list(viewer.case.events.filter(part=ACCESS_LOG).order_by("-sequence")[:_LATEST_ACCESSES])


def documents(viewer: Viewer[Any]) -> list[Document]:
    case = viewer.case
    held = vars(case)["document_list"] if "document_list" in vars(case) else case.documents.all()
    return [document for document in held if viewer.sees(document.part)]


def panels(viewer: Viewer[Any]) -> list[Panel]:
    return [panel for panel in viewer.kind.panels(viewer) if viewer.sees(panel.part)]


def downloads(viewer: Viewer[Any]) -> list[Download]:
    return [each for each in viewer.kind.downloads(viewer) if viewer.sees(each.part)]


def find_download(viewer: Viewer[Any], name: str) -> Download:
    for download in downloads(viewer):
        if download.name == name:
            return download
    raise NoSuchCase("There is no such file, or it is not yours to see.")


def find_document(key: UUID, user: User, today: date) -> Document:
    absent = NoSuchCase("There is no such file, or it is not yours to see.")
    try:
        document = Document.objects.select_related("case").get(key=key)
        if viewer_of(document.case, user, today).sees(document.part):
            return document
    except (Document.DoesNotExist, NoSuchCase):
        raise absent from None
    raise absent


def related_cases(viewer: Viewer[Any]) -> list[Viewer[Any]]:
    assert viewer.user is not None
    case = viewer.case
    linked = viewer.visible_cases.filter(Q(source=case.pk) | Q(pk__in=[case.source_id]))
    return glances(linked.order_by("pk"), viewer.user, viewer.today)


def who_acts_next(viewer: Viewer[Any]) -> str:
    return "you" if is_their_turn(viewer) else _named(viewer.awaited)


def is_their_turn(viewer: Viewer[Any]) -> bool:
    """Say whether the case waits for this person, and no guard stands in their way."""
    if not viewer.kind.is_turn_of(viewer):
        return False
    # A guard reads the kind's own table, which a glance has not.
    return isinstance(viewer, Glance) or not is_barred(viewer, timezone.now())


def waiting_for(case: Case) -> str:
    """Name every role that is awaited. This is for overseers, who may know them all."""
    return _named([Role(role) for role in case.waiting_on.split()])


def duty_title(deadline: Deadline, viewer: Viewer[Any]) -> str:
    """Say whose it is, where the reader could take it for their own."""
    roles = list(deadline.roles)
    if roles and not viewer.has(*roles) and is_their_turn(viewer):
        return f"{deadline.title} (for {_named(roles)})"
    return deadline.title


def _named(roles: list[Role]) -> str:
    # An agent acts in the Customer's place, so naming both would suggest two duties.
    shown = [role for role in roles if not (role is Role.AGENT and Role.CUSTOMER in roles)]
    return in_a_sentence([role.label for role in shown])


def tracker(viewer: Viewer[Any]) -> list[Milestone]:
    """List the milestones. A case that ends off the usual path has none."""
    labels, stage = list(viewer.kind.tracker), viewer.stage
    if stage.milestone not in labels:
        return []
    reached = labels.index(stage.milestone) + stage.closed
    return [Milestone(label, at < reached, at == reached) for at, label in enumerate(labels)]


def why_not(viewer: Viewer[Any], offers: list[Availability]) -> list[tuple[str, str]]:
    """Explain what they might be looking for and cannot do: whatever belongs to this stage but
    is barred, and their next main step. Other stages' actions would only be noise."""
    kind, state = viewer.kind, viewer.case.state
    if viewer.stage.closed:
        return []
    barred = [each for each in offers if each.refusal and not each.action.minor]
    reasons = [
        (each.action.label, str(each.refusal))
        for each in barred
        if state in kind.open_states[each.action.name]
    ]
    ahead = list(dropwhile(lambda step: step != viewer.stage.milestone, kind.tracker))[1:]
    later = [
        key for key, stage in kind.stages.items() if stage.milestone in ahead and not stage.closed
    ]
    coming = (
        (each.action.label, f"This opens at the stage “{kind.stages[key].label}”.")
        for key in later
        for each in barred
        for states in [kind.open_states[each.action.name]]
        if each.action.style == "primary" and key in states and states.issubset(later)
    )
    return [*reasons, *islice(coming, 1)]


def _entry(event: AuditEvent, viewer: Viewer[Any]) -> Entry | None:
    if viewer.sees(event.part):
        return Entry(
            event.occurred_at,
            event.action,
            event.summary,
            event.paragraph,
            event.actor_name,
            event.note,
            event.part == INTERNAL,
        )
    declared = (viewer.kind.actions | viewer.kind.openings).get(event.action)
    if declared and event.from_state != event.to_state and viewer.sees(PROGRESS):
        # The declaration's own words, because the summary may say more than they may know.
        return Entry(event.occurred_at, event.action, declared.done, event.paragraph)
    return None


# Names from 0.1.0.
TrackerStep = Milestone
