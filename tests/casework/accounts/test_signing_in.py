from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.test import Client

from casework.accounts.tasks import clear_expired_sessions
from casework.models import Organisation, User
from tests.support.accounts import (
    PASSWORD,
    confirm_password,
    is_signed_in,
    letters_to,
    link_sent_to,
    sign_in,
)

pytestmark = pytest.mark.django_db
ADDRESS = "ada@example.org"
NEW_PASSWORD = "walnut gravel lantern"


def register(client, **changes):
    answers = {"name": "Ada Example", "business": "Invented Mills", "email": ADDRESS}
    answers |= {"password1": PASSWORD, "password2": PASSWORD}
    return client.post("/accounts/signup/", answers | changes)


def test_a_customer_gets_in_only_once_its_address_is_verified(client):
    register(client, kind="secretariat", organisation="1")
    ada = User.objects.get()
    assert not is_signed_in(client)
    assert not is_signed_in(sign_in(ada))

    client.post(link_sent_to(ADDRESS))

    assert is_signed_in(sign_in(ada))
    assert (ada.organisation.name, ada.organisation.kind) == ("Invented Mills", "customer")
    assert ada.manages_people


def test_a_verification_link_expires(client, clock):
    register(client)
    clock.shift(timedelta(days=3, minutes=1))
    client.post(link_sent_to(ADDRESS))
    assert not is_signed_in(sign_in(User.objects.get()))


def test_registering_under_a_customers_name_does_not_join_it(client, person):
    existing = person("customer").organisation
    register(client, business=existing.name)
    assert User.objects.get(email=ADDRESS).organisation != existing


def test_registering_a_taken_address_tells_only_its_owner(client, person):
    owner = person("supplier")
    before = Organisation.objects.count()

    taken, free = register(client, email=owner.email.upper()), register(Client())

    assert (taken.status_code, taken.url) == (free.status_code, free.url)
    assert Organisation.objects.count() == before + 1
    assert "already" in letters_to(owner.email)[0].subject


@pytest.mark.parametrize(
    ("field", "value"),
    [("password1", "short one"), ("password1", "password1234"), ("email", "ada"), ("name", " ")],
)
def test_a_bad_answer_is_named_and_nothing_is_saved_or_lost(client, field, value):
    page = register(client, **{field: value})
    assert field in page.context["form"].errors
    assert 'value="Invented Mills"' in page.text
    assert not User.objects.exists()
    assert not Organisation.objects.filter(kind="customer").exists()


def test_a_reset_link_works_once_and_ends_other_sessions(client, person):
    user = person("customer")
    elsewhere = sign_in(user)
    client.post("/accounts/password/reset/", {"email": user.email})
    link = link_sent_to(user.email)

    client.post(client.get(link).url, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})

    assert not is_signed_in(elsewhere)
    assert not is_signed_in(sign_in(user))
    assert is_signed_in(sign_in(user, NEW_PASSWORD))
    assert "no longer works" in Client().get(link, follow=True).text


def test_a_reset_link_lasts_two_hours(client, person, clock):
    user = person("customer")
    client.post("/accounts/password/reset/", {"email": user.email})
    clock.shift(timedelta(minutes=119))
    assert "no longer works" not in Client().get(link_sent_to(user.email), follow=True).text
    clock.shift(timedelta(minutes=2))
    assert "no longer works" in Client().get(link_sent_to(user.email), follow=True).text


def test_a_reset_says_the_same_of_strangers_and_leavers_and_writes_to_neither(client, person):
    addresses = [person("customer").email, person("customer", is_active=False).email, ADDRESS]
    pages = {client.post("/accounts/password/reset/", {"email": a}).url for a in addresses}
    assert len(pages) == 1
    assert [len(letters_to(address)) for address in addresses] == [1, 0, 0]


def test_a_new_address_takes_effect_only_when_confirmed(person):
    user = person("customer")
    client, old = sign_in(user), user.email
    confirm_password(client)
    client.post("/accounts/email/", {"email": ADDRESS, "action_add": ""})
    assert User.objects.get().email == old

    client.post(link_sent_to(ADDRESS))

    assert User.objects.get().email == ADDRESS
    assert ADDRESS in letters_to(old)[-1].body


def test_five_wrong_passwords_lock_an_account_for_five_minutes(person, settings, clock):
    settings.ACCOUNT_RATE_LIMITS = {}
    user, bystander = person("customer"), person("customer")
    for _ in range(5):
        sign_in(user, "not the password")

    refused = Client().post("/accounts/login/", {"login": user.email, "password": PASSWORD})

    assert "Too many wrong attempts" in refused.text
    assert is_signed_in(sign_in(bystander))
    clock.shift(timedelta(minutes=5, seconds=1))
    assert is_signed_in(sign_in(user))


def test_ten_wrong_passwords_from_one_address_stop_it_trying_other_accounts(person, settings):
    settings.ACCOUNT_RATE_LIMITS = {}
    user = person("customer")

    def attempt(login, password, address="127.0.0.1"):
        answers = {"login": login, "password": password}
        return Client(REMOTE_ADDR=address).post("/accounts/login/", answers)

    for number in range(10):
        assert "is wrong" in attempt(f"{number}@example.org", "a guess").text
    assert "Too many wrong attempts" in attempt(user.email, PASSWORD).text
    assert attempt(user.email, PASSWORD, "127.0.0.2").status_code == 302


@pytest.mark.parametrize(("page", "limit"), [("login", 30), ("signup", 20)])
def test_one_address_can_only_try_so_often_in_a_minute(client, settings, page, limit):
    settings.ACCOUNT_RATE_LIMITS = {}
    answers = [client.post(f"/accounts/{page}/").status_code for _ in range(limit + 1)]
    assert answers == [200] * limit + [429]


def test_reset_requests_are_limited(client, person, settings):
    settings.ACCOUNT_RATE_LIMITS = {}
    user = person("customer")
    answers = [client.post("/accounts/password/reset/", {"email": user.email}) for _ in range(6)]
    assert [answer.status_code for answer in answers] == [302] * 5 + [429]


def test_the_admin_has_no_sign_in_form_of_its_own(client, person):
    clerk = person("secretariat")
    answer = client.post("/admin/login/", {"username": clerk.email, "password": PASSWORD})
    assert answer.url == "/accounts/login/?next=/admin/"
    assert not is_signed_in(client)
    assert sign_in(person("customer")).get("/admin/", follow=True).status_code == 403


def test_a_session_lasts_twelve_hours_and_is_then_cleared_away(person, clock):
    client = sign_in(person("customer"))
    clock.shift(timedelta(hours=11))
    clear_expired_sessions()
    assert is_signed_in(client)
    clock.shift(timedelta(hours=1, seconds=1))
    assert not is_signed_in(client)
    clear_expired_sessions()
    assert not Session.objects.exists()
