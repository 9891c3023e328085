"""An action is declared once. The portal, the admin and the API all offer it from here."""

from collections.abc import Callable, Sequence
from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from inspect import getdoc
from typing import Any, Literal, Unpack

from casework import earlier, registry
from casework.access import Viewer
from casework.actions.step import A, F, NoArguments, Step
from casework.forms import ActionForm
from casework.kinds import ALWAYS, C
from casework.registry import declared_for as declared_for
from casework.roles import DETAILS, Role

Effect = Callable[[Step[C, F, A]], None]
Guard = Callable[[Step[C]], None]
"""Raises `Refusal`. It runs for every row of a list, so it must make no query unless `slow`."""
Style = Literal["primary", "secondary", "warning"]


@dataclass(frozen=True)
class _Slow:
    guard: Guard[Any]

    def __call__(self, step: Step[Any]) -> None:
        self.guard(step)


def slow(guard: Guard[C]) -> Guard[C]:
    """Mark a guard that makes queries, so that lists pass it over."""
    return _Slow(guard)


def is_slow(guard: Guard[Any]) -> bool:
    return isinstance(guard, _Slow)


@dataclass(frozen=True, kw_only=True)
class Action(earlier.ActionFields):
    name: str
    """The function's name. If the model has a transition of that name, the action makes it."""
    effect: Effect[Any, Any, Any]
    opens: bool = False

    # Whether it may be taken: by whom, in which states, and unless what.
    by: Sequence[Role]
    recorded_by: Sequence[Role] = ()
    """Who may enter it for a sender, when it came by e-mail or post."""
    states: Sequence[str] = ()
    """Only for an action with no transition: a list, `WHILE_OPEN` or `ALWAYS`."""
    guards: Sequence[Guard[Any]] = ()

    # What it takes.
    form: type[ActionForm] = ActionForm
    """What a person types and attaches."""
    arguments: type[Any] = NoArguments
    """A dataclass of what calling code hands over. Nothing from a user can get in there."""

    # What is said of it.
    label: str
    """On its button: "Issue the notice"."""
    done: str
    """In the timeline and in e-mails: "Notice issued to the distributor"."""
    paragraph: str = ""
    part: str = DETAILS
    """Who may see its note and its files."""
    style: Style = "secondary"
    minor: bool = False
    """Seldom what someone came to do, so the case's page has a link for it and no button."""
    shown_when: Callable[[Viewer[Any]], bool] | None = None
    """Keeps it off the page where it would be noise. It refuses nothing, and makes no query."""
    leads_to: str = ""
    """The slug of the kind of `step.leads_to`, which is then what the API answers with."""

    def __post_init__(self) -> None:
        more = filter(None, [self.guard, self.slow_guard and slow(self.slow_guard)])
        vars(self).update(
            guards=tuple(dict.fromkeys([*self.guards, *more])),
            states=ALWAYS if self.even_when_closed else self.states,
            shown_when=self.shown_when or self.worth_offering,
            offered=self.is_for_people,
        )

    @property
    def intro(self) -> str:
        """The first paragraph of the function's docstring, which users read above the form."""
        return " ".join((getdoc(self.effect) or "").partition("\n\n")[0].split())

    @cached_property
    def is_for_people(self) -> bool:
        """False if only Reband takes it, or if it needs arguments, which only code can give."""
        needs = any(one.default is one.default_factory is MISSING for one in fields(self.arguments))
        return self.offered and not needs and any(role != Role.SYSTEM for role in self.by)


def action(
    model: type[C],
    *,
    by: Sequence[Role],
    label: str,
    done: str,
    recorded_by: Sequence[Role] = (),
    states: Sequence[str] = (),
    guards: Sequence[Guard[C]] = (),
    form: type[F] | None = None,
    arguments: type[A] | None = None,
    paragraph: str = "",
    part: str = DETAILS,
    style: Style = "secondary",
    minor: bool = False,
    shown_when: Callable[[Viewer[C]], bool] | None = None,
    leads_to: str = "",
    opens: bool = False,
    **declaration: Unpack[earlier.ActionKeywords],
) -> Callable[[Effect[C, F, A]], Effect[C, F, A]]:
    """Declare the function below as an action. It is given a `Step`, and runs before the
    transition, inside the runner's transaction. `Action` explains the keywords."""

    def declare(effect: Effect[C, F, A]) -> Effect[C, F, A]:
        declared = Action(
            name=effect.__name__,
            effect=effect,
            opens=opens,
            by=by,
            recorded_by=recorded_by,
            states=states,
            guards=guards,
            form=form or ActionForm,
            arguments=arguments or NoArguments,
            label=label,
            done=done,
            paragraph=paragraph,
            part=part,
            style=style,
            minor=minor,
            shown_when=shown_when,
            leads_to=leads_to,
            **declaration,
        )
        registry.declared[model].append(declared)
        return effect

    return declare


def opening(
    model: type[C],
    *,
    by: Sequence[Role],
    label: str,
    done: str,
    recorded_by: Sequence[Role] = (),
    guards: Sequence[Guard[C]] = (),
    form: type[F] | None = None,
    arguments: type[A] | None = None,
    paragraph: str = "",
    part: str = DETAILS,
    style: Style = "secondary",
    **declaration: Any,
) -> Callable[[Effect[C, F, A]], Effect[C, F, A]]:
    """Declare an action that makes a case, with `step.begin`. A kind's first is its usual one."""
    return action(
        model,
        opens=True,
        by=by,
        label=label,
        done=done,
        recorded_by=recorded_by,
        guards=guards,
        form=form,
        arguments=arguments,
        paragraph=paragraph,
        part=part,
        style=style,
        **declaration,
    )
