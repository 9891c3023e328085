"""Django's system checks for the kinds of case. A mistake in a declaration stops the start-up."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

from django.core import checks
from django.core.exceptions import ImproperlyConfigured

from casework import registry
from casework.actions import Action
from casework.api.serializers import serializer_of
from casework.forms import EvidenceField
from casework.kinds import ALWAYS, WHILE_OPEN, CaseKind
from casework.readers import STANDARD_PARTS
from casework.roles import ACCESS_LOG, INTERNAL, SUMMARY

TAG = "casework"
_ENGINES_PARTS = (SUMMARY, INTERNAL, ACCESS_LOG)
_Faults = Iterator[str]


@checks.register(TAG)
def check_kinds(**options: Any) -> list[checks.CheckMessage]:
    found = [message for kind in registry.all_kinds() for message in check_kind(kind)]
    found += [checks.Error(fault, id="casework.E012") for fault in _clashes()]
    return found + [checks.Warning(fault, id="casework.W013") for fault in _actions_of_no_kind()]


def check_kind(kind: CaseKind[Any]) -> list[checks.CheckMessage]:
    """Find one kind's faults. What ran under 0.1.0 must still start, so it gets only warnings."""
    name, is_old = type(kind).__name__, kind.predates_tables
    level, letter = (checks.WARNING, "W") if is_old else (checks.ERROR, "E")
    found = [
        checks.CheckMessage(level, fault, obj=name, id=f"casework.{letter}{number:03}")
        for number, find in _FINDERS.items()
        for fault in find(kind)
    ]
    return found + [
        checks.Warning(fault, obj=name, id="casework.W014") for fault in _faults_of_guests(kind)
    ]


def refuse_to_start_on_errors() -> None:
    """Run these checks where Django would not: in a web server, and in Reband's own commands."""
    if errors := [message for message in check_kinds() if message.is_serious()]:
        raise ImproperlyConfigured("\n".join(map(str, errors)))


def _declared_twice(kind: CaseKind[Any]) -> _Faults:
    counts = Counter((each.name, each.opens) for each in registry.declared_for(kind.model))
    for (name, _), count in counts.items():
        if count > 1:
            yield f"The action {name!r} is declared {count} times."


def _unlisted(kind: CaseKind[Any]) -> _Faults:
    names = {each.name for each in registry.declared_for(kind.model)}
    for effect in kind.action_list:
        if effect.__name__ not in names:
            yield f"{effect.__name__!r} is in action_list, but is no action of this model."
    for action in _own(kind):
        if not kind.lists(action):
            yield f"The action {action.name!r} is missing from action_list."


def _unbound(kind: CaseKind[Any]) -> _Faults:
    for action in _own(kind):
        yield from _faults_in_states(kind, action)


def _faults_in_states(kind: CaseKind[Any], action: Action) -> _Faults:
    if action.opens:
        return
    if action.name in kind.transitions:
        if action.states:
            yield f"The action {action.name!r} has a transition, so it cannot also give states."
    elif not action.states:
        yield (
            f"The action {action.name!r} has no transition of that name, and gives no states. "
            "Correct its name, or say in which states it can be taken."
        )
    elif action.states not in (ALWAYS, WHILE_OPEN):
        for state in action.states:
            if state not in kind.stages:
                yield f"The action {action.name!r} names '{state}', a state with no stage."


def _transitions_with_no_action(kind: CaseKind[Any]) -> _Faults:
    for name in sorted(kind.transitions - kind.actions.keys()):
        yield f"The transition {name!r} has no action of that name."


def _states_with_no_stage(kind: CaseKind[Any]) -> _Faults:
    reached = {state for move in kind.moves for state in (move.source, move.target)}
    for state in sorted(reached - kind.stages.keys()):
        yield f"A transition uses the state {state!r}, which has no stage."


def _missing_rows(kind: CaseKind[Any]) -> _Faults:
    if kind.predates_tables:
        yield "It should say who sees each part in who_sees, and not in may_see."
        return
    for part in STANDARD_PARTS:
        if part not in kind.who_sees:
            yield f"who_sees has no row for the part {part!r}, which every kind has."
    for part in _ENGINES_PARTS:
        if part in kind.who_sees:
            yield f"who_sees has a row for the part {part!r}, whose readers cannot be changed."


