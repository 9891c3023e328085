"""E-mails are queued with the change that causes them, and sent afterwards."""

import hashlib
import logging
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import Any
from urllib.parse import urlsplit

from celery import shared_task
from django.conf import settings
from django.core.mail import EmailMultiAlternatives, get_connection
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import capfirst

from casework.background import enqueue
from casework.kinds import kind_of
from casework.models import Case, Deadline, Message, User
from casework.roles import Role
from schedule32.working import in_a_sentence, long_date
from schedule32.working_days import london_date

LEASE = timedelta(minutes=5)
"""How long a sender that has died keeps others away from its message."""
_AFTER_A_REFUSAL = timedelta(minutes=30)
_BATCH = 200

_logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Email:
    roles: Sequence[Role]
    people: Sequence[User]
    headline: str
    message: str = ""


def queue(case: Case, notices: Iterable[Email], *, key: str, now: datetime) -> None:
    """Queue each e-mail for each of its people, unless this key has been used before."""
    if not (emails := list(notices)):
        return
    kind, messages = kind_of(case), []
    path, what_is_due = case.get_absolute_url(), [describe(each) for each in case.open_deadlines]
    for number, email in enumerate(emails):
        by_role = kind.people(case, email.roles, london_date(now)) if email.roles else []
        body = "\n\n".join([email.message or kind.stages[case.state].meaning, *what_is_due])
        messages += [
            Message(
                key=f"{key}:{number}:{person.pk}",
                case=case,
                recipient=person,
                subject=f"{capfirst(kind.name)} {case.reference}: {email.headline}"[:300],
                body=body,
                path=path,
                queued_at=now,
                next_attempt_at=now,
            )
            for person in dict.fromkeys([*by_role, *email.people])
        ]
    queue_messages(messages)


def queue_letter(*, address: str, subject: str, body: str, now: datetime) -> None:
    """Plain text to an address that need have no account. It may hold a secret link, so its body
    is wiped once it has gone."""
    letter = Message(key=f"letter:{uuid.uuid4()}", address=address, subject=subject, body=body)
    letter.queued_at = letter.next_attempt_at = now
    queue_messages([letter])


def queue_messages(messages: list[Message]) -> None:
    if messages:
        Message.objects.bulk_create(messages, ignore_conflicts=True)
        enqueue(send_mail)


def describe(deadline: Deadline) -> str:
    whose = in_a_sentence([role.label for role in deadline.roles], "or")
    limit = "The target is" if deadline.is_target else "It is due by" if whose else "The date is"
    why = "; ".join(
        filter(
            None, [deadline.explanation, deadline.paragraph and f"paragraph {deadline.paragraph}"]
        )
    )
    task = f"Next step{f' for {whose}' if whose else ''}: {deadline.title}."
    return f"{task}\n{limit} {long_date(deadline.due_date)}{f' ({why})' if why else ''}."


@shared_task(name="casework.tasks.send_mail")
def send_mail() -> int:
    """Send what is due, and say how many went. What fails waits for the next sweep."""
    due = Message.objects.filter(sent_at=None, next_attempt_at__lte=timezone.now())
    due = due.select_related("recipient").order_by("next_attempt_at", "pk")
    sent, connection = 0, get_connection()
    try:
        while batch := list(due[:_BATCH]):
            for message in batch:
                sent += _send(message, connection)
    except OSError as error:
        _logger.warning("Mail is not going out (%s). It stays queued.", type(error).__name__)
    finally:
        _close_quietly(connection)
    return sent


def _send(message: Message, connection: Any) -> bool:
    row = Message.objects.filter(pk=message.pk, sent_at=None)
    now = timezone.now()
    unclaimed = row.filter(next_attempt_at=message.next_attempt_at)
    if not unclaimed.update(next_attempt_at=now + LEASE, attempts=F("attempts") + 1):
        return False
    if message.recipient and not message.recipient.is_active:
        _finish(message, "Not sent: the recipient has left.")
        return False
    try:
        connection.open()
        connection.send_messages([_compose(message)])
    except (SMTPRecipientsRefused, SMTPDataError, ValueError) as error:
        if message.address and _no_such_address(error):
            # Anyone can mistype an address. Kept, it would raise the alarm for ever.
            _finish(message, "Not sent: the address was refused.")
        else:
            # The fault is this message's own, so it must not hold the others up.
            row.update(next_attempt_at=now + _AFTER_A_REFUSAL, last_error=type(error).__name__)
        return False
    except OSError as error:
        row.update(next_attempt_at=now, last_error=type(error).__name__)
        raise
    _finish(message)
    return True


def _finish(message: Message, error: str = "") -> None:
    Message.objects.filter(pk=message.pk, sent_at=None).update(
        sent_at=timezone.now(), last_error=error, body="" if message.address else message.body
    )


def _no_such_address(error: Exception) -> bool:
    if isinstance(error, SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    return isinstance(error, ValueError)


def _compose(message: Message) -> EmailMultiAlternatives:
    # A repeat has the same id, so mail programs can fold the two together.
    identity = hashlib.sha256(f"{message.key}{message.queued_at}".encode()).hexdigest()[:32]
    mail = EmailMultiAlternatives(
        subject=" ".join(message.subject.split()),
        body=message.body,
        to=[message.recipient.email if message.recipient else message.address],
        headers={
            "Message-ID": f"<{identity}@{urlsplit(settings.BASE_URL).hostname}>",
            "Auto-Submitted": "auto-generated",
        },
    )
    if message.recipient:
        context = {"message": message, "link": settings.BASE_URL + message.path}
        mail.body = render_to_string("mail/message.txt", context)
        mail.attach_alternative(render_to_string("mail/message.html", context), "text/html")
    return mail


def _close_quietly(connection: Any) -> None:
    try:
        connection.close()
    except OSError:
        _logger.warning("The mail server hung up.")


# Names from 0.1.0.
Notice = Email
