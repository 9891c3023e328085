"""How kinds and actions were declared in 0.1.0. Programs may still say these; Reband does not."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from types import SimpleNamespace
from typing import Any, TypedDict

from django.utils.module_loading import import_string

from casework.roles import DETAILS, PROGRESS, SUBJECT

ARRIVED_AFTER = "arrived_after"


class KindAttributes:
    notice = ""
    serializer = "casework.api.serializers.CaseSerializer"

    def __init__(self: Any) -> None:
        self.caution = self.notice = self.notice or self.caution
        if self.serializer_class and self.serializer == KindAttributes.serializer:
            self.serializer = f"{self.serializer_class.__module__}.{self.serializer_class.__name__}"
        else:
            self.serializer_class = import_string(self.serializer)

    @cached_property
    def predates_tables(self: Any) -> bool:
        """Such a kind answers for its parts in `may_see`, and its faults are only warnings."""
        answers = sum("may_see" in vars(each) for each in type(self).__mro__)
        return answers > 1 or not (self.action_list or self.who_sees)


def is_seen_without_a_table(kind: Any, part: str) -> bool:
    """Let the parties of a kind with no table see the standard parts and those of its actions."""
    declared = (kind.actions | kind.openings).values()
    return part in (SUBJECT, PROGRESS, DETAILS) or any(each.part == part for each in declared)


class ActionKeywords(TypedDict, total=False):
    guard: Callable[[Any], None] | None
    slow_guard: Callable[[Any], None] | None
    even_when_closed: bool
    offered: bool
    worth_offering: Callable[[Any], bool] | None


@dataclass(frozen=True, kw_only=True)
class ActionFields:
    guard: Callable[[Any], None] | None = None
    slow_guard: Callable[[Any], None] | None = None
    even_when_closed: bool = False
    offered: bool = True
    worth_offering: Callable[[Any], bool] | None = None


def arguments_from(given: Mapping[str, Any], arguments: Any) -> Any:
    """Make an action's arguments from a dictionary, which could hold anything besides."""
    if not (names := [one.name for one in fields(arguments)]):
        return SimpleNamespace(**given)
    return arguments(**{name: given[name] for name in names if name in given})
