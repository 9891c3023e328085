from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.utils import timezone

from casework.outbox import queue_letter

_NOT_WORTH_A_BANNER = ("logged_in", "email_confirmation_sent")


class AccountAdapter(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": "The e-mail address or the password is wrong.",
        "too_many_login_attempts": "Too many wrong attempts. Wait five minutes, then try again.",
    }

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """Through the outbox, so that registering works while the mail server is down."""
        mail = self.render_mail(template_prefix, email, {"email": email, **context})
        queue_letter(address=email, subject=mail.subject, body=mail.body, now=timezone.now())

    def add_message(
        self, request: Any, level: int, message_template: str | None = None, *args: Any, **kw: Any
    ) -> None:
        name = (message_template or "").removeprefix("account/messages/").removesuffix(".txt")
        if name not in _NOT_WORTH_A_BANNER:
            super().add_message(request, level, message_template, *args, **kw)
