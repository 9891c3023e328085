from datetime import timedelta
from typing import Any

from django.contrib.auth import get_user_model
from django.utils import timezone
from viewflow import this
from viewflow.workflow import flow, lock

from benchmarks.peers.flow.models import Due, Event, Mail, Notice


class NoticeFlow(flow.Flow):
    process_class = Notice
    lock_impl = lock.select_for_update_lock

    start = flow.StartHandle().Next(this.issue)
    issue = flow.Handle(this.issue_notice).Next(this.respond)
    respond = flow.Handle().Next(this.end)
    end = flow.End()

    def issue_notice(self, activation: Any, *, user: Any = None, parties: Any = ()) -> None:
        """With no user it is the bare step, which only moves the flow on."""
        if user is None:
            return
        notice, today = activation.process, timezone.localdate()
        notice.issued_date = today
        notice.save()
        Due.objects.filter(notice=notice, closed_date=None).update(closed_date=today)
        Due.objects.create(notice=notice, due_date=today + timedelta(days=14))
        Event.objects.create(notice=notice, actor=user, summary="Notice issued")
        people = get_user_model().objects.filter(organisation__in=parties, is_active=True)
        Mail.objects.bulk_create(Mail(notice=notice, to=each, body="Issued") for each in people)
