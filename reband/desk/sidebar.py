"""The admin's menu, in the order of the Secretariat's work."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse

# A name with a dot is a model's list in the admin. Any other is a URL's name.
SECTIONS = {
    "Today": [
        ("Dashboard", "dashboard", "admin:index"),
        ("Queue", "inbox", "casework.case"),
        ("Panel report", "bar_chart", "panel-report"),
    ],
    "Cases": [
        ("Disputes", "gavel", "disputes.dispute"),
        ("Applications", "edit_document", "reclassification.application"),
        ("Reclassifications", "verified", "reclassification.reclassification"),
        ("Returns to Final Demand", "undo", "reclassification.finaldemandreturn"),
        ("Transitional cases", "history_edu", "reclassification.transitionalcase"),
        ("Private network claims", "hub", "private_networks.privatenetworkclaim"),
    ],
    "Committee": [
        ("Meetings", "event", "disputes.meeting"),
        ("Seats", "groups", "admin-committee"),
        ("Terms of office", "badge", "disputes.office"),
    ],
    "Money": [
        ("Statements", "receipt_long", "rebates.statement"),
        ("Ledger", "account_balance", "rebates.share"),
        ("Charges", "sell", "rebates.chargeissue"),
        ("Charge imports", "upload_file", "rebates.chargeimport"),
    ],
    "Register": [
        ("Sites", "factory", "banding.site"),
        ("Register loads", "upload", "banding.load"),
        ("Band reviews", "tune", "banding.review"),
        ("Review returns", "assignment_return", "banding.return"),
        ("Private networks", "lan", "private_networks.licenceexemptsystem"),
    ],
    "People": [
        ("Organisations", "domain", "casework.organisation"),
        ("People", "person", "casework.user"),
        ("Invitations", "mail", "accounts.invitation"),
        ("Agents", "handshake", "casework.appointment"),
        ("API tokens", "key", "accounts.apitoken"),
        ("Changes of access", "history", "accounts.accesschange"),
    ],
    "Upkeep": [
        ("One-off holidays", "event_busy", "casework.holiday"),
        ("Outbox", "outbox", "casework.message"),
    ],
}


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
