"""Where a kind of case appears in the menus. A menu only links: each page checks for itself who
may open it."""

from collections.abc import Callable
from dataclasses import dataclass

from casework.models import User

Audience = Callable[[User | None], bool]


def everyone(user: User | None) -> bool:
    return True


def nobody(user: User | None) -> bool:
    return False


def signed_in(user: User | None) -> bool:
    return user is not None


def people_of(*kinds: str) -> Audience:
    return lambda user: user is not None and user.works_for(*kinds)


def all_but(*kinds: str) -> Audience:
    return lambda user: not people_of(*kinds)(user)


@dataclass(frozen=True, kw_only=True)
class InPortal:
    shown_to: Audience
    daily_for: Audience = everyone
    """Others find it under "More"."""
    position: int = 65
    """Entries are sorted by this. The default comes after the other kinds of case."""


@dataclass(frozen=True, kw_only=True)
class InAdmin:
    section: str = "Cases"
    icon: str = "folder"
    """The name of a Material Symbol."""
    label: str = ""
    """By default, the kind's plural."""
    position: int = 100
    """Within its section."""
