"""What a page, a list or the API asks of someone is what they can do, for every kind of case.

`test_every_move.py` holds the runner to the tables, and this holds the prompts to the same ones.
"""

import csv
import re
from functools import partial

import pytest

from casework.actions.declarations import is_slow
from casework.kinds import kind_of
from tests.guarantees.transitions.doors import Runner, doors_for
from tests.guarantees.transitions.kinds import EVERY_SCENE
from tests.guarantees.transitions.kinds.disputes import Disputes
from tests.guarantees.transitions.table import ELSEWHERE, REBAND, ROLES, Scene
from tests.support.scenarios import undone

pytestmark = [pytest.mark.django_db, pytest.mark.one_database]

IN_THE_API = {
    "secretariat": {"secretariat"},
    "customer": {"customer", "operator"},
    "distributor": {"distributor"},
    "supplier": {"registrant"},
    "banding_agent": {"banding-agent"},
}
"""`waiting_on` names roles. "member" is the whole committee, so says nothing of the caller."""


FROM_STORED_ROLES = ("API list", "API", "home")


def checked_only_in_full(case):
    """Name the actions that a list may offer too freely, as docs/api.md warns."""
    return {name for name, each in kind_of(case).actions.items() if any(map(is_slow, each.guards))}


def row_for(case, html):
    return "".join(row for row in re.findall(r"(?s)<tr>.*?</tr>", html) if case.reference in row)


def prompts(table, case, role):
    """Read what each surface offers, what it would record, and whether it waits for the reader."""
    api, *doors = doors_for(table.cast, role)
    listed = api.client.get(f"/api/v1/{table.path}/").json()["results"]
    (row,) = (each for each in listed if each["reference"] == case.reference)
    detail = api.client.get(api.page(case)).json()
    offers = {"API list": set(row["actions"]), "API": set(detail["actions"])}
    records, waits, dead_links = {}, {}, set()
    if role in IN_THE_API:
        for name, answer in (("API list", row), ("API", detail)):
            waits[name] = not IN_THE_API[role].isdisjoint(answer["waiting_on"])
    for door in doors:
        name, page, own = (
            type(door).__name__,
            door.client.get(door.page(case)).text,
            door.forms(case),
        )
        offers[name] = set(re.findall(rf'href="{own}(\w+)/"', page))
        records[name] = set(re.findall(rf'href="{own}(\w+)/record/"', page))
        waits[name] = "It is waiting for you" in page
        # A meeting's page has the buttons of its next dispute.
        for link in set(re.findall(r'href="([^"]+/(?:actions|new)/[^"]+)"', page)):
            if not link.startswith(own) and door.client.get(link, follow=True).status_code != 200:
                dead_links.add(link)
    get = doors[0].client.get
    mine, _, others = get("/").text.partition("Waiting for someone else")
    exported = csv.DictReader(
        get(f"/{table.path}/?format=csv").getvalue().decode("utf-8-sig").splitlines()
    )
    waits |= {
        "home": bool(row_for(case, mine)),
        "list": "<strong>You</strong>" in row_for(case, get(f"/{table.path}/").text),
        "export": any(
            (each["Reference"], each["Waiting for"]) == (case.reference, "you") for each in exported
        ),
    }
    if "<strong>You</strong>" in row_for(case, others):
        waits["home, among the others"] = True
    return offers, records, waits, dead_links


def faults_in(table, scene):
    case, awaited, faults = table.reach(scene), table.awaited(scene), {}
    for role in ROLES:
        if role == REBAND or not table.knows(scene, role):
            continue
        offers, records, waits, dead_links = prompts(table, case, role)
        offers["API list"] -= checked_only_in_full(case) - table.offered(scene, role)
        for name, found in offers.items():
            faults[role, name, "offers"] = found ^ table.offered(scene, role)
        for name, found in records.items():
            faults[role, name, "records"] = found ^ table.recordable(scene, role)
        is_barred = role in table.BARRED.get(scene, "").split()
        faults[role, "waits", role in awaited] = {
            name
            for name, says in waits.items()
            if says != (role in awaited or (is_barred and name in FROM_STORED_ROLES))
        }
        faults[role, "dead links"] = dead_links
        if (action := awaited.get(role, ELSEWHERE)) != ELSEWHERE:
            with undone():
                status = Runner(table.cast.users[role]).take(
                    case, action, partial(table.body, action)
                )
            faults[role, "is awaited but refused"] = status != 200 and action
    return {key: fault for key, fault in faults.items() if fault}


@pytest.mark.parametrize(("table", "scene"), EVERY_SCENE)
def test_each_prompt_agrees_with_the_guards(cast, clock, table, scene):
    faults = faults_in(table(cast, clock), scene)
    assert not faults, "\n".join(f"{where}: {what}" for where, what in faults.items())


def test_a_prompt_that_is_wrong_either_way_is_noticed(cast, clock):
    class Muddled(Disputes):
        """Expect the prompts of a notice that has been sent, and return it on the way."""

        def reach(self, scene):
            return Disputes(cast, clock).reach("returned+unannounced")

    faults = faults_in(Muddled(cast, clock), Scene("submitted+unannounced"))
    everywhere = {"API list", "API", "Portal", "home", "list", "export"}
    assert faults["customer", "waits", False] == everywhere
    assert faults["secretariat", "waits", True] == everywhere | {"Admin"}
    assert faults["secretariat", "is awaited but refused"] == "issue"
    assert faults["secretariat", "Admin", "records"] == {"submit_notice"}
    for name in ("API list", "API", "Portal"):
        assert faults["customer", name, "offers"] == {"submit_notice"}
        assert faults["secretariat", name, "offers"] == {"issue", "return_notice"}
