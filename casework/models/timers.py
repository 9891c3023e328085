"""Deadlines, and what the sweep keeps."""

from datetime import date

from django.db import models
from django.db.models import Q

from casework.models.cases import Case
from casework.models.people import User
from casework.roles import Role
from schedule32.working_days import describe_count


class DeadlineOutcome(models.TextChoices):
    MET = "met"
    LATE = "late"
    MISSED = "missed"
    CANCELLED = "cancelled"


class Deadline(models.Model):
    """What is owed, by whom, under which paragraph, and how its date was counted."""

    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="deadlines")
    key = models.CharField(max_length=60)
    title = models.CharField(max_length=200)
    paragraph = models.CharField(max_length=40, blank=True)
    owed_by = models.CharField(max_length=120, help_text="Roles, with spaces between.")
    start_date = models.DateField()
    working_days = models.PositiveSmallIntegerField(null=True, blank=True)
    calendar = models.CharField(max_length=20)
    skipped = models.JSONField(default=list, blank=True)
    basis = models.CharField(max_length=300, blank=True, help_text="Why a fixed date is the date.")
    due_date = models.DateField()
    is_target = models.BooleanField(default=False, help_text="Ours, not the Schedule's.")
    on_expiry = models.CharField(max_length=60, blank=True, help_text="The timer's action.")
    next_notice_date = models.DateField()
    closed_date = models.DateField(null=True, blank=True)
    outcome = models.CharField(max_length=10, choices=DeadlineOutcome, blank=True)

    class Meta:
        ordering = ["due_date", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "key"], condition=Q(closed_date=None), name="one_open_deadline"
            )
        ]
        indexes = [
            models.Index(
                fields=["next_notice_date"], condition=Q(closed_date=None), name="deadline_sweep"
            )
        ]

    def __str__(self) -> str:
        return f"{self.title} by {self.due_date}"

    @property
    def roles(self) -> list[Role]:
        return [Role(role) for role in self.owed_by.split()]

    @property
    def explanation(self) -> str:
        if self.working_days is None:
            return self.basis
        skipped = [date.fromisoformat(day) for day in self.skipped]
        return describe_count(self.start_date, self.working_days, skipped)


class Holiday(models.Model):
    """A one-off holiday that the published calendars do not have."""

    date = models.DateField(unique=True)
    name = models.CharField(max_length=100)
    added_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-date"]
        verbose_name = "one-off holiday"

    def __str__(self) -> str:
        return self.name


class Message(models.Model):
    """An e-mail in the outbox. It links to the case and quotes nothing from it."""

    key = models.CharField(max_length=200, unique=True, help_text="Makes it happen once.")
    case = models.ForeignKey(Case, null=True, on_delete=models.PROTECT, related_name="messages")
    recipient = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    address = models.EmailField(blank=True, help_text="For a letter about an account.")
    subject = models.CharField(max_length=300)
    body = models.TextField()
    path = models.CharField(max_length=300)
    queued_at = models.DateTimeField()
    next_attempt_at = models.DateTimeField()
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.CharField(max_length=200, blank=True)
    sent_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["next_attempt_at"], condition=Q(sent_at=None), name="unsent_mail")
        ]

    def __str__(self) -> str:
        return self.subject


class Heartbeat(models.Model):
    """When a recurring job last finished."""

    SWEEP = "sweep"

    name = models.CharField(max_length=40, primary_key=True)
    beat_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
