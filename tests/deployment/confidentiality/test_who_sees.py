"""Paragraph 7.16, against every route. The table is typed from the rules, not the code."""

import json
import re
from functools import cache

import pytest
from django.urls import path, resolve

from tests.deployment.confidentiality.walk import addresses, client_for, fetch, walk
from tests.deployment.confidentiality.world import STAGES, STEM, World, marker
from tests.support.routes import Route, all_routes
from tests.support.scenarios import shared, undone

pytestmark = pytest.mark.django_db

TALKS = {"complaint", "finding"}
NOTICE = {"case", "account", "proof", "proofname"}
RESPONSE = {"response", "rebuttal", "rebuttalname"}
FILES = {"proof", "rebuttal"}
_ADDED_AT = {
    "unannounced": {"reference", "note", *NOTICE},
    "submitted": TALKS,
    "responded": RESPONSE,
    "whole_notice": {"addition", "offer"},
    "listed": set(),
    "upheld": {"reasons"},
}
HOLDS = {
    stage: set().union(*(_ADDED_AT[each] for each in STAGES[: at + 1]))
    for at, stage in enumerate(STAGES)
}
SHARED = {stage: parts - {"note"} for stage, parts in HOLDS.items()}
"""The Secretariat's notes to itself are no part of the notice."""
CONFIRMED = ("listed", "upheld")
CLAIMANT = SHARED | {"responded": SHARED["responded"] - RESPONSE}
NAMES_ONLY = {stage: {"reference"} for stage in CONFIRMED}
SEES = {
    "secretariat": HOLDS,
    "authority": SHARED,
    "customer": CLAIMANT,
    "agent": CLAIMANT,
    "distributor": SHARED | {"unannounced": set(), "submitted": {"reference", *TALKS}},
    "independent_member": {stage: SHARED[stage] - {"offer"} for stage in CONFIRMED},
    "undeclared_member": NAMES_ONLY,
    "conflicted_member": NAMES_ONLY,
    "supplier": {},
    "observer": {},
    "other_customer": {},
    "other_distributor": {},
    "superuser": {},
    "nobody": {},
    "other_supplier": {},
    "other_agent": {},
    "consumer_body": {},
    "banding_agent": {},
    "uncalled_reserve": {},
    "former_member": {},
}
EVERYWHERE = (
    *("secretariat", "authority", "customer", "distributor", "undeclared_member", "supplier"),
    *("observer", "superuser", "nobody"),
)
"""Someone for each row of the table. The rest go only to the routes that can quote a dispute."""

TOTAL, EARLIER_LINES, LATER_LINES = "90873.28", "34844.84", "56028.45"
WHOLE_STATEMENT = {TOTAL, EARLIER_LINES, LATER_LINES}
MONEY = {
    **dict.fromkeys(("secretariat", "authority", "customer", "agent"), WHOLE_STATEMENT),
    "distributor": WHOLE_STATEMENT,
    "supplier": {EARLIER_LINES},
    "other_supplier": {LATER_LINES},
}


@pytest.fixture(scope="module")
def world(request):
    with shared(request):
        yield World()


@pytest.fixture(scope="module")
def pages_of(world):
    @cache
    def pages(reader):
        return walk(world, reader, _routes_for(reader))

    return pages


def _routes_for(reader):
    about = re.compile(r"^/(api/v1/)?(dispute|meeting|statement|document|ledger|calendar|site|$)")
    for route in all_routes():
        quotes = about.search(route.template) and "/actions/" not in route.template
        if quotes or reader in EVERYWHERE:
            yield route


@cache
def _plain(page):
    """A page may repeat the address that was asked for. A PDF breaks its lines anywhere."""
    return re.sub(r"[\s,]", "", page.text.replace(page.address, ""))


def found_in(pages, world):
    """For each stage and part, the addresses that gave it away."""
    found = {}
    for page in pages:
        text = _plain(page)
        for stage, dispute in world.disputes.items():
            for part in HOLDS[stage]:
                if (dispute.reference if part == "reference" else marker(stage, part)) in text:
                    found.setdefault((stage, part), []).append(page.address)
    return found


