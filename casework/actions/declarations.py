"""An action is declared once. The portal, the admin and the API all offer it from here."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from inspect import getdoc
from typing import TYPE_CHECKING, Any, TypeVar

from casework.forms import ActionForm
from casework.models import Case
from casework.roles import DETAILS, Role

if TYPE_CHECKING:
    from casework.access import Viewer
    from casework.actions.step import Step

Effect = Callable[["Step[Any]"], None]
_E = TypeVar("_E", bound=Effect)


@dataclass(frozen=True, kw_only=True)
class Action:
    name: str
    """The function's name. If the model has a transition of that name, the action makes it."""
    effect: Effect
    by: Sequence[Role]
    label: str
    """On its button: "Issue the notice"."""
    done: str
    """In the timeline and in e-mails: "Notice issued to the distributor"."""
    paragraph: str = ""
    form: type[ActionForm] = ActionForm
    part: str = DETAILS
    """Who may see its note and its files."""
    guard: Effect | None = None
    """Raises `Refusal`. It runs for every row of a list, so it must make no query."""
    slow_guard: Effect | None = None
    """The same, but it may query, and lists pass it over."""
    states: Sequence[str] = ()
    """Where there is no transition. By default, every state that is not closed."""
    even_when_closed: bool = False
    recorded_by: Sequence[Role] = ()
    """Who may enter it for a sender, when it came by e-mail or post."""
    offered: bool = True
    """If not, only another action can take it."""
    worth_offering: "Callable[[Viewer[Any]], bool] | None" = None
    """Keeps a harmless repeat off the page, without refusing it. It must make no query."""
    style: str = "secondary"
    """Of its button: `primary`, `secondary` or `warning`."""
    leads_to: str = ""
    """The slug of the kind of `step.leads_to`, which is then what the API answers with."""
    minor: bool = False
    """Seldom what someone came to do, so the case's page has a link for it and no button."""
    opens: bool = False

    @property
    def intro(self) -> str:
        """The first paragraph of the function's docstring, which users read above the form."""
        return " ".join((getdoc(self.effect) or "").partition("\n\n")[0].split())


_declared: dict[type[Case], list[Action]] = defaultdict(list)


def action(model: type[Case], **declaration: Any) -> Callable[[_E], _E]:
    """Declare the function below as an action. It is given a `Step`, and runs before the
    transition, inside the runner's transaction. The keywords are the fields of `Action`."""

    def declare(effect: _E) -> _E:
        _declared[model].append(Action(name=effect.__name__, effect=effect, **declaration))
        return effect

    return declare


def opening(model: type[Case], **declaration: Any) -> Callable[[_E], _E]:
    """An action that makes a case, with `step.begin`. A kind's first is its usual one."""
    return action(model, opens=True, **declaration)


def declared_for(model: type[Case]) -> list[Action]:
    return [*_declared[model], *_declared[Case]]
