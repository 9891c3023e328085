"""Nobody can tell from their own pages what is kept from them (7.16).

A reader's pages are compared, to the byte and at one instant, between two histories that differ
only in a secret. So a count, an order, a time or a version that follows from it fails too.
"""

import difflib
import re
import secrets
from dataclasses import replace
from datetime import timedelta
from html import unescape

import pytest
import time_machine
from django.utils import timezone

from casework.accounts.models import CalendarFeed, hash_key
from casework.kinds import kind_for
from casework.models import Message
from casework.readers import always
from tests.deployment.confidentiality.hidden import SECRETS
from tests.deployment.confidentiality.walk import client_for, text_of
from tests.guarantees.transitions.kinds import TABLES, Offices, Returns, Reviews
from tests.guarantees.transitions.table import Cast
from tests.support.routes import all_routes
from tests.support.scenarios import shared, undone

pytestmark = [pytest.mark.django_db, pytest.mark.one_database]

_LINK = re.compile(r'href="(/[^"#]*)"|"url":"http://testserver([^"]*)"')
_ONWARD = re.compile(r"/(actions|files|documents)/|^/(sites|meetings|disputes|statements)/\w")
_ONE_TIME = re.compile(r'(name="(?:csrfmiddlewaretoken|_draft)" value=)"[^"]*"|(\?draft=)[\w-]+')
_RANDOM = re.compile(r"\b[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\b|\bST-\w{8}\b")
_SAYS_NOTHING = re.compile(
    r"/(accounts/|admin/.|api/v1/(schema|docs)/|rules/|healthz|demo/|check/)|.*/new/"
)


@pytest.fixture(scope="module")
def cast(request):
    with shared(request):
        yield Cast()


class Reader:
    """Someone's pages about a case, and their lists. With `everywhere`, all that they lead to."""

    def __init__(self, table, case, role, *, everywhere):
        self.user, self.everywhere = table.cast.users[role], everywhere
        self.client = client_for(self.user)
        key = secrets.token_hex()
        feed = {"key_hash": hash_key(key), "created_at": timezone.now()}
        CalendarFeed.objects.update_or_create(user=self.user, defaults=feed)
        page, meta, listing = case.get_absolute_url(), case._meta, f"/{table.path}/"
        self.pages = [page, f"/api/v1{page}"]
        self.lists = [
            *("/", listing, f"{listing}?format=csv", f"/api/v1{listing}", f"/calendar/{key}.ics"),
            f"/admin/{meta.app_label}/{meta.model_name}/{case.pk}/change/",
        ]
        if everywhere:
            narrowed = ("?format=xlsx", "?sort=due", "?state=open", f"?q={case.reference}")
            self.lists += [listing + each for each in narrowed]
            plain = (route.address() for route in all_routes() if not route.arguments)
            self.lists += [each for each in plain if not _SAYS_NOTHING.match(each)]
            if meeting := getattr(table, "meeting", None):
                self.pages += [meeting.get_absolute_url(), f"/api/v1{meeting.get_absolute_url()}"]

    def look(self):
        seen = {address: self.read(address) for address in dict.fromkeys(self.pages + self.lists)}
        if self.everywhere:
            links = (
                unescape("".join(each)) for at in self.pages for each in _LINK.findall(seen[at])
            )
            for link in dict.fromkeys(links):
                if link not in seen and _ONWARD.search(link) and not link.startswith("/api/"):
                    seen[link] = self.read(link)
        mail = Message.objects.filter(recipient=self.user).order_by("pk")
        seen["e-mail"] = "\n".join(f"{each.subject}\n{each.body}" for each in mail)
        return numbered(seen)

    def read(self, address):
        answer = self.client.get(address, follow=True)
        headers = (f"{name}: {value}" for name, value in answer.items() if name != "Content-Length")
        text = "\n".join([str(answer.status_code), *headers, text_of(answer.getvalue())])
        return _ONE_TIME.sub(r"\1\2", text)


def numbered(pages):
    """Swap each random key for its place in the order of reading, as each history draws its own."""
    places = {}

    def swap(text):
        return _RANDOM.sub(lambda key: f"<{places.setdefault(key[0], len(places))}>", text)

    return {swap(address): swap(text) for address, text in pages.items()}


def take(table, case, steps):
    for step in steps:
        if isinstance(step, str):
            table.step(case, step)
        else:
            step(table, case)
        case = case.reloaded()


def leaks(secret, cast, clock, *, everywhere):
    """Give the differences in each reader's pages, by role and address."""
    table = secret.table(cast, clock)
    # A neighbour shows up any change of order, but a period has one review and a person one office.
    if secret.table not in (Reviews, Returns, Offices):
        table.reach(table.scenes()[0] if "unanswered" in secret.scene else secret.scene)
    case = table.reach(secret.scene)
    start = timezone.now()
    take(table, case, secret.first)
    readers = {
        role: Reader(table, case, role, everywhere=everywhere and role != secret.told_to)
        for role in (*secret.kept_from.split(), secret.told_to)
    }

    def pages_after(steps):
        with undone():
            with time_machine.travel(start + timedelta(minutes=10), tick=False):
                take(table, case.reloaded(), steps)
            with time_machine.travel(start + timedelta(minutes=20), tick=False):
                return {role: reader.look() for role, reader in readers.items()}

    one, other = pages_after(secret.instead), pages_after(secret.happens)
    assert one.pop(secret.told_to) != other.pop(secret.told_to)
    return {
        (role, address): _difference(one[role].get(address, ""), other[role].get(address, ""))
        for role in one
        for address in one[role].keys() | other[role].keys()
        if one[role].get(address) != other[role].get(address)
    }


def _difference(one, other):
    pieces = (re.split(r'\s*\n\s*|(?<=,)(?=")|(?<=>)(?=<)', text) for text in (one, other))
    return [line[:200] for line in difflib.unified_diff(*pieces, n=0) if line[0] in "+-"][2:10]


def _roles_in(keys):
    return {role for key in keys for role in (key if isinstance(key, tuple) else [key])}


def _shown(found):
    return "\n".join(f"{where} {what}" for where, what in sorted(found.items()))


@pytest.mark.slow
@pytest.mark.parametrize("secret", SECRETS, ids=str)
def test_no_page_shows_what_is_kept_from_its_reader(cast, clock, secret):
    found = leaks(secret, cast, clock, everywhere=True)
    assert not found, _shown(found)


def test_a_members_case_and_lists_are_the_same_after_an_offer(cast, clock):
    found = leaks(SECRETS[0], cast, clock, everywhere=False)
    assert not found, _shown(found)


def test_a_reader_who_can_tell_is_noticed(cast, clock):
    found = leaks(replace(SECRETS[0], kept_from="customer"), cast, clock, everywhere=False)
    assert {("customer", "/"), ("customer", "/api/v1/disputes/"), ("customer", "e-mail")} <= {
        *found
    }


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.path)
def test_every_part_that_some_reader_lacks_has_a_secret(table):
    who_sees = kind_for(table.model).who_sees
    readers = {role for row in who_sees.values() for role in _roles_in(row)}
    hidden = {
        part
        for part, row in who_sees.items()
        if readers - _roles_in(roles for roles, when in row.items() if when is always)
    }
    # Kinds that share a table of readers share its secrets.
    alike = (each for each in SECRETS if kind_for(each.table.model).who_sees == who_sees)
    assert hidden <= {part for each in alike for part in each.parts.split()}
