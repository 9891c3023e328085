"""What is kept about a case for good: its audit trail and its documents."""

import uuid

from django.db import models

from casework.models.cases import Case
from casework.models.people import User


class AuditEvent(models.Model):
    """One link of a case's hash chain. The database refuses to change or delete it."""

    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="events", db_index=False)
    sequence = models.PositiveIntegerField()
    occurred_at = models.DateTimeField()
    actor = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    actor_name = models.CharField(max_length=700)
    action = models.CharField(max_length=60)
    paragraph = models.CharField(max_length=40, blank=True)
    from_state = models.CharField(max_length=40, blank=True)
    to_state = models.CharField(max_length=40)
    summary = models.TextField()
    note = models.TextField(blank=True)
    part = models.CharField(max_length=60)
    detail = models.JSONField(default=dict)
    previous_hash = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["case", "sequence"], name="one_event_a_place")
        ]

    def __str__(self) -> str:
        return f"{self.action} at {self.occurred_at}"


class Document(models.Model):
    """A file on a case. It has no public address: every download passes the access rule."""

    key = models.UUIDField(default=uuid.uuid4, unique=True)
    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="documents")
    name = models.CharField(max_length=255)
    purpose = models.CharField(max_length=60, help_text="The field through which it came.")
    label = models.CharField(max_length=200)
    part = models.CharField(max_length=60)
    file = models.FileField(max_length=200)
    size = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)
    added_at = models.DateTimeField()
    added_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
