from datetime import timedelta

import pytest
from django.utils import timezone

from casework.accounts import actions
from casework.accounts.tokens import issue_calendar_key, issue_token
from casework.errors import NotYours
from reband.cli import main
from tests.support.accounts import (
    code_for,
    is_signed_in,
    link_sent_to,
    set_up_two_factor,
    sign_in,
    whoami,
)
from tests.support.committee import make_office

SET_UP = "/accounts/2fa/totp/activate/"
GIVE_CODE = "/accounts/2fa/authenticate/"


@pytest.fixture(autouse=True)
def _as_in_service(settings):
    settings.TWO_FACTOR_REQUIRED = True


def test_the_secretariat_reaches_no_page_admin_or_api_until_it_is_set_up(person):
    client = sign_in(person("secretariat"))
    for path in ("/accounts/", "/accounts/tokens/new/", "/admin/", "/admin/casework/user/"):
        assert client.get(path).url == SET_UP
    assert client.get("/api/v1/me/").status_code == 403

    set_up_two_factor(client)

    assert client.get("/admin/casework/user/").status_code == 200
    assert client.get("/api/v1/me/").status_code == 200


def test_a_committee_member_needs_it_and_their_colleague_does_not(person):
    member = person("supplier")
    session, key = sign_in(member), issue_token(user=member, now=timezone.now())
    assert (is_signed_in(session), whoami(key).status_code) == (True, 200)
    make_office("Sue Member", "member", holder=member, constituency="suppliers", seat=1)
    assert (session.get("/accounts/").url, whoami(key).status_code) == (SET_UP, 401)
    assert is_signed_in(sign_in(person(of=member)))


@pytest.mark.parametrize("kind", ["customer", "secretariat"])
def test_once_it_is_on_a_password_alone_opens_nothing(person, clock, kind):
    user = person(kind)
    secret = set_up_two_factor(sign_in(user))
    stale = code_for(secret)
    clock.shift(timedelta(minutes=5))

    client = sign_in(user)
    assert not is_signed_in(client)
    client.post(GIVE_CODE, {"code": stale})
    assert not is_signed_in(client)
    client.post(GIVE_CODE, {"code": code_for(secret)})
    assert is_signed_in(client)


def test_a_password_reset_is_no_way_round_it(person, client):
    user = person("secretariat")
    set_up_two_factor(sign_in(user))
    client.post("/accounts/password/reset/", {"email": user.email})
    new = dict.fromkeys(("password1", "password2"), "walnut gravel lantern")
    client.post(client.get(link_sent_to(user.email)).url, new)
    assert not is_signed_in(client)
    signing_in = client.post(
        "/accounts/login/", {"login": user.email, "password": new["password1"]}
    )
    assert signing_in.url == GIVE_CODE


def test_a_recovery_code_works_once(person):
    user = person("secretariat")
    set_up_two_factor(first := sign_in(user))
    code = first.get("/accounts/2fa/recovery-codes/").context["unused_codes"][0]
    attempts = [sign_in(user), sign_in(user)]
    for client in attempts:
        client.post(GIVE_CODE, {"code": code})
    assert [is_signed_in(client) for client in attempts] == [True, False]


def test_guessing_codes_is_limited(person, settings, clock):
    settings.ACCOUNT_RATE_LIMITS = {}
    user = person("secretariat")
    secret = set_up_two_factor(sign_in(user))
    clock.shift(timedelta(minutes=5))
    client = sign_in(user)
    for _ in range(5):
        client.post(GIVE_CODE, {"code": "wrong"})
    client.post(GIVE_CODE, {"code": code_for(secret)})
    assert not is_signed_in(client)


def test_a_session_opened_before_set_up_does_not_ride_on_it(person):
    user = person("secretariat")
    earlier = sign_in(user)
    set_up_two_factor(sign_in(user))
    assert earlier.get("/api/v1/me/").status_code == 403
    assert earlier.get("/admin/").url.startswith("/accounts/login/")


def test_a_token_made_before_set_up_is_no_way_round(person):
    user = person("secretariat")
    earlier = issue_token(user=user, now=timezone.now())
    assert whoami(earlier).status_code == 401
    set_up_two_factor(sign_in(user))
    assert whoami(earlier).status_code == 401
    assert whoami(issue_token(user=user, now=timezone.now())).status_code == 200


def test_turning_it_off_shuts_the_secretariat_out_again(person):
    set_up_two_factor(client := sign_in(person("secretariat")))
    client.post("/accounts/2fa/totp/deactivate/")
    assert client.get("/admin/").url == SET_UP


@pytest.mark.parametrize("door", ["admin", "command"])
def test_only_the_secretariat_or_the_operator_resets_it_and_the_lost_phone_opens_nothing(
    person, client, door
):
    manager = person("customer")
    user = person(of=manager)
    set_up_two_factor(lost_phone := sign_in(user))
    with pytest.raises(NotYours):
        actions.reset_two_factor(actor=manager, person=user, now=timezone.now())

    key = issue_token(user=user, now=timezone.now())
    feed = f"/calendar/{issue_calendar_key(user=user, now=timezone.now())}.ics"

    if door == "admin":
        set_up_two_factor(desk := sign_in(person("secretariat")))
        answers = {"name": user.name, "is_active": "on", "reset_two_factor": "on"}
        desk.post(f"/admin/casework/user/{user.pk}/change/", answers)
    else:
        main(["reset-two-factor", user.email.upper()])

    assert (whoami(key).status_code, client.get(feed).status_code) == (401, 404)
    assert not is_signed_in(lost_phone)
    assert is_signed_in(sign_in(user))
