"""What the allow-list does not name, nobody sees."""

from dataclasses import dataclass

import pytest
from django.utils import timezone

from casework.access import Glance, Viewer, viewer_of
from casework.actions import perform
from casework.api.fields import text
from casework.kinds import all_kinds
from casework.roles import Role
from disputes.api.disputes import DisputeSerializer
from disputes.kind.dispute import WHO_SEES
from disputes.models import Dispute
from tests.support.clock import START
from tests.support.disputes import dispute_in

TODAY = START.date()
COMMON = {"subject", "progress", "details", "negotiation"}
EARLY = {"issued_date": None, "whole_notice_date": None, "link_confirmed": False}
LATE = {"issued_date": TODAY, "whole_notice_date": TODAY, "link_confirmed": True}
EVERY_PART = COMMON | {
    *("notice", "response", "register", "claimant", "settlement", "declarations", "deliberation")
}


@pytest.mark.parametrize(
    ("role", "facts", "marks", "parts"),
    [
        ("secretariat", EARLY, (), EVERY_PART | {"internal", "access-log"}),
        ("authority", EARLY, (), EVERY_PART),
        ("customer", EARLY, (), COMMON | {"notice", "claimant", "settlement"}),
        ("agent", EARLY, (), COMMON | {"notice", "claimant", "settlement"}),
        ("customer", LATE, (), EVERY_PART - {"declarations", "deliberation"}),
        ("distributor", EARLY, (), COMMON | {"response", "register", "settlement"}),
        ("distributor", LATE, (), COMMON | {"notice", "response", "register", "settlement"}),
        ("member", LATE, (), {"declarations"}),
        ("member", LATE, ("independent",), EVERY_PART - {"claimant", "settlement"}),
        ("registrant", LATE, (), set()),
        ("observer", LATE, ("independent",), set()),
    ],
)
def test_who_sees_each_part_of_a_dispute(role, facts, marks, parts):
    dispute = Dispute(kind="dispute", **facts)
    viewer = Viewer(dispute, None, frozenset([Role(role)]), TODAY, frozenset(marks))
    assert set(WHO_SEES) == EVERY_PART
    assert set(filter(viewer.sees, [*EVERY_PART, "internal", "access-log"])) == parts


@pytest.mark.parametrize("kind", all_kinds(), ids=lambda kind: kind.slug)
def test_a_misspelt_part_is_shown_to_nobody_and_logged(kind, caplog):
    viewer = Viewer(kind.model(kind=kind.slug), None, frozenset(Role), TODAY)
    assert viewer.sees("details")
    assert not viewer.sees("deliberations")
    assert not kind.may_see(viewer, "deliberations")
    assert "no part called 'deliberations'" in caplog.text


def test_a_glance_refuses_what_turns_on_a_fact_that_it_has_not_read():
    glance = Glance(Dispute(kind="dispute", **LATE), None, frozenset([Role.DISTRIBUTOR]), TODAY)
    assert (glance.sees("subject"), glance.sees("notice")) == (True, False)


def test_an_api_field_in_no_part_is_null_even_for_the_secretariat(people, rf):
    class Serializer(DisputeSerializer):
        forgotten = text(source="customer_case")

    viewer = viewer_of(dispute_in("submitted", people), people.secretariat, TODAY)
    context = {"request": rf.get("/"), "now": timezone.now(), "today": TODAY}
    shown = Serializer(context=context).to_representation(viewer)

    assert shown["case"]
    assert shown["forgotten"] is None


def test_arguments_of_the_wrong_class_are_refused_with_nothing_saved(people):
    @dataclass
    class Other:
        pass

    dispute = dispute_in("submitted", people)
    with pytest.raises(TypeError, match="issue takes NoArguments, not Other"):
        perform(dispute, "issue", user=people.secretariat, now=timezone.now(), arguments=Other())
    assert dispute.reloaded().state == "submitted"
