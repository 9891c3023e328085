from datetime import timedelta

import pytest
from django.utils import timezone

from casework.accounts import actions
from casework.accounts.tokens import issue_token
from casework.errors import NotYours
from tests.support.accounts import code_for, is_signed_in, set_up_two_factor, sign_in, whoami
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
    make_office("Sue Member", "member", holder=member, constituency="suppliers", seat=1)
    assert sign_in(member).get("/accounts/").url == SET_UP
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


def test_only_the_secretariat_resets_it_and_the_lost_phones_session_ends(person):
    manager = person("customer")
    user = person(of=manager)
    set_up_two_factor(lost_phone := sign_in(user))
    with pytest.raises(NotYours):
        actions.reset_two_factor(actor=manager, person=user, now=timezone.now())

    actions.reset_two_factor(actor=person("secretariat"), person=user, now=timezone.now())

    assert not is_signed_in(lost_phone)
    assert is_signed_in(sign_in(user))
