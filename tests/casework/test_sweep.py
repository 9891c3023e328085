"""Reminders, chasers, expiry, holidays and the outbox, on a dispute's deadlines."""

from datetime import UTC, date, datetime, timedelta
from smtplib import SMTPRecipientsRefused

import pytest
from django.core import mail
from django.core.mail.backends.locmem import EmailBackend
from django.utils import timezone

from casework.errors import NotYours
from casework.models import Heartbeat, Holiday, Message
from casework.outbox import send_mail
from casework.tasks import sweep
from casework.timers.holidays import add_holiday
from tests.support.cases import act, make_person, subjects_for
from tests.support.disputes import dispute_in, site_for


def sweep_daily(clock, last_day):
    while timezone.localdate() < last_day:
        clock.shift(timedelta(days=1))
        sweep()
        sweep()


def timer_mail(user):
    sent = Message.objects.filter(recipient=user, key__startswith="deadline:").order_by("pk")
    return [(str(each.queued_at.date()), each.subject.split(": ")[1]) for each in sent]


def test_a_late_distributor_is_reminded_marked_overdue_and_chased_once_each(people, clock):
    dispute = dispute_in("awaiting_response", people)
    sweep_daily(clock, date(2027, 1, 23))
    overdue = [
        ("2027-01-08", "Overdue"),
        ("2027-01-15", "Still overdue"),
        ("2027-01-22", "Still overdue"),
    ]
    assert timer_mail(people.distributor) == [("2027-01-04", "Reminder"), *overdue]
    assert timer_mail(people.secretariat) == overdue
    assert dispute.reloaded().state == "awaiting_response"
    assert dispute.events.filter(action="mark_overdue").count() == 1


def test_an_unconfirmed_dispute_lapses_once_on_the_day_after(people, clock):
    dispute = dispute_in("awaiting_confirmation", people)
    sweep_daily(clock, date(2027, 1, 7))
    assert dispute.reloaded().state == "awaiting_confirmation"
    sweep_daily(clock, date(2027, 1, 9))
    assert dispute.reloaded().state == "lapsed"
    assert dispute.deadlines.get(key="confirm").outcome == "missed"
    lapses = [each.to for each in mail.outbox if each.subject.endswith("Lapsed")]
    assert lapses.count([people.customer.email]) == 1


def test_a_sweep_that_is_weeks_late_sends_no_stale_reminder(people, clock):
    dispute_in("awaiting_response", people)
    clock.move_to(datetime(2027, 2, 1, 9, tzinfo=UTC))
    assert sweep()["overdue_notices"] == 1
    assert timer_mail(people.distributor) == [("2027-02-01", "Overdue")]


def test_one_failing_timer_stops_no_other_and_withholds_the_heartbeat(people, clock):
    broken, sound = (dispute_in("awaiting_confirmation", people) for _ in range(2))
    broken.deadlines.filter(key="confirm").update(on_expiry="no_such_action")
    clock.move_to(datetime(2027, 1, 8, 9, tzinfo=UTC))
    assert sweep()["failures"] == 1
    assert sound.reloaded().state == "lapsed"
    assert not Heartbeat.objects.exists()


def test_a_one_off_holiday_moves_open_deadlines_and_leaves_closed_ones(people):
    dispute = dispute_in("awaiting_response", people)
    add_holiday(
        day=date(2026, 12, 22), name="Mourning", user=people.secretariat, now=timezone.now()
    )
    assert dict(dispute.deadlines.values_list("key", "due_date")) == {
        "issue": date(2026, 12, 23),
        "respond": date(2027, 1, 8),
    }
    assert dispute.reloaded().due_date == date(2027, 1, 8)
    assert "from 7 January 2027 to 8 January 2027" in dispute.events.latest("sequence").summary


def test_the_secretariat_adds_a_holiday_in_the_admin(people, client):
    dispute = dispute_in("submitted", people)
    client.force_login(people.secretariat)
    client.post("/admin/casework/holiday/add/", {"date": "2026-12-22", "name": "Mourning"})
    assert dispute.reloaded().due_date == date(2026, 12, 24)


