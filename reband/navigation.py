"""The portal's menu. It only offers pages: each page checks for itself who may open it."""

from collections.abc import Callable
from dataclasses import dataclass

from casework.models import OrganisationKind as Kind
from casework.models import User

Audience = Callable[[User | None], bool]


def everyone(user: User | None) -> bool:
    return True


def signed_in(user: User | None) -> bool:
    return user is not None


def people_of(*kinds: str) -> Audience:
    return lambda user: user is not None and user.works_for(*kinds)


@dataclass(frozen=True)
class Entry:
    label: str
    url_name: str
    shown_to: Audience
    url_args: tuple[str, ...] = ()


MENU = [
    # Cases
    # Sites and charges
    Entry("Charges", "charges", people_of(Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.SUPPLIER)),
    # Open to all
    Entry("Check a band", "check", everyone),
    Entry("Secretariat's desk", "admin:index", people_of(Kind.SECRETARIAT)),
]
