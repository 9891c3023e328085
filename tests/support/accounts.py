"""Signing in as people do, and reading their mail."""

import base64
import hmac
import re
import time

from django.core import mail
from django.test import Client

from casework.outbox import send_mail

PASSWORD = "kettle harbour violin"


def sign_in(user, password=PASSWORD):
    client = Client()
    client.post("/accounts/login/", {"login": user.email, "password": password})
    return client


def is_signed_in(client):
    return client.get("/accounts/").status_code == 200


def whoami(token):
    return Client().get("/api/v1/me/", headers={"Authorization": f"Token {token}"})


def letters_to(address):
    send_mail()
    return [letter for letter in mail.outbox if letter.to == [address]]


def link_sent_to(address):
    return re.search(r"https?://[^/\s]+(/\S+)", letters_to(address)[-1].body)[1]


def code_for(secret):
    """What an authenticator app shows now (RFC 6238)."""
    digest = hmac.digest(base64.b32decode(secret), (int(time.time()) // 30).to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def confirm_password(client):
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})


def set_up_two_factor(client):
    confirm_password(client)
    secret = client.get("/accounts/2fa/totp/activate/").context["form"].secret
    client.post("/accounts/2fa/totp/activate/", {"code": code_for(secret)})
    return secret