def _unknown_parts(kind: CaseKind[Any]) -> _Faults:
    for action in _own(kind):
        yield from _faults_in_parts(kind, action)
    for name, part in serializer_of(kind).parts.items():
        yield from _if_unknown(kind, part, f"The API field {name!r}")
    yield from _if_unknown(kind, kind.waiting_part, "waiting_part")


def _faults_in_parts(kind: CaseKind[Any], action: Action) -> _Faults:
    yield from _if_unknown(kind, action.part, f"The action {action.name!r}")
    for name, field in action.form.base_fields.items():
        if isinstance(field, EvidenceField) and field.part:
            yield from _if_unknown(kind, field.part, f"The upload {name!r} of {action.name!r}")


def _if_unknown(kind: CaseKind[Any], part: str, user_of_it: str) -> _Faults:
    if part not in _ENGINES_PARTS and not kind.knows(part):
        yield f"{user_of_it} names the part {part!r}, which is not in who_sees."


def _fields_with_no_part(kind: CaseKind[Any]) -> _Faults:
    serializer = serializer_of(kind)
    for name in serializer._declared_fields:
        if name not in serializer.parts:
            yield f"The API field {name!r} is in no part. Add it to {serializer.__name__}.parts."


def _broken_links(kind: CaseKind[Any]) -> _Faults:
    slugs = {each.slug for each in registry.all_kinds()}
    led_to = [each.leads_to for each in kind.actions.values() if each.leads_to]
    for slug in (*kind.see_also, *led_to):
        if slug not in slugs:
            yield f"It links to the kind {slug!r}, which is not registered."
    for seal, rows in kind.seals.rows.items() if kind.seals else ():
        for name in sorted({*rows.changed_by} - kind.actions.keys() - kind.openings.keys()):
            yield f"The seal {seal!r} is changed by {name!r}, which is no action."


def _unknown_milestones(kind: CaseKind[Any]) -> _Faults:
    for stage in kind.stages.values():
        if stage.milestone and stage.milestone not in kind.tracker:
            yield f"The milestone {stage.milestone!r} is not in the tracker."


def _dead_ends(kind: CaseKind[Any]) -> _Faults:
    for state, stage in kind.stages.items():
        here = [each for name, each in kind.actions.items() if state in kind.open_states[name]]
        for role in stage.waiting_on:
            if not any(role in each.by for each in here):
                yield f"The stage {stage.label!r} waits for {role.label}, who has no action in it."


def _clashes() -> _Faults:
    for first, second in combinations(registry.registered, 2):
        if isinstance(second, type(first)) or second.predates_tables:
            continue  # It may be meant to take the other's place.
        for name in ("slug", "path", "prefix", "model"):
            if getattr(first, name) == getattr(second, name):
                yield f"{type(first).__name__} and {type(second).__name__} have the same {name}."


def _actions_of_no_kind() -> _Faults:
    models = [kind.model for kind in registry.all_kinds()]
    for model, actions in registry.declared.items():
        if actions and not any(issubclass(each, model) for each in models):
            yield f"{model.__name__} has actions, but no kind is registered for it."


def _faults_of_guests(kind: CaseKind[Any]) -> _Faults:
    for action in registry.declared_for(kind.model):
        if _is_a_guest(kind, action):
            yield from _faults_in_states(kind, action)
            yield from _faults_in_parts(kind, action)


def _own(kind: CaseKind[Any]) -> list[Action]:
    return [each for each in registry.declared_for(kind.model) if not _is_a_guest(kind, each)]


def _is_a_guest(kind: CaseKind[Any], action: Action) -> bool:
    """Say whether another app declared the action, which this kind then cannot list."""
    app = kind.model._meta.app_config.name
    return not (kind.lists(action) or f"{action.effect.__module__}.".startswith(f"{app}."))


_FINDERS: dict[int, Callable[[CaseKind[Any]], _Faults]] = {
    1: _declared_twice,
    2: _unlisted,
    3: _unbound,
    4: _transitions_with_no_action,
    5: _states_with_no_stage,
    6: _missing_rows,
    7: _unknown_parts,
    8: _fields_with_no_part,
    9: _broken_links,
    10: _unknown_milestones,
    11: _dead_ends,
}
