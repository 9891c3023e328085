"""Asking for every route as one person, and reading all that comes back."""

import io
import re
import zipfile
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from html import unescape

import pytest
from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.db import connection
from django.test import Client
from django.urls import resolve
from django.utils import timezone
from pypdf import PdfReader

from casework.access import viewer_of
from casework.models import Case, Document
from casework.queries.case_file import downloads
from casework.roles import ACCESS_LOG
from tests.deployment.confidentiality.world import STEM
from tests.support.routes import all_routes
from tests.support.scenarios import undone

_FOLLOWED = re.compile(r'href="([^"]*(?:format=|/actions/)[^"]*)"')


@dataclass(frozen=True)
class Page:
    route: str
    address: str
    status: int
    text: str
    location: str
    recorded_on: frozenset[int]
    """The cases whose trails it added a view or a download to."""


def addresses(route, world, reader):
    """Filled in with what is confidential, whether or not it is the reader's to see."""
    if not route.arguments:
        return [route.address()]
    choices = _for_a_kind(route, world) if route.kind else _for_the_rest(route, world, reader)
    if not choices or any(set(route.arguments) - set(each) for each in choices):
        pytest.fail(f"Say in {__name__} how to fill in {route.template} ({route.name}).")
    return [route.address(**each) for each in choices]


def _for_a_kind(route, world):
    kind, decided = route.kind, world.disputes["upheld"]
    quoting = [*world.disputes.values(), world.meeting, world.statement]
    # A kind that quotes no dispute is asked for one, by the dispute's own keys.
    cases = [each for each in quoting if each.kind == kind.slug] or [decided]
    if "/new/" in route.template:
        return [{"name": name} for name in kind.openings]
    if "/files/" in route.template:
        overseen = (viewer_of(c, world.people.secretariat, timezone.localdate()) for c in cases)
        # Both doors serve a file with one function, so the API is asked only for one case's.
        overseen = list(overseen)
        if route.name.startswith("api:"):
            overseen = [overseen[len(overseen) // 3]]
        return [_keys(v.case, name=each.name) for v in overseen for each in downloads(v)] or [
            _keys(decided, name="absent.pdf")
        ]
    if "/actions/" in route.template:
        # The forms that are open to the reader are followed from each case's page.
        return [_keys(cases[len(cases) // 2], name=next(iter(kind.actions)))]
    if "/export." in route.template:
        return [{"extension": "csv"}]
    return [_keys(each) for each in cases]


def _keys(case, **more):
    return {"reference": case.reference, "id": case.pk, "pk": case.pk, **more}


def _for_the_rest(route, world, reader):
    name, decided = route.name.removeprefix("api:"), world.disputes["upheld"]
    if route.arguments == ("object_id",):
        app, model = route.template.split("/")[2:4]
        (model,) = (m for m in admin.site._registry if m._meta.label_lower == f"{app}.{model}")
        return [{"object_id": getattr(model._default_manager.last(), "pk", 1)}]
    if name in ("site", "admin:banding_site_change"):
        sites = [world.sites[stage] for stage in ("unannounced", "upheld")]
        return [{"pk": site.pk, "mpan": site.lead_meter} for site in sites]
    if name.startswith(("site-", "admin:banding_site_")):
        return [{"pk": decided.site_id, "mpan": decided.meter}]
    if name.startswith("private-network"):
        return [{"pk": world.network.pk, "name": "meters"}]
    if name == "document":
        return [{"key": key} for key in Document.objects.values_list("key", flat=True)]
    known = {
        "admin:view_on_site": {
            "content_type_id": ContentType.objects.get_for_model(Case).pk,
            "object_id": decided.pk,
        },
        "admin:casework_case_export": {"extension": "xlsx"},
        "admin:casework_case_change": {"pk": decided.pk},
        "admin:app_list": {"app_label": "disputes"},
        "/admin/%(url)s": {"url": "absent/"},
        "calendar-feed": {"key": world.feed_keys.get(reader, "unknown")},
        "charges-year": {"distributor": "22", "gsp_group": "_L", "year": 2026},
        "person": {"pk": world.people.customer.pk},
        "end-appointment": {"pk": world.appointment.pk},
        "revoke-token": {"pk": 1},
        "cancel-invitation": {"pk": 1},
        "accept-invitation": {"key": "unknown"},
        "account_confirm_email": {"key": "unknown"},
        "account_reset_password_from_key": {"uidb36": "1", "key": "unknown"},
    }
    return [known[name]] if name in known else []


def client_for(user):
    client = Client()
    if user:
        client.force_login(user)
    return client


def walk(world, reader, routes=None):
    """Each page also leads to its search, its exports and its forms."""
    client, pages = client_for(world.readers.get(reader)), []
    for route in routes or all_routes():
        for address in addresses(route, world, reader):
            pages.append(page := fetch(client, route.name, address))
            if page.status == 200:
                pages += [fetch(client, f"{route.name}+", a) for a in _onward(page, reader)]
    assert client.get("/api/v1/me/").status_code == (401 if reader == "nobody" else 200)
    return pages


def _onward(page, reader):
    if reader == "secretariat":
        return  # Nothing is kept from it.
    if 'name="q"' in page.text or page.text.startswith('{"count"'):
        yield f"{page.address}?q={STEM}"
    for link in dict.fromkeys(map(unescape, _FOLLOWED.findall(page.text))):
        yield page.address + link if link.startswith("?") else link


def fetch(client, route, address):
    [last] = _column("SELECT max(id) FROM casework_auditevent")
    viewed = f"SELECT case_id FROM casework_auditevent WHERE id > {last} AND part = '{ACCESS_LOG}'"
    response = None
    if not _takes_only_posts(address):
        headers = {"Accept": "application/json"} if route == "schema" else {}
        response, views = client.get(address, headers=headers), _column(viewed)
    if response is None or response.status_code == 405:
        cookies = deepcopy(client.cookies)  # One of the routes signs the reader out.
        with undone():
            response = client.post(address, {}, content_type="application/json")
            views = _column(viewed)
        client.cookies = cookies
    text = text_of(response.getvalue()) + response.get("Content-Disposition", "")
    location = response.get("Location", "")
    return Page(route, address, response.status_code, text, location, frozenset(views))


@cache
def _takes_only_posts(address):
    view = getattr(resolve(address.partition("?")[0]).func, "cls", None)
    return view is not None and not hasattr(view, "get")


def _column(sql):
    """Without the ORM, which would add a tenth to the walk."""
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return [value for (value,) in cursor.fetchall()]


@cache
def text_of(content):
    if content.startswith(b"%PDF"):
        reader = PdfReader(io.BytesIO(content))
        attached = [text_of(file) for files in reader.attachments.values() for file in files]
        return " ".join([*(page.extract_text() for page in reader.pages), *attached])
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return " ".join(text_of(archive.read(name)) for name in archive.namelist())
    return content.decode(errors="replace")
