from datetime import datetime
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string

from casework.outbox import queue_letter


def send_account_mail(template: str, *, to: str, now: datetime, **context: Any) -> None:
    """The template's first line is the subject."""
    text = render_to_string(
        f"accounts/email/{template}.txt", {"base_url": settings.BASE_URL, **context}
    )
    subject, _, body = text.partition("\n")
    queue_letter(address=to, subject=subject, body=body.strip(), now=now)
