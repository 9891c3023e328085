"""Who holds office on the Disputes Committee (7.8 to 7.11), and their interests (7.14)."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Self

from django.db import models
from django.db.models import F, Q
from django_fsm import transition

from casework.models import Case, Organisation, User
from schedule32 import quorum
from schedule32.quorum import OfficeRole
from schedule32.working import long_date


class OfficeState(models.TextChoices):
    HELD = "held"
    EXPIRED = "expired"
    VACATED = "vacated"


class AppointingBody(models.TextChoices):
    AUTHORITY = "authority", "The Authority"
    CONSUMER_BODY = "consumer-body", "The Consumer Body"


def _overlaps(start_date: date, end_date: date) -> Q:
    return Q(
        Q(end_date=None) | Q(end_date__gte=start_date),
        Q(vacated_date=None) | Q(vacated_date__gt=start_date) & Q(vacated_date__gt=F("start_date")),
        start_date__lte=end_date,
    )


class OfficeQuerySet(models.QuerySet["Office"]):
    def held_on(self, day: date) -> Self:
        """By the dates and not the state, so that a term ends even when no sweep has run."""
        return self.overlapping(day, day)

    def overlapping(self, start_date: date, end_date: date | None) -> Self:
        return self.filter(_overlaps(start_date, end_date or date.max))

    def by_day(self, days: Iterable[date]) -> dict[date, list["Office"]]:
        """`held_on` each of several days, in one query."""
        flags = {f"held_on_{day:%Y%m%d}": day for day in days}
        offices = self.overlapping(min(flags.values()), max(flags.values())).annotate(
            **{
                flag: models.ExpressionWrapper(_overlaps(day, day), models.BooleanField())
                for flag, day in flags.items()
            }
        )
        return {day: [one for one in offices if getattr(one, flag)] for flag, day in flags.items()}


class Office(Case):
    """One person's term. As a case it has an audit trail, and a deadline for its end."""

    holder = models.ForeignKey(User, on_delete=models.PROTECT, related_name="offices")
    role = models.CharField(max_length=20, choices=OfficeRole.choices())
    constituency = models.CharField(
        max_length=20, choices=quorum.Constituency.choices(), blank=True
    )
    seat = models.PositiveSmallIntegerField(null=True, blank=True)
    appointed_by = models.CharField(max_length=20, choices=AppointingBody, blank=True)
    start_date = models.DateField()
    end_date = models.DateField(null=True, blank=True, help_text="The last day of the term.")
    vacated_date = models.DateField(
        null=True, blank=True, help_text="The first day out of office, where it ended early."
    )

    objects = OfficeQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = "term of office"
        verbose_name_plural = "terms of office"

    @property
    def description(self) -> str:
        role = OfficeRole(self.role)
        if role is OfficeRole.OBSERVER:
            return f"Observer for the {self.get_appointed_by_display().removeprefix('The ')}"
        if not self.constituency:
            return role.label
        seat = f" seat {self.seat}" if role.has_seat else ""
        return f"{role.label}, {self.get_constituency_display()}{seat}"

    @property
    def place(self) -> tuple[object, ...] | None:
        """What only one person can fill at a time. Appointees and reserves have no limit."""
        if self.role in (OfficeRole.APPOINTEE, OfficeRole.RESERVE):
            return None
        return (self.role, self.constituency, self.seat, self.appointed_by)

    @property
    def term(self) -> str:
        last_date = self.vacated_date - timedelta(days=1) if self.vacated_date else self.end_date
        if last_date is None:
            return f"from {long_date(self.start_date)}"
        if last_date < self.start_date:
            return "never took office"
        return f"{long_date(self.start_date)} to {long_date(last_date)}"

    @transition("state", source=OfficeState.HELD, target=OfficeState.EXPIRED)
    def expire(self) -> None:
        pass

    @transition("state", source=OfficeState.HELD, target=OfficeState.VACATED)
    def vacate(self) -> None:
        pass


class Interest(models.Model):
    """An organisation, other than their employer, to which a committee member is related."""

    person = models.ForeignKey(User, on_delete=models.PROTECT, related_name="interests")
    organisation = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["person", "organisation"], name="one_interest")
        ]

    def __str__(self) -> str:
        return f"{self.person} in {self.organisation}"


class Declaration(models.Model):
    """A member's latest word on their independence. The audit trail keeps the earlier ones."""

    dispute = models.ForeignKey(Case, on_delete=models.PROTECT, related_name="declarations")
    person = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    independent = models.BooleanField()
    declared_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["dispute", "person"], name="one_declaration")
        ]

    def __str__(self) -> str:
        return f"{self.person} on {self.dispute}"
