"""Whether the timers are running and the mail is moving: /healthz and the admin's banner."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.db.models import Count, Min
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from casework.models import Heartbeat, Message

_MAIL_IS_STUCK_AFTER = timedelta(minutes=15)
_SWEEPS_THAT_MAY_BE_MISSED = 5


@dataclass(frozen=True)
class Health:
    last_sweep_at: datetime | None
    sweep_is_late: bool
    stuck_mail: int
    mail_stuck_since: datetime | None

    @property
    def is_well(self) -> bool:
        return not self.sweep_is_late and not self.stuck_mail


def health(now: datetime) -> Health:
    sweeps = Heartbeat.objects.filter(name=Heartbeat.SWEEP)
    last_sweep_at = sweeps.values_list("beat_at", flat=True).first()
    patience = timedelta(seconds=_SWEEPS_THAT_MAY_BE_MISSED * max(settings.SWEEP_SECONDS, 60))
    stuck = Message.objects.filter(sent_at=None, queued_at__lt=now - _MAIL_IS_STUCK_AFTER)
    return Health(
        last_sweep_at=last_sweep_at,
        sweep_is_late=last_sweep_at is None or now - last_sweep_at > patience,
        **stuck.aggregate(stuck_mail=Count("pk"), mail_stuck_since=Min("queued_at")),
    )


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """People can work without timers or mail, so those fail only `?strict`, which is for alarms."""
    try:
        found = health(timezone.now())
    except DatabaseError:
        return JsonResponse({"status": "down", "database": "unreachable"}, status=503)
    answer = {
        "status": "ok" if found.is_well else "degraded",
        "database": "ok",
        "sweep": {"last_run_at": found.last_sweep_at, "late": found.sweep_is_late},
        "mail": {"stuck": found.stuck_mail, "stuck_since": found.mail_stuck_since},
    }
    return JsonResponse(answer, status=200 if found.is_well or "strict" not in request.GET else 503)
