"""Votes on disputes (7.15)."""

from django.db import models
from django.db.models import Q

from casework.models import User
from disputes.models.meetings import AgendaItem
from schedule32.voting import Choice, Outcome


class Vote(models.Model):
    """Once closed it holds a copy of all that it was worked out from, so that no later change
    to the committee can alter it."""

    item = models.OneToOneField(AgendaItem, on_delete=models.PROTECT, related_name="vote")
    opened_at = models.DateTimeField()
    quorum_at_opening = models.JSONField()
    closed_at = models.DateTimeField(null=True, blank=True)
    quorum_at_closing = models.JSONField(null=True, blank=True)
    tally = models.JSONField(null=True, blank=True)
    outcome = models.CharField(max_length=20, choices=Outcome.choices(), blank=True)
    reasons = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Vote on {self.item}"


class Ballot(models.Model):
    vote = models.ForeignKey(Vote, on_delete=models.PROTECT, related_name="ballots")
    voter = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    voice = models.CharField(max_length=40, help_text="The seat, or the person who has none.")
    choice = models.CharField(max_length=10, choices=Choice.choices())
    cast_at = models.DateTimeField()
    struck_out_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["vote", "voice"], condition=Q(struck_out_at=None), name="one_vote_a_seat"
            ),
            models.UniqueConstraint(
                fields=["vote", "voter"], condition=Q(struck_out_at=None), name="one_vote_a_person"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.voter}'s ballot"