def allowed(reader):
    return {(stage, part) for stage, parts in SEES[reader].items() for part in parts}


@pytest.mark.parametrize("reader", SEES)
def test_no_route_shows_anyone_more_than_the_table_allows(reader, pages_of, world):
    found = found_in(pages_of(reader), world)
    assert {key: found[key] for key in found.keys() - allowed(reader)} == {}


@pytest.mark.parametrize("reader", [name for name, sees in SEES.items() if sees])
def test_each_door_shows_all_that_the_table_allows(reader, pages_of, world):
    doors = [("dispute-detail", "document"), ("api:dispute-detail", "api:document")]
    if reader == "secretariat":
        doors.append(("admin:disputes_dispute_change", "document"))
    for door in doors:
        found = found_in([page for page in pages_of(reader) if page.route in door], world)
        # Once the notice is in view, it takes the place of the first complaint on the page.
        missing = {key for key in allowed(reader) - found.keys() if key[1] != "complaint"}
        assert missing == set(), door
    assert allowed(reader) <= found_in(pages_of(reader), world).keys()


@pytest.mark.parametrize("reader", [name for name, sees in SEES.items() if sees])
def test_the_printed_notice_holds_both_cases_for_those_who_may_read_them(reader, pages_of, world):
    printed = [page for page in pages_of(reader) if page.address.endswith("/dispute-notice.pdf")]
    cases = {key for key in found_in(printed, world) if key[1] in ("case", "response")}
    assert cases == {key for key in allowed(reader) if key[1] in ("case", "response")}


@pytest.mark.parametrize("reader", [name for name, sees in SEES.items() if sees])
def test_every_route_that_quotes_a_notice_records_it(reader, pages_of, world):
    in_lists = {"reference", "proofname", "rebuttalname", "offer"}
    unrecorded = {
        (page.address, part)
        for page in pages_of(reader)
        for stage, part in found_in([page], world)
        if part not in in_lists and world.disputes[stage].pk not in page.recorded_on
    }
    assert unrecorded == set()


@pytest.mark.parametrize("reader", SEES)
def test_a_dispute_that_is_not_yours_is_not_found(reader, pages_of, world):
    hidden = [d.reference for stage, d in world.disputes.items() if not SEES[reader].get(stage)]
    asked = [page for page in pages_of(reader) if any(each in page.address for each in hidden)]
    assert len(asked) >= 2 * len(hidden)
    assert {page.status for page in asked} <= ({302, 401} if reader == "nobody" else {404})


@pytest.mark.parametrize("reader", SEES)
def test_the_parties_and_the_site_are_named_only_to_those_who_may_know(reader, pages_of, world):
    everything = "".join(map(_plain, pages_of(reader)))
    if reader.endswith("_member") and reader != "former_member":
        assert "ExampleFoodsLtd" in everything
        named = {stage for stage in STAGES if marker(stage, "site") in everything}
        assert named == (set(CONFIRMED) if reader == "independent_member" else set())
    elif not SEES[reader] and reader not in MONEY:
        assert "ExampleFoods" not in everything
        for stage, site in world.sites.items():
            assert marker(stage, "site") not in everything
            assert site.lead_meter not in everything


@pytest.mark.parametrize("reader", SEES)
def test_a_registrant_sees_its_own_lines_and_a_stranger_no_money(reader, pages_of):
    everything = "".join(map(_plain, pages_of(reader)))
    sums = {each for each in WHOLE_STATEMENT if each in everything}
    if reader == "independent_member":
        assert TOTAL in sums
    else:
        assert sums == MONEY.get(reader, set())
    if reader in ("supplier", "other_supplier"):
        (statement,) = (page for page in pages_of(reader) if page.route == "statement-detail")
        assert re.search(r"(?i)band 3 to .*band 2", statement.text)


def test_the_observer_has_the_meetings_notice(pages_of):
    for route in ("meeting-detail", "api:meeting-detail", "calendar-feed"):
        (page,) = (page for page in pages_of("observer") if page.route == route)
        assert "Invented House" in page.text, route


