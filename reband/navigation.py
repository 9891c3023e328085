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


def nobody(user: User | None) -> bool:
    return False


def signed_in(user: User | None) -> bool:
    return user is not None


def people_of(*kinds: str) -> Audience:
    return lambda user: user is not None and user.works_for(*kinds)


def all_but(*kinds: str) -> Audience:
    return lambda user: not people_of(*kinds)(user)


def follows_the_committee(user: User | None) -> bool:
    return user is not None and may_see_committee(user, timezone.localdate())


@dataclass(frozen=True)
class Entry:
    label: str
    url_name: str
    shown_to: Audience
    daily_for: Audience = everyone
    """Others find it under "More"."""


_BUSY = (Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.AUTHORITY, *REGISTRANT_KINDS)
_CLAIMANTS = (Kind.CUSTOMER, Kind.AGENT)


MENU = [
    Entry("Home", "home", signed_in),
    Entry("Secretariat's desk", "admin:index", people_of(Kind.SECRETARIAT)),
    # Cases
    Entry("Disputes", "dispute-list", signed_in),
    Entry("Meetings", "meeting-list", follows_the_committee),
    Entry("Committee", "committee", follows_the_committee, all_but(*_BUSY)),
    Entry("Applications", "application-list", people_of(*SITE_VIEWERS)),
    Entry(
        "Reclassifications",
        "reclassification-list",
        people_of(*SITE_VIEWERS),
        people_of(Kind.DISTRIBUTOR, *REGISTRANT_KINDS),
    ),
    Entry("Statements", "statement-list", people_of(*SITE_VIEWERS)),
    Entry(
        "Ledger",
        "ledger",
        people_of(*KEEPERS, *REGISTRANT_KINDS, Kind.AUTHORITY),
        people_of(Kind.DISTRIBUTOR, *REGISTRANT_KINDS),
    ),
    # Sites and charges
    Entry("Sites", "sites", people_of(*SITE_VIEWERS)),
    Entry("Register loads", "load-list", people_of(*KEEPERS), nobody),
    Entry(
        "Charges", "charges", people_of(Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.SUPPLIER), nobody
    ),
    Entry(
        "Band reviews",
        "review-list",
        people_of(*KEEPERS, *REGISTRANT_KINDS, Kind.BANDING_AGENT, Kind.AUTHORITY),
        people_of(Kind.BANDING_AGENT),
    ),
    Entry(
        "Private networks",
        "private-networks",
        people_of(*_CLAIMANTS, Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.AUTHORITY),
        nobody,
    ),
    # Tools
    Entry(
        "Portfolio check",
        "portfolio",
        people_of(Kind.AGENT, *REGISTRANT_KINDS),
        people_of(Kind.AGENT),
    ),
    Entry("Panel report", "panel-report", people_of(Kind.AUTHORITY)),
    Entry("Check a band", "check", everyone, all_but(*_BUSY)),
]
