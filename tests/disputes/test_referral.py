from datetime import date

import pytest

from banding.queries import allocation_on
from casework.errors import InvalidInput, Refusal
from disputes.models import Dispute
from reclassification.models import Application, Reclassification
from tests.support.cases import act, api_as, begin, evidence
from tests.support.reclassification import apply_for, certify, large_site, money, on, record
from tests.support.sites import new_mpan


@pytest.fixture
def refused(people, clock):
    clock.move_to(on("2026-10-01"))
    case = apply_for(large_site(people), people.customer)
    clock.move_to(on("2026-12-21"))
    files = evidence("survey.txt")
    return act(case, "refuse", people.distributor, reason="No change of use.", attachments=files)


def settled(dispute, people):
    act(dispute, "issue", people.secretariat)
    act(dispute, "offer_settlement", people.distributor)
    return act(dispute, "accept_settlement", people.customer)


def test_a_refusal_becomes_a_notice_with_its_facts_evidence_and_date(refused, people):
    assert act(refused, "raise_dispute", people.customer).state == "disputed"
    dispute = Dispute.objects.get(source=refused)
    assert (dispute.state, dispute.ground, dispute.band_sought) == (
        "submitted",
        "change-of-use",
        "2",
    )
    assert (dispute.meter, dispute.due_date) == (refused.meter, date(2026, 12, 23))
    assert "Two production lines" in dispute.customer_case
    assert "No change of use." in dispute.negotiation
    assert {(each.name, each.sha256) for each in dispute.documents.all()} == {
        (each.name, each.sha256) for each in refused.documents.all()
    }
    assert dispute.documents.get(name="survey.txt").part == "negotiation"
    with pytest.raises(Refusal):
        act(refused, "raise_dispute", people.customer)
    assert money(settled(dispute, people)) == ("2026-10-01", "2026-12-31", "1272.42")
    assert allocation_on(dispute.site, date(2027, 1, 1)).figure == 1100


def test_the_distributor_sees_what_was_added_only_once_the_notice_is_issued(refused, people):
    added = {"case": "added-marker", "evidence": evidence("added-marker.txt")}
    act(refused, "raise_dispute", people.customer, **added)
    dispute, api = Dispute.objects.get(), api_as(people.distributor)
    assert b"added-marker" not in api.get(f"/api/v1/applications/{refused}/").content
    assert api.get(f"/api/v1/disputes/{dispute}/").status_code == 404
    act(dispute, "issue", people.secretariat)
    seen = api.get(f"/api/v1/disputes/{dispute}/").json()
    assert "added-marker" in seen["case"]
    assert "added-marker.txt" in [each["name"] for each in seen["documents"]]


def test_a_referral_that_came_by_post_is_timed_from_its_true_date(refused, people, clock):
    clock.move_to(on("2027-01-05"))
    by_post = {"sender": people.customer, "day": "2026-12-18"}
    with pytest.raises(Refusal, match="not turned down until"):
        record(refused, "raise_dispute", people.secretariat, **by_post)
    record(refused, "raise_dispute", people.secretariat, **by_post | {"day": "2026-12-23"})
    assert Dispute.objects.get().due_date == date(2026, 12, 29)


def test_a_rejected_certificate_is_disputed_from_the_day_that_it_arrived(people, clock):
    clock.move_to(on("2026-11-01"))
    case = certify(large_site(people), people.supplier)
    clock.move_to(on("2026-12-21"))
    act(act(case, "reject", people.distributor, reason="Mixed."), "raise_dispute", people.customer)
    dispute = Dispute.objects.get(ground="not-final-demand")
    assert "signed by Sunil Mockup" in dispute.customer_case
    assert money(settled(dispute, people)) == ("2026-11-01", "2026-12-31", "1087.88")


def test_a_rejected_notification_with_no_certificate_cannot_be_disputed(people):
    answers = {
        "mpan": large_site(people).lead_meter,
        "facility": "storage",
        "description": "Cells.",
    }
    case = begin(Reclassification, "notify", people.customer, **answers)
    act(case, "reject", people.distributor, reason="No certificate came.")
    with pytest.raises(Refusal, match=r"needs a certificate.*1\.10"):
        act(case, "raise_dispute", people.customer)


def test_a_referral_asks_only_for_what_the_application_lacked(people):
    answers = {"mpan": new_mpan(), "ground": "capacity", "new_figure": 1100, "case": "Smaller."}
    case = record(
        Application,
        "apply",
        people.secretariat,
        sender=people.customer,
        day="2026-12-21",
        **answers,
    )
    act(case, "refuse", people.distributor, reason="No documents.")
    with pytest.raises(InvalidInput, match=r"band_sought.*evidence.*7\.3\(b\)"):
        act(case, "raise_dispute", people.customer)
    act(case, "raise_dispute", people.customer, band_sought="2", evidence=evidence())
    assert not Dispute.objects.get().link_confirmed
