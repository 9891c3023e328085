from datetime import datetime
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string


def send_account_mail(template: str, *, to: str, now: datetime, **context: Any) -> None:
    """The template's first line is the subject."""
    text = render_to_string(
        f"accounts/email/{template}.txt", {"base_url": settings.BASE_URL, **context}
    )
    subject, _, body = text.partition("\n")
    queue_letter(address=to, subject=subject, body=body.strip(), now=now)


def queue_letter(*, address: str, subject: str, body: str, now: datetime) -> None:
    send_mail(subject, body, None, [address])
