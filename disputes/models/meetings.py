"""Meetings of the Disputes Committee (7.12, 7.13)."""

from django.db import models
from django.db.models import Q
from django_fsm import transition

from casework.models import Case, User


class MeetingState(models.TextChoices):
    CONVENED = "convened"
    HELD = "held"
    CANCELLED = "cancelled"


class Meeting(Case):
    starts_at = models.DateTimeField(db_index=True)
    venue = models.CharField(max_length=300, blank=True)
    conference_details = models.TextField(blank=True)
    other_business = models.TextField(blank=True)
    notice_version = models.PositiveSmallIntegerField(
        default=1, help_text="Goes up with each amendment that is circulated."
    )
    minute_text = models.TextField(blank=True)

    @transition("state", source=MeetingState.CONVENED, target=MeetingState.HELD)
    def close_meeting(self) -> None:
        pass

    @transition("state", source=MeetingState.CONVENED, target=MeetingState.CANCELLED)
    def cancel(self) -> None:
        pass


class AgendaItem(models.Model):
    """One listing of a dispute. Once adjourned, the dispute needs a new item."""

    meeting = models.ForeignKey(Meeting, on_delete=models.PROTECT, related_name="items")
    dispute = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="listings")
    number = models.PositiveSmallIntegerField()
    listed_at = models.DateTimeField()
    adjourned_at = models.DateTimeField(null=True, blank=True)
    adjournment_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["meeting", "number"], name="one_item_a_number"),
            models.UniqueConstraint(
                fields=["dispute"], condition=Q(adjourned_at=None), name="one_standing_listing"
            ),
        ]

    def __str__(self) -> str:
        return f"Item {self.number}"


class Attendance(models.Model):
    """One person and one meeting: their reply to the notice, any call, and their presence."""

    meeting = models.ForeignKey(Meeting, on_delete=models.PROTECT, related_name="attendances")
    person = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    expected = models.BooleanField(null=True, blank=True)
    called_at = models.DateTimeField(null=True, blank=True)
    arrived_at = models.DateTimeField(null=True, blank=True)
    left_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["meeting", "person"], name="one_attendance")]

    def __str__(self) -> str:
        return f"{self.person} at {self.meeting}"

    @property
    def is_present(self) -> bool:
        return self.arrived_at is not None and self.left_at is None