def test_a_holiday_that_slipped_past_a_new_deadline_still_stops_a_lapse(people, clock):
    dispute = dispute_in("awaiting_confirmation", people)
    Holiday.objects.create(date=date(2027, 1, 5), name="Raced", added_by=people.secretariat)
    clock.move_to(datetime(2027, 1, 8, 9, tzinfo=UTC))
    sweep()
    assert act(dispute, "confirm", people.customer).state == "confirmed"


def test_the_calendar_setting_is_followed(people, settings):
    settings.WORKING_DAY_CALENDAR = "great-britain"
    assert dispute_in("awaiting_response", people).due_date == date(2027, 1, 8)


def test_an_assigned_case_mails_its_assignee_alone(people):
    colleague = make_person("Colleague", organisation=people.secretariat.organisation)
    dispute = dispute_in("awaiting_response", people)
    act(dispute, "assign", people.secretariat, assignee=colleague)
    act(dispute, "respond", people.distributor, case="No.")
    assert subjects_for(colleague)[-1].endswith("The distributor answered")
    assert not subjects_for(people.secretariat)[-1].endswith("The distributor answered")


class TestTheOutbox:
    def test_mail_links_to_the_case_and_quotes_nothing_from_it(self, people):
        dispute = dispute_in("settled", people, site=site_for(people, name="Secret Works"))
        assert send_mail() == len(mail.outbox) > 5
        about = [each for each in mail.outbox if dispute.reference in each.subject]
        for each in about:
            assert dispute.get_absolute_url() in each.body
            assert dispute.get_absolute_url() in each.alternatives[0].content
        for each in mail.outbox:
            whole = each.subject + each.body + each.alternatives[0].content
            for secret in ("marker", "Secret Works", dispute.meter, "90,873"):
                assert secret not in whole

    @pytest.mark.parametrize(
        ("error", "sent_at_first"), [(ConnectionRefusedError(), 0), (SMTPRecipientsRefused({}), 1)]
    )
    def test_what_fails_is_kept_and_sent_later(
        self, people, clock, monkeypatch, error, sent_at_first
    ):
        dispute_in("submitted", people)
        errors, send = [error], EmailBackend.send_messages

        def fail_once(backend, messages):
            if errors:
                raise errors.pop()
            return send(backend, messages)

        monkeypatch.setattr(EmailBackend, "send_messages", fail_once)
        assert send_mail() == sent_at_first
        clock.shift(timedelta(hours=1))
        send_mail()
        recipients = sorted(each.to[0] for each in mail.outbox)
        assert recipients == sorted([people.customer.email, people.secretariat.email])

    def test_someone_who_has_left_gets_nothing(self, people):
        dispute_in("submitted", people)
        people.customer.is_active = False
        people.customer.save()
        send_mail()
        assert [each.to for each in mail.outbox] == [[people.secretariat.email]]


def test_a_holiday_added_after_the_reminder_puts_off_the_overdue_notice(people, clock):
    dispute_in("awaiting_response", people)
    sweep_daily(clock, date(2027, 1, 5))
    add_holiday(day=date(2027, 1, 6), name="Mourning", user=people.secretariat, now=timezone.now())
    sweep_daily(clock, date(2027, 1, 10))
    # It was due on Thursday 7 January, and is now due on the Friday.
    assert timer_mail(people.distributor) == [("2027-01-04", "Reminder"), ("2027-01-09", "Overdue")]


def test_a_party_cannot_buy_time_by_adding_a_holiday(people):
    dispute = dispute_in("awaiting_response", people)
    with pytest.raises(NotYours):
        add_holiday(day=date(2027, 1, 6), name="Ours", user=people.distributor, now=timezone.now())
    assert (Holiday.objects.count(), dispute.reloaded().due_date) == (0, date(2027, 1, 7))
