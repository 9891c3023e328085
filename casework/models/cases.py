"""What every kind of case has: a reference, a state and its parties."""

import secrets
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, Self, cast

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.functional import cached_property
from django_fsm import FSMField

from casework.models.people import Appointment, Organisation, User
from casework.registry import kind_of
from casework.roles import Role

if TYPE_CHECKING:
    from casework.models.timers import Deadline

# No letter or digit that could be taken for another when read out.
_REFERENCE_ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
REFERENCE_PATTERN = "[A-Z]{2,4}-[0-9A-Z]+"


def new_reference(prefix: str) -> str:
    """Random, so that a reference tells nobody how many other cases there are."""
    return f"{prefix}-{''.join(secrets.choice(_REFERENCE_ALPHABET) for _ in range(8))}"


class Case(models.Model):
    """Subclass this, declare transitions on `state`, and register a `CaseKind`."""

    reference = models.CharField(max_length=16, unique=True)
    kind = models.CharField(max_length=40)
    state = FSMField(max_length=40, protected=True)
    title = models.CharField(
        max_length=420, help_text="Shown to everyone who may see that the case exists."
    )
    subject = models.CharField(
        max_length=420, blank=True, help_text="Shown to, and searched by, parties and overseers."
    )
    source = models.ForeignKey(
        "self", null=True, blank=True, on_delete=models.PROTECT, related_name="sequels"
    )
    received_date = models.DateField()
    opened_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, blank=True)
    assignee = models.ForeignKey(
        User, null=True, blank=True, on_delete=models.PROTECT, related_name="+"
    )
    # The runner copies these from the stage and the deadlines, so that a queue is one scan.
    waiting_on = models.CharField(max_length=120, blank=True)
    due_date = models.DateField(null=True, blank=True)
    # Where the audit trail ends, so that a missing last event shows.
    audit_length = models.PositiveIntegerField(default=0)
    audit_head = models.CharField(max_length=64, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["kind", "-id"], name="case_newest_of_a_kind"),
            models.Index(fields=["kind", "state", "-id"], name="case_newest_in_a_state"),
            models.Index(fields=["due_date", "id"], condition=Q(closed_at=None), name="case_queue"),
            models.Index(
                fields=["kind", "due_date", "id"],
                condition=Q(closed_at=None),
                name="case_queue_of_a_kind",
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse(f"{self.kind}-detail", args=[self.key])

    @property
    def key(self) -> Any:
        """What names the case in a URL."""
        return getattr(self, kind_of(self).lookup)

    @cached_property
    def party_list(self) -> list["Party"]:
        """Read once, or for a whole page of cases at a time. A `Step` keeps it up to date."""
        return list(self.parties.with_details())

    def admitted_as(self, roles: Collection[str]) -> list[Organisation]:
        """List the parties that now act in any of these roles."""
        parties = (each for each in self.party_list if each.is_admitted)
        return [each.organisation for each in parties if each.role in roles]

    @cached_property
    def open_deadlines(self) -> list["Deadline"]:
        """Read and kept like `party_list`."""
        return list(self.deadlines.filter(closed_date=None))

    def open_deadline(self, key: str) -> "Deadline | None":
        return next((each for each in self.open_deadlines if each.key == key), None)

    def reloaded(self) -> Self:
        """A fresh copy. `refresh_from_db` cannot set a protected state."""
        return cast(Self, type(self)._default_manager.get(pk=self.pk))


class PartyQuerySet(models.QuerySet["Party"]):
    def with_details(self) -> Self:
        return self.select_related("organisation", "appointment").order_by("pk")

    def admitted(self) -> Self:
        """Those let in, whose authority to act has not been withdrawn."""
        return self.filter(has_access=True, appointment__withdrawn_at=None)

    standing = admitted  # 0.1.0


class Party(models.Model):
    """An organisation's place in a case. Its people see the case once it has access."""

    case = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="parties")
    organisation = models.ForeignKey(
        Organisation, on_delete=models.PROTECT, related_name="+", db_index=False
    )
    role = models.CharField(max_length=20, choices=Role.choices())
    has_access = models.BooleanField(default=True)
    appointment = models.ForeignKey(
        Appointment, null=True, blank=True, on_delete=models.PROTECT, related_name="+"
    )

    objects = PartyQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "parties"
        constraints = [
            models.UniqueConstraint(fields=["organisation", "case", "role"], name="one_party")
        ]
        indexes = [
            # All that the access rule asks of a party, so that it reads this index alone.
            models.Index(
                fields=["organisation", "case", "appointment", "role"],
                condition=Q(has_access=True),
                name="party_with_access",
            )
        ]

    def __str__(self) -> str:
        return f"{self.organisation} ({self.role})"

    @property
    def is_admitted(self) -> bool:
        return self.has_access and not (self.appointment and self.appointment.withdrawn_at)

    is_standing = is_admitted  # 0.1.0


class RequestKey(models.Model):
    """A request already carried out, so that a retry or a double click does nothing more."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    case = models.ForeignKey(Case, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_use_of_a_key")]

    def __str__(self) -> str:
        return self.key
