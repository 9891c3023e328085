"""The kinds of case and their actions, as they are declared. It imports none of the engine, so
any part of the engine can ask it."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from casework.actions.declarations import Action
    from casework.kinds import C, CaseKind
    from casework.models import Case

_K = TypeVar("_K", bound="type[CaseKind[Any]]")

registered: "list[CaseKind[Any]]" = []
"""Every registration, even one whose slug was taken, for the start-up checks to find."""
declared: "dict[type[Case], list[Action]]" = defaultdict(list)
_by_slug: "dict[str, CaseKind[Any]]" = {}


def register(kind: _K) -> _K:
    """Give a kind of case its pages, its admin and its API."""
    registered.append(kind())
    _by_slug[kind.slug] = registered[-1]
    return kind


def all_kinds() -> "list[CaseKind[Any]]":
    return list(_by_slug.values())


def reported_kinds() -> "list[CaseKind[Any]]":
    return [kind for kind in _by_slug.values() if kind.is_reported]


def kind_named(slug: str) -> "CaseKind[Any]":
    return _by_slug[slug]


def kind_of(case: "Case") -> "CaseKind[Any]":
    return _by_slug[case.kind]


def kind_for(model: "type[C]") -> "CaseKind[C]":
    return next(kind for kind in _by_slug.values() if kind.model is model)


def declared_for(model: "type[Case]") -> "list[Action]":
    """List a model's own actions, and then those that it inherits."""
    return [action for each in model.__mro__ for action in declared.get(each, ())]
