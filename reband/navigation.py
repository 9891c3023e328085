"""The portal's menu. It only offers pages: each page checks for itself who may open it."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils import timezone

from banding.queries.access import KEEPERS, SITE_VIEWERS
from casework.models import REGISTRANT_KINDS, User
from casework.models import OrganisationKind as Kind
from disputes.queries.seats import may_see_committee

Audience = Callable[[User | None], bool]


def everyone(user: User | None) -> bool:
    return True


def signed_in(user: User | None) -> bool:
    return user is not None


def people_of(*kinds: str) -> Audience:
    return lambda user: user is not None and user.works_for(*kinds)


def follows_the_committee(user: User | None) -> bool:
    return user is not None and may_see_committee(user, timezone.localdate())


@dataclass(frozen=True)
class Entry:
    label: str
    url_name: str
    shown_to: Audience
    url_args: tuple[str, ...] = ()


MENU = [
    Entry("Home", "home", signed_in),
    # Cases
    Entry("Disputes", "dispute-list", signed_in),
    Entry("Meetings", "meeting-list", follows_the_committee),
    Entry("Committee", "committee", follows_the_committee),
    Entry("Applications", "application-list", people_of(*SITE_VIEWERS)),
    Entry("Reclassifications", "reclassification-list", people_of(*SITE_VIEWERS)),
    Entry("Statements", "statement-list", people_of(*SITE_VIEWERS)),
    Entry("Ledger", "ledger", people_of(*KEEPERS, *REGISTRANT_KINDS, Kind.AUTHORITY)),
    # Sites and charges
    Entry("Charges", "charges", people_of(Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.SUPPLIER)),
    Entry("Sites", "sites", people_of(*SITE_VIEWERS)),
    Entry("Register loads", "load-list", people_of(*KEEPERS)),
    Entry(
        "Band reviews",
        "review-list",
        people_of(*KEEPERS, *REGISTRANT_KINDS, Kind.BANDING_AGENT, Kind.AUTHORITY),
    ),
    Entry(
        "Private networks",
        "private-networks",
        people_of(Kind.CUSTOMER, Kind.AGENT, Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.AUTHORITY),
    ),
    Entry("Portfolio check", "portfolio", people_of(Kind.AGENT, *REGISTRANT_KINDS)),
    Entry("Panel report", "panel-report", people_of(Kind.AUTHORITY)),
    # Open to all
    Entry("Check a band", "check", everyone),
    Entry("Secretariat's desk", "admin:index", people_of(Kind.SECRETARIAT)),
]
