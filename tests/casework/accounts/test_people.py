from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from casework import access
from casework.accounts import actions
from casework.accounts.models import AccessChange, ApiToken, Invitation
from casework.accounts.tokens import issue_calendar_key, issue_token
from casework.errors import NotYours, Refusal
from casework.kinds import kind_of
from casework.models import Appointment, Organisation, User
from disputes.models import Dispute
from tests.support.accounts import (
    PASSWORD,
    is_signed_in,
    letters_to,
    link_sent_to,
    sign_in,
    whoami,
)
from tests.support.cases import act, api_as, begin, evidence
from tests.support.disputes import dispute_in, notice, site_for

NEWCOMER = "new@example.org"
JOIN = {"name": "New Comer", "password1": PASSWORD, "password2": PASSWORD}


def invite(manager, address=NEWCOMER):
    sign_in(manager).post("/accounts/people/", {"email": address})
    return link_sent_to(address)


def change(manager, colleague, how):
    return sign_in(manager).post(f"/accounts/people/{colleague.pk}/", {"change": how}, follow=True)


def test_the_secretariat_invites_an_organisations_first_person_who_invites_the_next(person, client):
    desk = sign_in(person("secretariat"))
    desk.post("/admin/casework/organisation/add/", {"name": "Volt", "kind": "supplier"})
    volt = Organisation.objects.get(name="Volt")
    answers = {"organisation": volt.pk, "email": "First@Example.org", "manages_people": "on"}
    desk.post("/admin/accounts/invitation/add/", answers)

    client.post(link_sent_to("first@example.org"), JOIN)
    assert is_signed_in(client)
    Client().post(invite(volt.people.get()), JOIN)

    people = set(volt.people.values_list("email", "manages_people"))
    assert people == {("first@example.org", True), (NEWCOMER, False)}


@pytest.mark.parametrize("how", ["used", "expired", "cancelled", "replaced", "sender left"])
def test_an_invitation_stops_working(person, client, clock, how):
    manager = person("distributor")
    link = invite(manager)
    assert client.get(link).status_code == 200
    {
        "used": lambda: Client().post(link, JOIN),
        "expired": lambda: clock.shift(timedelta(days=14)),
        "cancelled": lambda: sign_in(manager).post(
            f"/accounts/invitations/{Invitation.objects.get().pk}/cancel/"
        ),
        "replaced": lambda: invite(manager),
        "sender left": lambda: change(person(of=manager, manages_people=True), manager, "remove"),
    }[how]()
    assert client.post(link, JOIN).status_code == 404


def test_an_invitation_never_takes_over_an_account_elsewhere(person, client):
    other = person("supplier")
    page = client.post(invite(person("customer"), other.email), JOIN)
    assert "already has an account" in page.text
    assert User.objects.get(pk=other.pk).organisation == other.organisation


def test_a_strangers_unverified_registration_does_not_keep_the_owner_out(person, client):
    theirs = {"password1": "somebody else entirely", "password2": "somebody else entirely"}
    Client().post("/accounts/signup/", {"name": "X", "business": "X", "email": NEWCOMER, **theirs})
    manager = person("distributor")
    client.post(invite(manager), JOIN)
    newcomer = User.objects.get(email=NEWCOMER)
    assert newcomer.organisation == manager.organisation
    assert not is_signed_in(sign_in(newcomer, theirs["password1"]))


def test_an_organisation_sends_at_most_fifty_invitations_a_day(person):
    manager = person("customer")
    common = {"actor": manager, "organisation": manager.organisation, "now": timezone.now()}
    for number in range(50):
        actions.invite(email=f"{number}@example.org", **common)
    with pytest.raises(Refusal, match="50 invitations a day"):
        actions.invite(email=NEWCOMER, **common)


def test_only_a_manager_changes_people_and_only_their_own(person):
    manager = person("supplier")
    colleague, outsider = person(of=manager), person("supplier")
    assert sign_in(colleague).post("/accounts/people/", {"email": NEWCOMER}).status_code == 403
    assert change(colleague, manager, "remove").status_code == 403
    assert change(colleague, colleague, "promote").status_code == 403
    assert change(outsider, colleague, "remove").status_code == 404
    assert colleague.email not in sign_in(outsider).get("/accounts/people/").text
    assert not AccessChange.objects.exists()


def test_an_organisation_cannot_lock_itself_out(person):
    manager = person("supplier")
    assert "cannot remove yourself" in change(manager, manager, "remove").text
    assert "Choose another first" in change(manager, manager, "demote").text
    change(manager, person(of=manager), "promote")
    assert "no longer manages people" in change(manager, manager, "demote").text