@pytest.mark.parametrize("reader", [name for name in SEES if name != "nobody"])
def test_lists_exports_and_searches_count_only_what_may_be_seen(reader, world):
    client, sees = client_for(world.readers[reader]), SEES[reader]
    known = {stage for stage, parts in sees.items() if parts}

    def listed(address):
        text = fetch(client, "", address).text
        return {stage for stage, dispute in world.disputes.items() if dispute.reference in text}

    def count(query=""):
        return json.loads(fetch(client, "", f"/api/v1/disputes/?q={query}").text)["count"]

    assert listed("/disputes/") == listed("/disputes/?format=xlsx") == known
    assert count() == len(known)
    assert count(world.disputes["unannounced"].reference) == ("unannounced" in known)
    # Even a member who may read a site's name is not given a search of them.
    assert count(STEM) == (0 if reader.endswith("_member") else len(known))


def test_the_home_page_and_the_feed_show_a_party_its_deadline(pages_of, world):
    for route in ("home", "calendar-feed"):
        (page,) = (page for page in pages_of("customer") if page.route == route)
        assert world.disputes["whole_notice"].reference in page.text


@pytest.mark.parametrize(
    ("reader", "stage", "shows"),
    [
        ("distributor", "unannounced", False),
        ("undeclared_member", "whole_notice", False),
        ("supplier", "whole_notice", False),
        ("superuser", "upheld", False),
        ("customer", "unannounced", True),
    ],
)
def test_a_hidden_dispute_changes_no_page_and_so_no_count(reader, stage, shows, pages_of, world):
    client = client_for(world.readers[reader])
    overviews = [r for r in all_routes() if not r.arguments or r.name == "calendar-feed"]
    names = {r.name for r in overviews if not r.template.startswith(("/accounts/", "/api/v1/sch"))}
    open_to_them = [p for p in pages_of(reader) if p.route in names and p.status == 200]

    def look():
        changing = re.compile(r"\w{64}|DTSTAMP:\w+|\d\d:\d\d(:[\d.]+)?")
        return {
            p.address: changing.sub("", fetch(client, "", p.address).text) for p in open_to_them
        }

    with undone():
        site = world.site(stage)
        before = look()
        world.dispute(stage, site)
        changed = [address for address, text in look().items() if text != before[address]]
    assert len(before) > 10
    assert bool(changed) == shows, changed


def test_only_the_public_pages_are_open_without_signing_in(pages_of):
    public = {"/", "/check/", "/rules/", "/healthz", "/api/v1/schema/", "/api/v1/docs/"}
    signing_in = re.compile(r"/accounts/(login|signup|inactive|confirm-email|password/reset|join)/")
    pages = pages_of("nobody")
    assert public <= {page.address for page in pages if page.status in (200, 503)}
    for page in pages:
        if page.address.partition("?")[0] not in public and not signing_in.match(page.address):
            is_sent_away = page.status == 302 and re.match(
                r"/(accounts/|admin/login/|$)", page.location
            )
            is_absent = page.route in ("demo", "calendar-feed", "api:no-such-route")
            assert is_sent_away or page.status == (404 if is_absent else 401), page.address


def test_a_feed_needs_only_its_key(world):
    feed = fetch(client_for(None), "", f"/calendar/{world.feed_keys['customer']}.ics")
    assert world.disputes["whole_notice"].reference in feed.text


@pytest.mark.parametrize("reader", EVERYWHERE[1:])
def test_the_admin_is_the_secretariats_alone(reader, pages_of):
    in_admin = [page for page in pages_of(reader) if page.address.startswith("/admin/")]
    assert len(in_admin) > 100
    assert {page.status for page in in_admin} <= {302, 403, 404}


def test_each_address_of_the_walk_reaches_the_route_that_it_was_made_for(world):
    by_template = {}
    for route in all_routes():
        first = by_template.setdefault(route.template, route)  # Ours shadow some of a library's.
        for address in addresses(route, world, "customer"):
            assert resolve(address).func is first.pattern.callback, address


def test_a_new_route_with_unknown_arguments_fails_until_it_is_covered(world):
    route = Route("peek", "/peek/%(secret)s/", ("secret",), path("peek/<secret>/", print))
    with pytest.raises(pytest.fail.Exception, match="how to fill in /peek/"):
        addresses(route, world, "customer")
