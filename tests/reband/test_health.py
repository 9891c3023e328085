from datetime import timedelta

import pytest
from django.utils import timezone

from casework.models import Heartbeat, Message, Organisation, User

pytestmark = pytest.mark.django_db


@pytest.fixture
def clerk(client):
    secretariat = Organisation.objects.create(kind="secretariat", name="Secretariat")
    user = User.objects.create_user("clerk@example.org", name="Clerk", organisation=secretariat)
    client.force_login(user)
    return user


def swept(minutes_ago):
    Heartbeat.objects.create(name="sweep", beat_at=timezone.now() - timedelta(minutes=minutes_ago))


def queue(user, minutes_ago, **fields):
    at = timezone.now() - timedelta(minutes=minutes_ago)
    Message.objects.create(
        key=str(minutes_ago), recipient=user, queued_at=at, next_attempt_at=at, **fields
    )


def test_all_is_well_after_a_recent_sweep(client, clerk):
    swept(minutes_ago=4)
    queue(clerk, minutes_ago=14)
    queue(clerk, minutes_ago=60, sent_at=timezone.now())
    assert "Timers last ran on 21 December 2026" in client.get("/admin/").text
    assert "No e-mail is stuck" in client.get("/admin/").text
    client.logout()
    answer = client.get("/healthz?strict")
    assert (answer.status_code, answer.json()["status"]) == (200, "ok")
    assert answer.json()["sweep"]["last_run_at"].startswith("2026-12-21T09:56")


def test_late_timers_raise_the_alarm_but_leave_the_site_in_service(client, clerk):
    swept(minutes_ago=6)
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["status"]) == (200, "degraded")
    assert client.get("/healthz?strict").status_code == 503
    assert "timers have not run since" in client.get("/admin/casework/user/").text


def test_timers_that_have_never_run_are_late(client):
    assert client.get("/healthz").json()["sweep"] == {"last_run_at": None, "late": True}


def test_mail_unsent_for_a_quarter_of_an_hour_is_stuck(client, clerk):
    swept(minutes_ago=0)
    queue(clerk, minutes_ago=16)
    queue(clerk, minutes_ago=120)
    answer = client.get("/healthz?strict")
    assert (answer.status_code, answer.json()["mail"]["stuck"]) == (503, 2)
    assert answer.json()["mail"]["stuck_since"].startswith("2026-12-21T08:00")
    assert "2 e-mails are stuck" in client.get("/admin/").text
