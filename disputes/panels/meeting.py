"""A meeting's page. Of each dispute it shows only what that dispute's own page would (7.16)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.utils import timezone

from casework.access import Viewer
from casework.actions.checks import availability_for
from casework.panels import Fact, Panel
from casework.roles import SUMMARY, Role
from casework.templatetags.british import long_datetime
from casework.views.doors import door_for
from claims.known import known_to
from disputes.models import Meeting, State
from disputes.panels.hearing import motion
from disputes.parts import MEMBERS_ONLY
from disputes.queries.agenda import Listing, agenda
from disputes.queries.attendance import attenders, quorums
from schedule32.backdating import Route
from schedule32.working import in_a_sentence

_HEARING_ACTIONS = ("vote", "open_vote", "close_vote", "adjourn")
_QUORUM_LABELS = {
    (True, True): "Quorate",
    (True, False): "Not yet quorate",
    (False, True): "Quorum expected",
    (False, False): "Quorum at risk",
}


def meeting_panels(viewer: Viewer[Meeting]) -> Iterator[Panel]:
    meeting, listings = viewer.case, agenda(viewer)
    yield from forecast_warning(viewer)
    readable = [each for each in listings if each.is_undecided and each.is_readable]
    current = min(readable, key=lambda one: one.item.dispute.state != State.VOTING, default=None)
    # On a phone, an open vote must not be several screens down.
    is_voting = current is not None and current.item.dispute.state == State.VOTING
    if current and is_voting:
        yield from _item_panels(viewer, current)
    yield Panel("When and where", notice_facts(meeting), part=SUMMARY)
    rows = [_row(viewer, listing) for listing in listings]
    context = {"rows": rows, "other_business": meeting.other_business}
    yield Panel("Agenda", template="disputes/agenda.html", context=context, part=SUMMARY)
    if current and not is_voting:
        yield from _item_panels(viewer, current)
    if people := attenders(viewer):
        template = "disputes/attendance.html"
        yield Panel("Attendance", template=template, context={"attenders": people}, part=SUMMARY)
    if meeting.minute_text:
        yield Panel("Notes for the minutes", text=meeting.minute_text, part=MEMBERS_ONLY)


def notice_facts(meeting: Meeting) -> list[Fact]:
    day = timezone.localtime(meeting.starts_at)
    return [
        Fact("Starts", f"{day:%A} {long_datetime(day)}"),
        Fact("Venue", meeting.venue),
        Fact("Conference details", meeting.conference_details),
        Fact("Notice", f"Version {meeting.notice_version}" if meeting.notice_version > 1 else ""),
    ]


def forecast_warning(viewer: Viewer[Meeting]) -> Iterator[Panel]:
    facts = []
    for listing in agenda(viewer):
        _, expected = quorums(viewer).get(listing.item.pk, (None, None))
        if expected and not expected.is_quorate:
            names = in_a_sentence([one.name for one in expected.could_be_called], "or")
            remedy = f"Could be called: {names}." if names else "Nobody else is free to be called."
            lack = f"It would need {in_a_sentence(list(expected.missing))}. {remedy}"
            facts.append(Fact(f"Item {listing.item.number}", lack))
    if facts:
        text = "A member is expected unless they have sent apologies or must stand aside."
        title = "Those expected would not make a quorum"
        yield Panel(title, facts, text=text, part=MEMBERS_ONLY, is_warning=True)


def _row(viewer: Viewer[Meeting], listing: Listing) -> dict[str, Any]:
    if (dispute := listing.viewer) is None:
        return {"listing": listing}
    assert viewer.user is not None
    door = door_for(viewer.user)
    quorum, expected = quorums(viewer).get(listing.item.pk, (None, None))
    has_begun = quorum is not None and any(one.present for one, _ in quorum.standings)
    shown = quorum if has_begun else expected
    mine = [one for one, _ in quorum.standings if one.key == viewer.user.pk] if quorum else []
    declared = mine[0].independent if mine and dispute.has(Role.MEMBER) else True
    declare = dispute.kind.actions["declare_interest"]
    return {
        "listing": listing,
        "url": door.case_url(dispute.case),
        "is_quorate": shown and shown.is_quorate,
        "quorum_label": shown and _QUORUM_LABELS[has_begun, shown.is_quorate],
        "stands_aside": declared is False,
        "declare_url": declared is None and door.action_url(dispute.kind, declare, dispute.case),
    }


def _item_panels(meeting: Viewer[Meeting], listing: Listing) -> Iterator[Panel]:
    """The item being voted on, or else the next. The rest are a link away, so that a long agenda
    costs no more than a short one."""
    viewer = listing.viewer
    assert viewer is not None
    dispute, door = viewer.case, door_for(viewer.user)
    rebate = known_to(viewer).estimate(dispute.decision(viewer.today, Route.DISPUTE))
    quorum, _ = quorums(meeting)[listing.item.pk]
    tried = [
        each
        for each in availability_for(viewer, timezone.now())
        if each.action.name in _HEARING_ACTIONS
    ]
    context = {
        "buttons": [
            (each.action, door.action_url(viewer.kind, each.action, dispute))
            for each in sorted(tried, key=lambda each: each.action.style != "primary")
            if not each.refusal
        ],
        "refusals": [
            (each.action.label, each.refusal.reason)
            for each in tried
            if each.refusal and dispute.state == State.VOTING and each.action.name != "open_vote"
        ],
        "papers_url": door.case_url(dispute),
    }
    facts = [
        Fact("Between", dispute.title),
        Fact("Site", dispute.subject),
        Fact("At stake", rebate and rebate.summary, hint="An estimate, as if decided today."),
        Fact("Quorum", quorum.working.steps[0], hint=quorum.working.steps[1]),
    ]
    is_voting, number = dispute.state == State.VOTING, listing.item.number
    yield Panel(
        f"{'The vote is open' if is_voting else 'Next'}: item {number}",
        text=f"The motion: {motion(dispute)}",
        template="disputes/next_steps.html",
        context=context,
        part=SUMMARY,
        is_warning=is_voting,
    )
    yield Panel(f"About item {number}", facts, part=SUMMARY, discloses=[dispute])
    side = Panel("The Customer's case", text=dispute.customer_case, part=SUMMARY, half=True)
    yield side
    answer = dispute.distributor_case or "The distributor has not answered."
    yield replace(side, title="The distributor's case", text=answer)
