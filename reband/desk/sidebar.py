"""The admin's menu, in the order of the Secretariat's work."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst

from casework.kinds import all_kinds

_Item = tuple[str, str, str]
"""A label, an icon and a name. One with a dot is a model's list; any other is a URL's name."""

# The pages that list no kind of case, by position, which each kind's `in_admin` also gives.
_OTHER_PAGES: dict[str, dict[int, _Item]] = {
    "Today": {
        10: ("Dashboard", "dashboard", "admin:index"),
        20: ("Queue", "inbox", "casework.case"),
        30: ("Panel report", "bar_chart", "panel-report"),
    },
    "Cases": {},
    "Committee": {20: ("Seats", "groups", "admin-committee")},
    "Money": {
        20: ("Ledger", "account_balance", "rebates.share"),
        30: ("Charges", "sell", "rebates.chargeissue"),
    },
    "Register": {
        10: ("Sites", "factory", "banding.site"),
        50: ("Private networks", "lan", "private_networks.licenceexemptsystem"),
    },
    "People": {
        10: ("Organisations", "domain", "casework.organisation"),
        20: ("People", "person", "casework.user"),
        30: ("Invitations", "mail", "accounts.invitation"),
        40: ("Agents", "handshake", "casework.appointment"),
        50: ("API tokens", "key", "accounts.apitoken"),
        60: ("Changes of access", "history", "accounts.accesschange"),
    },
    "Upkeep": {
        10: ("One-off holidays", "event_busy", "casework.holiday"),
        20: ("Outbox", "outbox", "casework.message"),
    },
}


def _with_the_kinds() -> dict[str, list[_Item]]:
    placed = {title: list(items.items()) for title, items in _OTHER_PAGES.items()}
    for kind in all_kinds():
        if its := kind.in_admin:
            item = (its.label or capfirst(kind.plural), its.icon, kind.model._meta.label_lower)
            placed.setdefault(its.section, []).append((its.position, item))
    return {title: [item for _, item in sorted(items)] for title, items in placed.items()}


SECTIONS = _with_the_kinds()


def sections(request: HttpRequest) -> list[dict[str, Any]]:
    return [
        {
            "title": title,
            "items": [
                {"title": label, "icon": icon, "link": _address(name)}
                for label, icon, name in items
            ],
        }
        for title, items in SECTIONS.items()
    ]


def _address(name: str) -> str:
    return reverse(f"admin:{name.replace('.', '_')}_changelist" if "." in name else name)
