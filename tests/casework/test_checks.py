"""Each mistake in a kind's declaration stops the start-up, and says what it is."""

from dataclasses import replace

import pytest
from django.core import checks
from django.core.exceptions import ImproperlyConfigured

from casework import registry
from casework.actions import WHILE_OPEN
from casework.api.fields import text
from casework.audit.sealing import Rows, Seals
from casework.checks import check_kind, check_kinds, refuse_to_start_on_errors
from casework.forms import ActionForm, EvidenceField
from casework.kinds import Stage
from casework.models import Organisation
from casework.roles import Role
from disputes.api.disputes import DisputeSerializer
from disputes.kind.dispute import ACTIONS, STAGES, WHO_SEES, DisputeKind
from disputes.kind.meeting import MeetingKind
from disputes.models import Dispute, SettlementOffer


def faults(**changes):
    found = check_kind(type("Faulty", (DisputeKind,), changes)())
    return [(each.id.removeprefix("casework."), each.msg) for each in found]


def without(mapping, key):
    return {name: value for name, value in mapping.items() if name != key}


@pytest.fixture
def declared(monkeypatch):
    """A copy of a dispute's declarations, by name, to spoil."""
    monkeypatch.setitem(registry.declared, Dispute, list(registry.declared[Dispute]))

    def change(which, /, *, keep=False, **changes):
        actions = registry.declared[Dispute]
        action = next(each for each in actions if each.name == which)
        if not keep:
            actions.remove(action)
        actions.append(replace(action, **changes))

    return change


def test_rebands_own_kinds_have_no_fault_and_no_warning():
    assert checks.run_checks(tags=["casework"]) == []
    assert not any(kind.predates_tables for kind in registry.all_kinds())


def test_a_second_action_of_one_name(declared):
    declared("issue", keep=True)
    assert faults() == [("E001", "The action 'issue' is declared 2 times.")]
    assert [each.id for each in checks.run_checks(tags=["casework"])] == ["casework.E001"]
    with pytest.raises(ImproperlyConfigured, match="'issue' is declared 2 times"):
        refuse_to_start_on_errors()


def test_an_action_left_out_of_the_list():
    listed = [each for each in ACTIONS if each.__name__ != "issue"]
    assert faults(action_list=listed) == [
        ("E002", "The action 'issue' is missing from action_list.")
    ]


def test_a_listed_function_that_is_no_action():
    ((code, message),) = faults(action_list=(*ACTIONS, without))
    assert (code, message.split()[0]) == ("E002", "'without'")


def test_a_misnamed_action_is_open_in_no_state(declared):
    def isue(step): ...

    declared("issue", name="isue")
    listed = [isue if each.__name__ == "issue" else each for each in ACTIONS]

    (unbound, orphan) = faults(action_list=listed)

    assert unbound[0] == "E003"
    assert "'isue' has no transition of that name" in unbound[1]
    assert orphan == ("E004", "The transition 'issue' has no action of that name.")
    assert type("Faulty", (DisputeKind,), {"action_list": listed})().open_states["isue"] == set()


def test_states_that_a_transition_would_overrule(declared):
    declared("issue", states=WHILE_OPEN)
    assert faults() == [
        ("E003", "The action 'issue' has a transition, so it cannot also give states.")
    ]


def test_a_misspelt_state(declared):
    declared("record_finding", states=["negotiatin"])
    assert faults() == [
        ("E003", "The action 'record_finding' names 'negotiatin', a state with no stage.")
    ]


def test_a_state_with_no_stage():
    assert faults(stages=without(STAGES, "lapsed")) == [
        ("E005", "A transition uses the state 'lapsed', which has no stage.")
    ]


def test_a_table_without_a_standard_part():
    ((code, message),) = faults(who_sees=without(WHO_SEES, "progress"))
    assert code == "E006"
    assert "no row for the part 'progress'" in message


def test_a_row_that_would_be_ignored():
    ((code, message),) = faults(who_sees={**WHO_SEES, "internal": {}})
    assert code == "E006"
    assert "'internal', whose readers cannot be changed" in message


def test_an_action_in_an_unknown_part(declared):
    declared("vote", part="deliberations")
    assert faults() == [
        ("E007", "The action 'vote' names the part 'deliberations', which is not in who_sees.")
    ]


def test_an_upload_in_an_unknown_part(declared):
    class Form(ActionForm):
        bill = EvidenceField(label="Bill", part="notices")

    declared("issue", form=Form)
    ((code, message),) = faults()
    assert code == "E007"
    assert message.startswith("The upload 'bill' of 'issue' names the part 'notices'")


def test_an_api_field_in_an_unknown_part():
    class Serializer(DisputeSerializer):
        parts = {"offer": "settlements"}

    ((code, message),) = faults(serializer_class=Serializer)
    assert code == "E007"
    assert message.startswith("The API field 'offer' names the part 'settlements'")


def test_an_api_field_in_no_part():
    class Serializer(DisputeSerializer):
        secret = text(source="finding")

    assert faults(serializer_class=Serializer) == [
        ("E008", "The API field 'secret' is in no part. Add it to Serializer.parts.")
    ]


def test_a_link_to_no_kind(declared):
    declared("issue", leads_to="statment")
    assert faults(see_also=["meetings"]) == [
        ("E009", "It links to the kind 'meetings', which is not registered."),
        ("E009", "It links to the kind 'statment', which is not registered."),
    ]


def test_a_seal_changed_by_no_action():
    rows = Rows(model=SettlementOffer, case="dispute", columns="id", changed_by=["offer"])
    assert faults(seals=Seals(rows={"offers": rows})) == [
        ("E009", "The seal 'offers' is changed by 'offer', which is no action.")
    ]


def test_a_milestone_that_is_not_in_the_tracker():
    stages = {**STAGES, "lapsed": Stage("Lapsed", "", closed=True, milestone="Lapse")}
    assert faults(stages=stages) == [("E010", "The milestone 'Lapse' is not in the tracker.")]


def test_a_stage_that_waits_for_someone_who_can_do_nothing():
    stages = {**STAGES, "submitted": Stage("Sent", "", (Role.MEMBER,))}
    assert faults(stages=stages) == [
        ("E011", "The stage 'Sent' waits for the Disputes Committee, who has no action in it.")
    ]


def test_two_kinds_with_one_prefix(monkeypatch):
    twin = type("Twin", (MeetingKind,), {"prefix": "DSP"})()
    monkeypatch.setattr(registry, "registered", [*registry.registered, twin])
    assert [(each.id, each.msg) for each in check_kinds()] == [
        ("casework.E012", "DisputeKind and Twin have the same prefix.")
    ]


def test_actions_for_a_model_with_no_kind(monkeypatch):
    monkeypatch.setitem(registry.declared, Organisation, registry.declared[Dispute][:1])
    assert [each.id for each in check_kinds()] == ["casework.W013"]


def test_another_apps_action_written_for_the_first_release_is_only_warned_of(declared):
    declared("record_finding", keep=True, name="without", effect=without, states=())
    assert [code for code, _ in faults()] == ["W014"]
    assert "listed" in DisputeKind().open_states["without"]
