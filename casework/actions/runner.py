"""The one function that carries an action out, in one transaction."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.core.files.storage import default_storage
from django.db import OperationalError, transaction

from casework import earlier, locks, outbox
from casework.access import find
from casework.actions import checks
from casework.actions.step import Step
from casework.audit import chain, seals
from casework.errors import Refusal, require_valid
from casework.forms import as_form_data
from casework.kinds import C, kind_for, kind_of
from casework.models import Case, User
from casework.timers import deadlines
from schedule32.errors import InputError
from schedule32.working import long_date
from schedule32.working_days import london_date

_DEADLOCK = "40P01"


def perform(
    case: Case,
    name: str,
    *,
    user: User | None,
    now: datetime,
    data: Mapping[str, Any] | None = None,
    arguments: object = None,
    recording: bool = False,
    arrived_after: int | None = None,
    given: Mapping[str, Any] | None = None,
) -> Step[Any]:
    """Take an action on a case. `step.case` is the case as it then stands.

    Raises `NoSuchCase`, `NotYours`, `Refusal` or `InvalidInput`, in that order, with nothing
    saved. `data` is what the form reads, files and all, and `arguments` is an instance of the
    action's own class. `given` is 0.1.0's form of it. With no user, Reband itself acts.
    """
    kind = kind_of(case)
    with all_or_nothing():
        locks.lock_case_row(case.pk)
        viewer = find(kind, user, london_date(now), pk=case.pk)
        step = checks.step_for(kind, kind.actions[name], viewer, user, now)
        step.given = given or {}
        step.arrived_after = step.given.get(earlier.ARRIVED_AFTER, arrived_after)
        _carry_out(step, data or {}, arguments, recording)
    return step


def open_case(
    model: type[C],
    name: str,
    *,
    user: User | None,
    now: datetime,
    data: Mapping[str, Any] | None = None,
    arguments: object = None,
    recording: bool = False,
    given: Mapping[str, Any] | None = None,
) -> Step[C]:
    """Make a case through one of its kind's openings, as `perform` takes an action."""
    kind = kind_for(model)
    with all_or_nothing():
        step = checks.step_for(kind, kind.openings[name], None, user, now)
        step.given = given or {}
        _carry_out(step, data or {}, arguments, recording)
    return step


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """Run a transaction, and ask the loser of a contest for locks to try again."""
    try:
        with transaction.atomic():
            yield
    except OperationalError as error:
        deadlocked = getattr(error.__cause__, "sqlstate", "") == _DEADLOCK
        if not deadlocked and "database is locked" not in str(error):
            raise
        raise Refusal("Someone else was changing this at the same moment. Try again.") from error


def _carry_out(
    step: Step[Any], data: Mapping[str, Any], arguments: object, recording: bool
) -> None:
    checks.check_actor(step, recording=recording)
    checks.check_state(step)
    if recording:
        checks.take_receipt(step, data)
    checks.check_guards(step)
    step.form = step.action.form(*as_form_data(data), step=step)
    require_valid(step.form)
    step.arguments = _checked(step, arguments)
    try:
        _apply(step)
    except BaseException as error:
        for stored in step.stored_files:
            default_storage.delete(stored)
        if isinstance(error, InputError):
            step.reject(None, str(error))
        raise


def _checked(step: Step[Any], arguments: object) -> object:
    expected = step.action.arguments
    if arguments is None:
        return earlier.arguments_from(step.given, expected)
    if not isinstance(arguments, expected):
        got = type(arguments).__name__
        raise TypeError(f"{step.action.name} takes {expected.__name__}, not {got}.")
    return arguments


def _apply(step: Step[Any]) -> None:
    action = step.action
    from_state = "" if action.opens else step.case.state
    before = {} if action.opens else dict(vars(step.case))
    sealed = {} if action.opens else seals.values_of(step.case, action.name)
    answers = step.form.answers_for_the_record()
    action.effect(step)
    step.store_uploads()
    case = step.case
    if not action.opens and action.name in step.kind.transitions:
        getattr(case, action.name)(*([step.target] if step.target else []))
    _note_whether_closed(step, from_state)
    step.detail |= seals.for_event(case, sealed, action.name)
    event = chain.append(
        case,
        user=step.user,
        now=step.now,
        actor_name=_actor_name(step),
        action=action.name,
        paragraph=action.paragraph,
        from_state=from_state,
        summary=step.summary or action.done,
        note=step.note,
        part=step.part or action.part,
        detail=_detail(step, answers),
    )
    case.save(update_fields=_changed_fields(case, before))
    outbox.queue(case, step.emails, key=f"event:{case.pk}:{event.sequence}", now=step.now)
    for work in step.afterwards:
        work()
    if step.afterwards:
        step.case = case.reloaded()


def _changed_fields(case: Case, before: Mapping[str, Any]) -> list[str]:
    """Name the fields to save. A list or a dictionary may have changed in place, so it counts."""
    names = {each.attname for each in case._meta.concrete_fields if not each.primary_key}
    return [
        name
        for name, value in vars(case).items()
        if name in names and (isinstance(value, list | dict) or (name, value) not in before.items())
    ]


def _note_whether_closed(step: Step[Any], from_state: str) -> None:
    case = step.case
    if not step.kind.stages[case.state].closed:
        case.closed_at = None
    elif case.state != from_state:
        case.closed_at = step.now
        for deadline in list(case.open_deadlines):
            deadlines.cancel(case, deadline, step.received_date)
    deadlines.note_what_is_next(case)


def _actor_name(step: Step[Any]) -> str:
    name = chain.name_of(step.user)
    if not step.received_via:
        return name
    came = f"by {step.received_via} on {long_date(step.received_date)}"
    return f"{step.organisation}, {came}, recorded by {name}"


def _detail(step: Step[Any], answers: dict[str, Any]) -> dict[str, Any]:
    files = [{"key": one.key, "name": one.name, "sha256": one.sha256} for one in step.documents]
    return {
        "answers": answers,
        "documents": files,
        "received_date": step.received_date,
        **step.detail,
    }
