from datetime import timedelta

from django.test import Client
from django.utils import timezone

from casework.accounts.models import ApiToken
from casework.accounts.tokens import issue_token
from tests.support.accounts import confirm_password, sign_in, whoami


def make_token(client):
    confirm_password(client)
    return client.post("/accounts/tokens/new/", {"name": "billing", "days": 30}).context["key"]


def test_a_token_is_shown_once_and_never_stored(person):
    user = person("supplier")
    key = make_token(client := sign_in(user))
    assert whoami(key).json()["email"] == user.email
    assert key[4:] not in str(ApiToken.objects.values().get())
    assert key not in client.get("/accounts/").text
    assert whoami(ApiToken.objects.get().key_hash).status_code == 401


def test_a_token_expires_and_says_so(person, clock):
    key = make_token(sign_in(person("supplier")))
    clock.shift(timedelta(days=29, hours=23))
    assert whoami(key).status_code == 200
    clock.shift(timedelta(hours=1))
    assert whoami(key).status_code == 401
    assert "expired" in whoami(key).json()["detail"]


def test_its_owner_can_revoke_a_token_and_a_colleague_cannot(person):
    user = person("supplier")
    key = make_token(client := sign_in(user))
    revoke = f"/accounts/tokens/{ApiToken.objects.get().pk}/revoke/"
    assert sign_in(person(of=user)).post(revoke).status_code == 404
    assert whoami(key).status_code == 200
    client.post(revoke)
    assert "revoked" in whoami(key).json()["detail"]


def test_an_unattended_session_cannot_make_a_token(person, clock):
    confirm_password(client := sign_in(person("supplier")))
    clock.shift(timedelta(minutes=6))
    answer = client.post("/accounts/tokens/new/", {"name": "billing", "days": 30})
    assert answer.url.startswith("/accounts/reauthenticate/")
    assert not ApiToken.objects.exists()


def test_a_missing_or_mangled_token_gets_401(db):
    assert Client().get("/api/v1/me/").status_code == 401
    assert {whoami(key).status_code for key in ("", "a b", "£", "x" * 5000)} == {401}


def test_each_person_has_a_rate_limit_of_their_own(person, settings, clock):
    settings.API_RATE_PER_MINUTE = 3
    busy, quiet = (issue_token(user=person("supplier"), now=timezone.now()) for _ in range(2))
    answers = [whoami(busy) for _ in range(4)]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
    assert 0 < int(answers[-1]["Retry-After"]) <= 60
    assert whoami(quiet).status_code == 200
    clock.shift(timedelta(minutes=1))
    assert whoami(busy).status_code == 200