@pytest.mark.parametrize("door", ["portal", "admin"])
def test_a_leaver_loses_every_way_in_at_once_and_for_good(person, door):
    manager, clerk = person("supplier"), person("secretariat")
    leaver = person(of=manager)
    sessions, key = [sign_in(leaver), sign_in(leaver)], issue_token(user=leaver, now=timezone.now())
    admin_page = f"/admin/casework/user/{leaver.pk}/change/"
    feed = f"/calendar/{issue_calendar_key(user=leaver, now=timezone.now())}.ics"
    assert Client().get(feed).status_code == 200

    if door == "portal":
        change(manager, leaver, "remove")
    else:
        sign_in(clerk).post(admin_page, {"name": leaver.name})

    assert not is_signed_in(sessions[0])
    assert not is_signed_in(sign_in(leaver))
    assert whoami(key).status_code == 401
    assert AccessChange.objects.get().summary == f"Removed {leaver.email}"

    sign_in(clerk).post(admin_page, {"name": leaver.name, "is_active": "on"})
    assert User.objects.get(pk=leaver.pk).is_active
    assert not is_signed_in(sessions[1])
    assert Client().get(feed).status_code == 404
    assert whoami(key).status_code == 401


def test_a_customer_appoints_an_agent_and_withdraws_its_authority(person):
    customer, agent = person("customer"), person("agent")
    client = sign_in(customer)
    for _ in range(2):
        client.post("/accounts/agents/", {"agent": agent.organisation_id})
    end = f"/accounts/agents/{Appointment.objects.get().pk}/end/"
    assert customer.organisation.name in sign_in(agent).get("/accounts/agents/").text
    assert sign_in(person("customer")).post(end).status_code == 404

    client.post(end)

    assert Appointment.objects.get().withdrawn_at is not None
    assert customer.organisation.name not in sign_in(agent).get("/accounts/agents/").text
    assert "has ended" in letters_to(agent.email)[-1].subject


def test_a_withdrawn_agent_loses_all_that_customers_cases_at_once_and_no_others(people, client):
    agent, common = people.agent.organisation, {"actor": people.customer, "now": timezone.now()}

    def dispute_with_agent(customer):
        site = site_for(people, customer=customer.organisation)
        body = notice(site.lead_meter, customer_name=customer.organisation.name)
        body |= {"letter_of_authority": [evidence()]}
        dispute = begin(Dispute, "raise_dispute", people.agent, **body)
        if dispute.link_confirmed:
            return dispute
        return act(dispute, "confirm_link", people.secretariat, basis="We rang the Customer.")

    cases = [dispute_with_agent(people.other_customer), dispute_with_agent(people.customer)]
    appointment = actions.appoint_agent(
        customer=people.customer.organisation, agent=agent, **common
    )
    cases.append(dispute_with_agent(people.customer))
    api = api_as(people.agent)

    def answers():
        return [api.get(f"/api/v1/disputes/{case.reference}/").status_code for case in cases]

    assert answers() == [200, 200, 200]
    file = api.get(f"/api/v1/disputes/{cases[2]}/").json()["documents"][0]["url"]
    client.force_login(people.agent)
    page = cases[2].get_absolute_url()
    doors = [file, page, f"{page}actions/withdraw/", f"{page}files/dispute-notice.pdf"]
    assert {client.get(each).status_code for each in doors} == {200}

    actions.withdraw_appointment(appointment=appointment, **common)

    assert answers() == [200, 404, 404]
    assert {client.get(each).status_code for each in doors} == {404}


def test_an_agent_cannot_appoint_itself_nor_a_customer_its_distributor(person):
    customer, agent = person("customer"), person("agent")
    common = {"customer": customer.organisation, "now": timezone.now()}
    with pytest.raises(NotYours):
        actions.appoint_agent(actor=agent, agent=agent.organisation, **common)
    with pytest.raises(Refusal):
        actions.appoint_agent(actor=customer, agent=person("distributor").organisation, **common)


def test_the_admin_cannot_move_an_account_or_change_what_an_organisation_is(person):
    clerk, user = person("secretariat"), person("customer")
    desk = sign_in(clerk)
    answers = {"name": "Renamed", "is_active": "on", "email": NEWCOMER, "kind": "secretariat"}
    answers["organisation"] = clerk.organisation_id
    desk.post(f"/admin/casework/user/{user.pk}/change/", answers)
    desk.post(f"/admin/casework/organisation/{user.organisation_id}/change/", answers)
    after = User.objects.values_list("name", "email", "organisation__name", "organisation__kind")
    assert after.get(pk=user.pk) == ("Renamed", user.email, "Renamed", "customer")
    assert desk.get("/admin/mfa/authenticator/").status_code == 404


def test_the_secretariat_ends_a_token_an_invitation_and_an_appointment_in_the_admin(person):
    customer, desk, now = person("customer"), sign_in(person("secretariat")), timezone.now()
    key, link = issue_token(user=customer, now=now), invite(customer)
    sides = {"customer": customer.organisation, "agent": person("agent").organisation}
    actions.appoint_agent(actor=customer, now=now, **sides)
    for model, action in ((ApiToken, "revoke"), (Invitation, "cancel"), (Appointment, "withdraw")):
        page = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        desk.post(page, {"action": action, "_selected_action": model.objects.get().pk})
    assert (whoami(key).status_code, Client().get(link).status_code) == (401, 404)
    assert Appointment.objects.get().withdrawn_at


