"""One-off holidays and the outbox."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from casework.admin.base import ReadOnlyAdmin
from casework.models import Holiday, Message
from casework.timers.holidays import add_holiday
from casework.views.doors import signed_in


@admin.register(Holiday)
class HolidayAdmin(ReadOnlyAdmin):
    """A holiday cannot be taken back: people will have relied on the dates that it moved."""

    list_display = ["date", "name", "added_by"]
    list_select_related = ["added_by"]
    fields = ["date", "name"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return True

    def save_model(self, request: HttpRequest, obj: Holiday, form: Any, change: bool) -> None:
        user, now = signed_in(request), timezone.now()
        obj.pk = add_holiday(day=obj.date, name=obj.name, user=user, now=now).pk


@admin.register(Message)
class MessageAdmin(ReadOnlyAdmin):
    list_display = ["subject", "to", "queued_at", "sent_at", "attempts", "last_error"]
    list_select_related = ["recipient"]
    list_filter = [("sent_at", admin.EmptyFieldListFilter)]
    fields = list_display  # Never the body: a letter's can hold a link that opens an account.
    ordering = ["-pk"]

    def to(self, message: Message) -> str:
        return message.recipient.email if message.recipient else message.address
