"""The portal's menu: each kind's own entry, among the pages that list no cases."""

from dataclasses import dataclass

from django.utils.text import capfirst

from banding.queries.access import KEEPERS, SITE_VIEWERS
from casework.kinds import all_kinds
from casework.menus import Audience, all_but, everyone, nobody, people_of, signed_in
from casework.models import REGISTRANT_KINDS
from casework.models import OrganisationKind as Kind
from disputes.kind.meeting import follows_the_committee


@dataclass(frozen=True)
class Entry:
    label: str
    url_name: str
    shown_to: Audience
    daily_for: Audience = everyone
    """Others find it under "More"."""


_BUSY = (Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.AUTHORITY, *REGISTRANT_KINDS)
_CLAIMANTS = (Kind.CUSTOMER, Kind.AGENT)

# By position, which each kind's `in_portal` also gives.
_OTHER_PAGES = {
    10: Entry("Home", "home", signed_in),
    20: Entry("Secretariat's desk", "admin:index", people_of(Kind.SECRETARIAT)),
    45: Entry("Committee", "committee", follows_the_committee, all_but(*_BUSY)),
    80: Entry(
        "Ledger",
        "ledger",
        people_of(*KEEPERS, *REGISTRANT_KINDS, Kind.AUTHORITY),
        people_of(Kind.DISTRIBUTOR, *REGISTRANT_KINDS),
    ),
    90: Entry("Sites", "sites", people_of(*SITE_VIEWERS)),
    110: Entry(
        "Charges", "charges", people_of(Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.SUPPLIER), nobody
    ),
    130: Entry(
        "Private networks",
        "private-networks",
        people_of(*_CLAIMANTS, Kind.DISTRIBUTOR, Kind.SECRETARIAT, Kind.AUTHORITY),
        nobody,
    ),
    140: Entry(
        "Portfolio check",
        "portfolio",
        people_of(Kind.AGENT, *REGISTRANT_KINDS),
        people_of(Kind.AGENT),
    ),
    150: Entry("Panel report", "panel-report", people_of(Kind.AUTHORITY)),
    160: Entry("Check a band", "check", everyone, all_but(*_BUSY)),
}


def _entries() -> list[Entry]:
    placed = list(_OTHER_PAGES.items())
    for kind in all_kinds():
        if its := kind.in_portal:
            entry = Entry(capfirst(kind.plural), f"{kind.slug}-list", its.shown_to, its.daily_for)
            placed.append((its.position, entry))
    return [entry for _, entry in sorted(placed, key=lambda each: each[0])]


MENU = _entries()
