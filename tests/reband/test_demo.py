from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from banding.published import published_boundaries
from banding.queries import billed_history, find_site, known_boundaries, registrations
from casework import access
from casework.audit.verify import faults_in_all
from casework.kinds import all_kinds
from casework.models import AuditEvent, Case
from disputes.models import Dispute
from disputes.queries.committee import office_of
from reband import environment
from reband.cli import main
from reband.demo.cast import Demo
from reband.demo.loading import load_demo
from reband.demo.personas import existing_people
from tests.support.cases import begin
from tests.support.disputes import notice

MEMBERS = [f"member_{side}_{seat}" for side in ("dno", "supplier") for seat in (1, 2, 3)]
PROMISED = {
    *("secretariat", "customer", "agent", "distributor", "supplier", "authority", "consumer_body"),
    *("other_customer", "other_distributor", *MEMBERS),
}


def test_the_demo_keeps_its_promises_even_when_run_again(loaded_demo):
    check_promises(loaded_demo, date(2026, 12, 21), nothing_due_before=date(2026, 11, 18))


@pytest.mark.slow
def test_the_demo_keeps_its_promises_on_any_day(db, clock):
    # Just after midnight on a Sunday, in summer time.
    clock.move_to(datetime(2027, 7, 3, 23, 10, tzinfo=UTC))
    check_promises(load_demo(timezone.now()), date(2027, 7, 4), nothing_due_before=date(2027, 6, 1))


def check_promises(loaded, today, *, nothing_due_before):
    people = existing_people()

    assert set(loaded["people"]) >= PROMISED
    for kind in all_kinds():
        resting = kind.stages.keys() - set(getattr(kind, "busy", ()))
        assert set(kind.model.objects.values_list("state", flat=True)) == resting, kind.slug
        if kind.slug not in ("meeting", "office"):
            assert access.visible(kind, people["distributor"], today).exists(), kind.slug
    assert all(office_of(people[name], today.replace(year=today.year + 1)) for name in MEMBERS)
    assert not AuditEvent.objects.filter(occurred_at__gt=timezone.now()).exists()
    assert not Case.objects.filter(closed_at=None, due_date__lt=nothing_due_before).exists()
    assert list(faults_in_all()) == []
    assert list(known_boundaries().values())[:2] == [
        published_boundaries(2022),
        published_boundaries(2026),
    ]

    assert len(loaded["free_sites"]) >= 6
    for free in loaded["free_sites"]:
        site = find_site(free["mpan"])
        history, (held,) = billed_history(site), registrations(site)
        assert {(span.tariff, int(span.band)) for span in history} == {
            (free["tariff"], free["band"])
        }
        assert (history[0].from_date, held.registrant) == (
            date(2022, 4, 1),
            people["supplier"].organisation,
        )
        assert (site.customer, free["band"] >= 2) == (people["customer"].organisation, True)

    used, *untouched = loaded["free_sites"]
    begin(Dispute, "raise_dispute", people["customer"], **notice(used["mpan"]))
    cases = Case.objects.count()
    replacement, *same = load_demo(timezone.now())["free_sites"]
    assert (Case.objects.count(), same) == (cases, untouched)
    assert replacement["mpan"] != used["mpan"]


def test_it_refuses_real_data_and_leaves_the_installation_out_of_demo_mode(people, monkeypatch):
    monkeypatch.setattr(environment, "assume_demo", lambda: None)
    with pytest.raises(SystemExit, match="holds real data"):
        main(["demo", "--no-serve"])
    assert not environment.is_demo()
    assert not existing_people()


def test_signing_in_as_a_persona_works_in_demo_mode_alone(db, client, settings):
    Demo(timezone.now()).make_personas()
    assert client.post("/demo/", {"persona": "secretariat"}).status_code == 404
    settings.DEMO = True
    assert client.post("/demo/", {"persona": "secretariat"}).url == "/admin/"
    assert client.get("/admin/").status_code == 200
