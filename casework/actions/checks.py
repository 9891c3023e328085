"""Whether someone may take an action now. The runner asks, and so do the pages that offer it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils import timezone

from casework.access import Viewer, party_roles, role_by_trade
from casework.actions.declarations import Action, is_slow
from casework.actions.step import Step
from casework.errors import NoSuchCase, NotYours, Refusal, Untimely, require_valid
from casework.forms import ReceiptForm, as_form_data
from casework.kinds import C, CaseKind
from casework.models import Organisation, User
from casework.roles import Role
from schedule32.working import in_a_sentence
from schedule32.working_days import london_date


@dataclass(frozen=True)
class Availability:
    """An action that is this person's to take: open, or with the reason why not."""

    action: Action
    refusal: Refusal | None = None


def step_for(
    kind: CaseKind[C], action: Action, viewer: Viewer[C] | None, user: User | None, now: datetime
) -> Step[C]:
    """Make a step that nobody has checked yet. An opening has no viewer."""
    step = Step(
        kind=kind,
        action=action,
        user=user,
        organisation=user.organisation if user else None,
        roles=viewer.roles if viewer else _opening_roles(user),
        now=now,
        received_date=london_date(now),
    )
    if viewer:
        step.case, step.viewer = viewer.case, viewer
    return step


def check_actor(step: Step[Any], *, recording: bool = False) -> None:
    action = step.action
    if recording and not step.has(*action.recorded_by):
        raise NotYours(f"You cannot record “{action.label}” for someone else.")
    if not recording and not step.has(*action.by):
        whose = in_a_sentence([role.label for role in action.by], "or")
        raise NotYours(f"“{action.label}” is for {whose} to do.")


def check_state(step: Step[Any]) -> None:
    kind, action = step.kind, step.action
    if not action.opens and step.case.state not in kind.open_states[action.name]:
        stage = kind.stages[step.case.state].label
        raise Refusal(
            f"“{action.label}” is not open while this {kind.name} is at the stage “{stage}”.",
            action.paragraph,
        )


def check_guards(step: Step[Any], *, quickly: bool = False) -> None:
    for guard in step.action.guards:
        if not (quickly and is_slow(guard)):
            guard(step)


def take_receipt(step: Step[Any], data: Mapping[str, Any]) -> None:
    """Make the step the sender's, on the day that it really came."""
    receipt = require_valid(ReceiptForm(*as_form_data(data), step=step))
    sender = step.organisation = receipt.cleaned_data["sent_by"]
    trade = role_by_trade(sender)
    assert trade is not None
    step.roles = frozenset([trade]) if step.action.opens else party_roles(step.case, sender)
    step.received_date = receipt.cleaned_data["received_on"]
    step.received_via = receipt.cleaned_data["received_via"]


def requested_action(actions: Mapping[str, Action], name: str) -> Action:
    """Find the action that a request names."""
    if name not in actions:
        raise NoSuchCase("There is no such action.")
    if not actions[name].is_for_people:
        raise NotYours(f"“{actions[name].label}” is for Reband to do.")
    return actions[name]


def availability_for(
    viewer: Viewer[Any], now: datetime, *, quickly: bool = False
) -> list[Availability]:
    """Try each of this person's actions as the runner would. `quickly` skips the slow guards."""
    return list(_tried(viewer.kind.actions.values(), viewer, now, quickly))


def is_barred(viewer: Viewer[Any], now: datetime) -> bool:
    """Say whether this stage has main actions for this person, and a guard refuses every one."""
    kind, state = viewer.kind, viewer.case.state
    main = (a for a in kind.actions.values() if not a.minor and state in kind.open_states[a.name])
    refusals = [each.refusal for each in _tried(main, viewer, now, quickly=True)]
    return bool(refusals) and all(refusals)


def recording_for(viewer: Viewer[Any], now: datetime) -> list[Availability]:
    """Try what they may record at this stage, as each party's and as if it had come in time."""
    kind, case, tried = viewer.kind, viewer.case, []
    for name, action in kind.actions.items():
        if viewer.has(*action.recorded_by) and case.state in kind.open_states[name]:
            answers = []
            for sender in case.admitted_as(action.by):
                with suppress(NotYours):
                    answers.append(_refusal_to(sender, action, viewer, now))
            if answers:
                tried.append(Availability(action, answers[0] if all(answers) else None))
    return tried


def _refusal_to(
    sender: Organisation, action: Action, viewer: Viewer[Any], now: datetime
) -> Refusal | None:
    step = step_for(viewer.kind, action, viewer, viewer.user, now)
    step.organisation, step.roles = sender, party_roles(viewer.case, sender)
    for guard in action.guards:
        try:
            guard(step)
        except Untimely:
            continue
        except Refusal as refusal:
            return refusal
    return None


def openings_for(kind: CaseKind[Any], user: User, *, recording: bool = False) -> list[Action]:
    roles = _opening_roles(user)
    return [
        action
        for action in kind.openings.values()
        if action.is_for_people
        and roles.intersection(action.recorded_by if recording else action.by)
    ]


def _tried(
    actions: Iterable[Action], viewer: Viewer[Any], now: datetime, quickly: bool
) -> Iterator[Availability]:
    for action in actions:
        if not (viewer.has(*action.by) and action.is_for_people):
            continue
        if action.shown_when and not action.shown_when(viewer):
            continue
        step = step_for(viewer.kind, action, viewer, viewer.user, now)
        try:
            check_state(step)
            check_guards(step, quickly=quickly)
        except Refusal as refusal:
            yield Availability(action, refusal)
        except NotYours:
            continue
        else:
            yield Availability(action)


def _opening_roles(user: User | None) -> frozenset[Role]:
    if user is None:
        return frozenset([Role.SYSTEM])
    trade = role_by_trade(user.organisation)
    return frozenset([trade] if trade and user.is_active else [])


# Names from 0.1.0.
Offer = Availability
offered_action = requested_action
offers_to = availability_for


def recordable_by(viewer: Viewer[Any]) -> list[Action]:
    return [each.action for each in recording_for(viewer, timezone.now()) if not each.refusal]
