from celery import shared_task
from django.utils import timezone

from casework.outbox import send_mail
from casework.timers.sweep import run_timers


@shared_task
def sweep() -> dict[str, int]:
    """One pass of the timers and the outbox."""
    return dict(run_timers(timezone.now()), emails=send_mail())
