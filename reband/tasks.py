from celery import shared_task
from django.utils import timezone

from reband.desk import kept_report


@shared_task
def refresh_panel_report() -> None:
    kept_report.refresh(timezone.now())
