"""Every page and list that a GET can reach. A new route is found without being named here."""

import re
from datetime import timedelta

from django.urls import get_resolver, reverse
from django.utils import timezone

from casework.accounts.models import CalendarFeed, hash_key
from casework.views.doors import ADMIN
from disputes.models import Dispute
from private_networks.models import LicenceExemptSystem

# These read no case: they sign in or out, or describe the API.
_BESIDE_THE_POINT = re.compile(
    r"/(demo|accounts/.+|api/v1/(schema|docs)|api/v1"
    r"|admin/(login|logout|password_change.*|jsi18n|autocomplete|search|.*/add))/"
)
_NARROWED = (
    "/disputes/?state=open",
    "/disputes/?state=closed",
    "/disputes/?state=confirmed",
    "/disputes/?sort=due",
    "/ledger/?show=all",
    "/admin/casework/case/?due=overdue",
    "/admin/casework/case/?waiting=secretariat",
    "/admin/disputes/dispute/?stage=confirmed",
)


def every_page(cases, user):
    """Each page's name and address, with a page for each of `cases`. Some will not be `user`'s."""
    plain = [each for each in _addresses(get_resolver()) if not _BESIDE_THE_POINT.fullmatch(each)]
    pages = {address: address for address in (*plain, *_NARROWED, "/healthz")}
    for case in cases:
        for address in (case.get_absolute_url(), f"/api/v1{case.get_absolute_url()}"):
            pages[address.replace(f"/{case.key}/", f"/({case.state})/")] = address
        in_admin = ADMIN.case_url(case)
        pages[in_admin.replace(f"/{case.pk}/", f"/({case.state})/")] = in_admin
    dispute = Dispute.objects.exclude(site=None).earliest("pk")
    for name, text in (
        ("reference", dispute.reference),
        ("MPAN", dispute.meter),
        ("name", dispute.site.name),
        ("no such name", "Zanzibar"),
    ):
        for address in ("/disputes/", "/admin/casework/case/"):
            pages[f"{address}?q=({name})"] = f"{address}?q={text}"
    pages["/sites/(one)/"] = dispute.site.get_absolute_url()
    pages["/api/v1/sites/(one)/"] = reverse("api:site", args=[dispute.meter])
    system = LicenceExemptSystem.objects.earliest("pk")
    pages["/private-networks/(one)/"] = reverse("private-network", args=[system.pk])
    long_ago = timezone.localdate() - timedelta(days=5 * 365)
    pages["/report/?first_date=(five years ago)"] = f"/report/?first_date={long_ago}"
    pages["the calendar feed"] = reverse("calendar-feed", args=[_calendar_key(user)])
    return pages


def _addresses(resolver, start="/"):
    for route in resolver.url_patterns:
        address = f"{start}{route.pattern}"
        if hasattr(route, "url_patterns"):
            yield from _addresses(route, address)
        elif re.fullmatch(r"[\w/-]*", address):
            yield address


def _calendar_key(user):
    key = f"feed-of-{user.pk}"
    fresh = {"key_hash": hash_key(key), "created_at": timezone.now()}
    CalendarFeed.objects.update_or_create(user=user, defaults=fresh)
    return key
