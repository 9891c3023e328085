"""The review that sets a period's bands (paragraphs 2 and 3), and each distributor's part in it."""

from datetime import date

from django.db import models
from django.db.models import Q
from django_fsm import RETURN_VALUE, transition

from casework.models import Case, Organisation
from schedule32.bands import PriceControlPeriod, ReviewDates
from schedule32.percentiles import Method


class ReviewState(models.TextChoices):
    COLLECTING = "collecting"
    DETERMINING = "determining"
    DETERMINED = "determined"
    PUBLISHED = "published"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


class ReturnState(models.TextChoices):
    AWAITING_DATA = "awaiting_data"
    CHECKING = "checking"
    PROVIDED = "provided"
    AWAITING_ALLOCATION = "awaiting_allocation"
    ALLOCATED = "allocated"
    ISSUING = "issuing"
    ISSUED = "issued"
    NO_SITES = "no_sites"
    CANCELLED = "cancelled"


_R, _D = ReviewState, ReturnState
BEFORE_PUBLICATION = [_D.AWAITING_DATA, _D.PROVIDED]
AFTER_PUBLICATION = [_D.AWAITING_ALLOCATION, _D.ALLOCATED, _D.ISSUED]


class Review(Case):
    # Named, since the default would give every case a `review`, which a return has of its own.
    case_ptr = models.OneToOneField(
        Case, models.CASCADE, parent_link=True, primary_key=True, related_name="band_review"
    )
    period = models.PositiveSmallIntegerField(help_text="The year in which the period starts.")
    deferred_to = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="The later period for which late boundaries wait (3.6)."
    )
    is_cancelled = models.BooleanField(default=False)
    method = models.CharField(max_length=12, choices=Method.choices(), default=Method.LINEAR.value)
    files = models.JSONField(default=list, help_text="The documents behind the boundaries.")
    groups = models.JSONField(default=dict, help_text="Each group's boundaries and distribution.")
    report = models.JSONField(default=dict, blank=True)

    class Meta:
        verbose_name = "band review"
        constraints = [
            models.UniqueConstraint(
                fields=["period"], condition=Q(is_cancelled=False), name="one_review_a_period"
            )
        ]

    @property
    def price_control(self) -> PriceControlPeriod:
        return PriceControlPeriod(self.period)

    @property
    def dates(self) -> ReviewDates:
        return self.price_control.review

    @property
    def applies_from_date(self) -> date:
        return PriceControlPeriod(self.deferred_to or self.period).start_date

    @property
    def is_published(self) -> bool:
        return self.state in (_R.PUBLISHED, _R.COMPLETED)

    @transition("state", source=[_R.COLLECTING, _R.DETERMINED], target=_R.DETERMINING)
    def determine(self) -> None: ...

    @transition("state", source=_R.DETERMINING, target=_R.DETERMINED)
    def record_boundaries(self) -> None: ...

    @transition("state", source=_R.DETERMINING, target=_R.COLLECTING)
    def stop(self) -> None: ...

    @transition("state", source=_R.DETERMINED, target=_R.PUBLISHED)
    def publish(self) -> None: ...

    @transition("state", source=_R.PUBLISHED, target=_R.COMPLETED)
    def complete(self) -> None: ...

    @transition("state", source=[_R.COLLECTING, _R.DETERMINED], target=_R.CANCELLED)
    def cancel(self) -> None: ...


class Return(Case):
    """A case of its own, so that each distributor has its own timers and keeps its data private."""

    review = models.ForeignKey(Review, on_delete=models.PROTECT, related_name="returns")
    distributor = models.ForeignKey(Organisation, on_delete=models.PROTECT, related_name="+")
    files_to_check = models.JSONField(default=list)
    sent_date = models.DateField(null=True, blank=True)
    files = models.JSONField(default=list, help_text="The ids of the documents that passed.")
    provided_date = models.DateField(null=True, blank=True)
    data = models.JSONField(default=dict, blank=True, help_text="What those files hold.")
    report = models.JSONField(default=dict, blank=True)
    summary = models.JSONField(default=dict, blank=True, help_text="Of the re-allocation.")
    lists = models.JSONField(default=list, help_text="The ids of the latest Supplier lists.")
    issued_date = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name = "review return"
        constraints = [
            models.UniqueConstraint(fields=["review", "distributor"], name="one_return_each")
        ]

    @property
    def is_missing(self) -> bool:
        return not self.files and self.state != _D.NO_SITES

    @transition("state", source=BEFORE_PUBLICATION, target=_D.CHECKING)
    def provide_data(self) -> None: ...

    @transition("state", source=_D.CHECKING, target=_D.PROVIDED)
    def accept_data(self) -> None: ...

    @transition(
        "state",
        source=[_D.CHECKING, _D.ISSUING],
        target=RETURN_VALUE(*BEFORE_PUBLICATION, _D.ALLOCATED),
    )
    def stop(self, target: str) -> str:
        return target

    @transition("state", source=[_D.AWAITING_DATA, _D.AWAITING_ALLOCATION], target=_D.NO_SITES)
    def declare_no_sites(self) -> None: ...

    @transition(
        "state", source=_D.NO_SITES, target=RETURN_VALUE(_D.AWAITING_DATA, _D.AWAITING_ALLOCATION)
    )
    def reopen(self, target: str) -> str:
        return target

    @transition("state", source=BEFORE_PUBLICATION, target=_D.AWAITING_ALLOCATION)
    def receive_boundaries(self) -> None: ...

    @transition("state", source=AFTER_PUBLICATION, target=_D.ALLOCATED)
    def record_allocation(self) -> None: ...

    @transition("state", source=[_D.ALLOCATED, _D.ISSUED], target=_D.ISSUING)
    def issue_lists(self) -> None: ...

    @transition("state", source=_D.ISSUING, target=_D.ISSUED)
    def record_lists(self) -> None: ...

    @transition("state", source=BEFORE_PUBLICATION, target=_D.CANCELLED)
    def cancel(self) -> None: ...
