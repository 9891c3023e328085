"""A long list is paged alike at each door, and never gives part of its count as the whole."""

import pytest

from disputes.models import Dispute
from tests.support import copies
from tests.support.cases import api_as
from tests.support.disputes import dispute_in


@pytest.fixture
def disputes(people):
    """230, which is more than a page counts."""
    (family,) = copies.families([dispute_in("submitted", people)])
    copies.make([copies.Copy(family, number) for number in range(1, 230)])


def test_the_api_gives_every_row_once_at_any_page_size(people, disputes):
    api = api_as(people.secretariat)
    assert len(api.get("/api/v1/disputes/").json()["results"]) == 25
    first = api.get("/api/v1/disputes/?page_size=5000").json()
    second = api.get(first["next"]).json()
    assert (len(first["results"]), first["count"], first["count_is_exact"]) == (200, 230, True)
    assert (first["previous"], second["next"]) == (None, None)
    assert len({row["reference"] for row in first["results"] + second["results"]}) == 230
    for page in ("11", "0", "last", "²"):
        assert api.get(f"/api/v1/disputes/?page={page}").status_code == 404


def test_the_admin_and_the_portal_say_how_many_only_when_they_know(people, disputes, client):
    def words(address):
        return " ".join(client.get(address).text.split())

    client.force_login(people.secretariat)
    assert "At least 200 disputes" in words("/admin/disputes/dispute/")
    assert "> 230 disputes" in words("/admin/disputes/dispute/?p=3")
    assert "Page 1</p>" in words("/disputes/")
    assert "Page 3 of 12</p>" in words("/disputes/?page=3")


def test_the_portal_gives_each_page_in_order_and_the_last_for_one_beyond(people, disputes, client):
    def shown(page):
        return [case.pk for case in client.get(f"/disputes/?page={page}").context["page"]]

    client.force_login(people.secretariat)
    newest_first = sorted(Dispute.objects.values_list("pk", flat=True), reverse=True)
    assert shown(1) == shown("first") == newest_first[:20]
    assert shown(11) == newest_first[200:220]
    assert shown(12) == shown(13) == shown(999) == newest_first[220:]