def test_the_admin_refuses_a_code_or_an_address_that_is_taken(person):
    desk, user = sign_in(person("secretariat")), person("customer", last_login=timezone.now())
    volt, page = (
        {"name": "Volt", "kind": "supplier", "code": "volt"},
        "/admin/casework/organisation",
    )
    assert desk.post(f"{page}/add/", volt).status_code == 302
    assert "Volt already has this code" in desk.post(f"{page}/add/", volt).text
    holder = Organisation.objects.get(code="VOLT")
    assert desk.post(f"{page}/{holder.pk}/change/", volt).status_code == 302
    invitation = {"organisation": holder.pk, "email": user.email}
    assert "already has an account" in desk.post("/admin/accounts/invitation/add/", invitation).text


def test_the_admin_counts_each_organisations_active_people_and_sorts_by_them(person):
    desk, manager = sign_in(person("secretariat")), person("customer")
    person(of=manager)
    person(of=manager, is_active=False)
    rows = desk.get("/admin/casework/organisation/?o=-3").context["cl"].result_list
    assert [each.active_people for each in rows][:3] == [2, 1, 0]
    assert rows[0] == manager.organisation


def test_markup_in_a_name_stays_text_on_every_page_that_shows_it(person):
    typed, clerk = "<i>Ada</i>", person("secretariat")
    manager = person("customer")
    for model, pk in ((User, manager.pk), (Organisation, manager.organisation_id)):
        model.objects.filter(pk=pk).update(name=typed)
    pages = [(Client(), invite(manager)), (sign_in(manager), "/accounts/people/")]
    lists = (
        "casework/user",
        "casework/organisation",
        "accounts/invitation",
        "accounts/accesschange",
    )
    desk = sign_in(clerk)
    for client, address in [*pages, *((desk, f"/admin/{name}/") for name in lists)]:
        text = client.get(address).text
        assert ("&lt;i&gt;Ada" in text, typed in text) == (True, False), address


def test_lists_make_as_many_queries_with_many_rows_as_with_few(person):
    clerk, customer = person("secretariat"), person("customer")
    lists = ["casework/user", "casework/organisation", "casework/appointment"]
    lists += ["accounts/invitation", "accounts/apitoken", "accounts/accesschange"]
    desk, portal = sign_in(clerk), sign_in(customer)
    pages = [(desk, f"/admin/{name}/") for name in lists]
    pages += [(portal, f"/accounts/{name}") for name in ("", "people/", "agents/")]

    def count_after_adding(rows):
        for _ in range(rows):
            common = {"actor": customer, "now": timezone.now()}
            agent = person("agent")
            issue_token(user=person(of=customer), now=timezone.now())
            actions.invite(organisation=customer.organisation, email=agent.email, **common)
            actions.appoint_agent(
                customer=customer.organisation, agent=agent.organisation, **common
            )
        with CaptureQueriesContext(connection) as queries:
            for client, path in pages:
                assert client.get(path).status_code == 200
        return len(queries)

    assert count_after_adding(1) == count_after_adding(4)


def test_someone_who_has_left_finds_no_case_even_with_a_user_in_hand(people):
    dispute, today = dispute_in("awaiting_response", people), timezone.localdate()
    for user in (people.customer, people.secretariat):
        for is_active, count in ((True, 1), (False, 0)):
            user.is_active = is_active
            assert access.visible_cases(user, today).count() == count
            assert access.visible(kind_of(dispute), user, today).count() == count


def test_an_outsider_cannot_end_an_appointment(people):
    sides = {"customer": people.customer.organisation, "agent": people.agent.organisation}
    appointment = actions.appoint_agent(actor=people.customer, now=timezone.now(), **sides)
    for outsider in (people.other_customer, people.distributor, people.authority):
        with pytest.raises(NotYours):
            actions.withdraw_appointment(
                actor=outsider, appointment=appointment, now=timezone.now()
            )
    assert Appointment.objects.get().withdrawn_at is None


def test_an_invitation_that_was_read_twice_sets_only_the_first_password(person):
    manager, now = person("customer"), timezone.now()
    where = {"organisation": manager.organisation, "email": NEWCOMER, "now": now}
    invitation = actions.invite(actor=manager, **where)
    actions.accept_invitation(invitation=invitation, name="First", password=PASSWORD, now=now)
    with pytest.raises(Refusal, match="has been used"):
        actions.accept_invitation(invitation=invitation, name="Second", password="other", now=now)
    assert User.objects.get(email=NEWCOMER).check_password(PASSWORD)
    with pytest.raises(Refusal, match="already has an account here"):
        actions.invite(actor=manager, **where)
