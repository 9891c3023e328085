"""No page, and no idle sweep, asks more of the database as the cases pile up."""

from itertools import count

import pytest
from django.db import connection, reset_queries
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework.models import Case
from casework.timers.sweep import run_timers
from disputes.models import Office
from tests.support import copies, loads, private_networks
from tests.support.cases import act
from tests.support.committee import heard, make_committee
from tests.support.disputes import dispute_in, site_for
from tests.support.pages import every_page
from tests.support.reclassification import apply_for, certify, large_site
from tests.support.statements import pay
from tests.support.tables import mpan

_COPIES = 30
_MAIN_PAGES = {
    ("customer", "/"),
    ("customer", "/api/v1/disputes/"),
    ("secretariat", "/admin/"),
    ("supplier", "/ledger/"),
}


@pytest.fixture
def committee(db):
    return make_committee()


@pytest.fixture
def cases(people, committee):
    """Ten, besides the committee's terms of office."""
    dispute_in("awaiting_response", people, site=site_for(people, name="Example Works"))
    apply_for(large_site(people), people.customer)
    certify(large_site(people), people.supplier)
    _, meeting = heard("upheld", people, committee)
    act(meeting, "close_meeting", people.secretariat)
    heard("listed", people, committee)
    private_networks.apply(private_networks.park(people), people.customer)
    loads.preview(people.distributor, {"mpan": mpan(900), "group": "hv", "mic_kva": 500})
    cases = list(Case.objects.exclude(kind="office").order_by("pk"))
    assert len(cases) == 10
    return cases


def multiply(families, times):
    numbers = count(1)
    copies.make([copies.Copy(each, next(numbers)) for _ in range(times) for each in families])


def queries_of(work):
    reset_queries()
    with CaptureQueriesContext(connection) as queries:
        result = work()
    return result, [each["sql"] for each in queries]


def _is_worth_opening(address, user, visits):
    """The form that starts a case is opened only by the first person who can."""
    if "/new/" in address or "/record/" in address:
        return not any(name == address for _, name in visits)
    return user.is_staff or not address.startswith("/admin/")


@pytest.mark.slow
def test_every_page_makes_as_many_queries_with_hundreds_of_cases_as_with_ten(
    people, committee, cases
):
    roles = ("secretariat", "distributor", "supplier", "customer")
    users = {role: getattr(people, role) for role in roles} | {"member": committee.dno[0]}
    shown = [*{case.kind: case for case in cases}.values(), Office.objects.earliest("pk")]
    visits, with_ten = {}, {}
    for role, user in users.items():
        client = Client()
        client.force_login(user)
        for name, address in every_page(shown, user).items():
            if _is_worth_opening(address, user, visits):
                response, queries = queries_of(lambda: client.get(address))  # noqa: B023
                if response.status_code == 200:
                    visits[role, name], with_ten[role, name] = (client, address), len(queries)
    assert set(visits) > _MAIN_PAGES

    multiply(copies.families(cases), _COPIES)
    assert Case.objects.filter(kind="meeting", closed_at=None).count() == 1 + _COPIES

    differences = {}
    for visit, (client, address) in visits.items():
        response, queries = queries_of(lambda: client.get(address))  # noqa: B023
        assert response.status_code == 200, visit
        if len(queries) != with_ten[visit]:
            differences[visit] = (with_ten[visit], len(queries))
    assert not differences, str(differences)
    listed = visits["customer", "/api/v1/disputes/"][0].get("/api/v1/disputes/").json()
    assert listed["count"] == 3 * (1 + _COPIES)


def test_an_idle_sweep_makes_the_same_queries_however_many_cases_are_closed(people, committee):
    dispute_in("awaiting_response", people)
    upheld, meeting = heard("upheld", people, committee)
    act(meeting, "close_meeting", people.secretariat)
    statement = pay(upheld.sequels.get().statement, people.distributor)
    now = timezone.now()

    def idle_sweep():
        assert not run_timers(now)["failures"]
        done, queries = queries_of(lambda: run_timers(now))
        assert not done
        return [sql for sql in queries if "SAVEPOINT" not in sql]

    before = idle_sweep()
    multiply(copies.families([upheld, meeting, statement]), 100)
    assert Case.objects.exclude(closed_at=None).count() == 303
    assert idle_sweep() == before
