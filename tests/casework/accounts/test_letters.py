from datetime import timedelta

import pytest
from django.utils import timezone

from casework.models import Message
from casework.outbox import queue_letter, send_mail
from tests.support.accounts import link_sent_to, sign_in


@pytest.fixture
def post(smtp_server, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", smtp_server.port
    return smtp_server


def test_a_reset_can_be_asked_for_while_the_mail_server_is_down(client, person, post):
    user = person("customer")
    post.stop()
    assert client.post("/accounts/password/reset/", {"email": user.email}).status_code == 302
    assert send_mail() == 0
    post.start()
    assert send_mail() == 1
    assert "/accounts/password/reset/key/" in post.messages[0].get_content()


def test_a_secret_link_is_hidden_from_the_secretariat_and_wiped_once_sent(client, person):
    user = person("customer")
    client.post("/accounts/password/reset/", {"email": user.email})
    page = sign_in(person("secretariat")).get(
        f"/admin/casework/message/{Message.objects.get().pk}/change/"
    )
    link = link_sent_to(user.email)
    assert user.email in page.text
    assert link not in page.text
    assert link not in str(Message.objects.values().get())


def test_a_mistyped_address_is_given_up_and_a_busy_one_is_tried_again(db, post, clock):
    post.refusals = {"typo@example.org": "550 No such user", "busy@example.org": "450 Try later"}
    for address in [*post.refusals, "good@example.org"]:
        queue_letter(address=address, subject="Hello\nBcc: x", body="A link", now=timezone.now())
    send_mail()
    post.refusals = {}
    clock.shift(timedelta(minutes=31))
    send_mail()
    assert [(m["To"], m["Subject"], m["Bcc"]) for m in post.messages] == [
        ("good@example.org", "Hello Bcc: x", None),
        ("busy@example.org", "Hello Bcc: x", None),
    ]
    assert not Message.objects.filter(sent_at=None).exists()
