"""The allow-list in which a kind of case says who may see each of its parts."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from casework.roles import DETAILS, PROGRESS, SUBJECT, Role

if TYPE_CHECKING:
    from casework.access import Viewer

Condition = Callable[["Viewer[Any]"], bool]
"""It is asked for every row of a list, so it must make no query."""
Readers = Mapping[Role | tuple[Role, ...], Condition]
"""Who sees one part, and when. A role that is left out never does."""
WhoSees = Mapping[str, Readers]

STANDARD_PARTS = (SUBJECT, PROGRESS, DETAILS)
"""The engine itself uses these, so every kind's table has a row for each."""
OVERSEERS_ONLY: Readers = {}


def always(viewer: "Viewer[Any]") -> bool:
    return True


def all_seen_by(*roles: Role) -> WhoSees:
    """Make the table of a kind that keeps nothing from these roles."""
    return {part: {roles: always} for part in STANDARD_PARTS}


def conditions_for(viewer: "Viewer[Any]", readers: Readers) -> Iterator[Condition]:
    """Yield the condition beside each role that the viewer holds."""
    for roles, condition in readers.items():
        if viewer.has(roles) if isinstance(roles, Role) else viewer.has(*roles):
            yield condition
