"""A load of the register: checked, previewed, and then written whole or not at all."""

from django.db import models
from django_fsm import transition

from casework.models import Case, Organisation


class LoadState(models.TextChoices):
    CHECKING = "checking"
    PREVIEWED = "previewed"
    LOADING = "loading"
    LOADED = "loaded"
    STOPPED = "stopped"
    DISCARDED = "discarded"


class Load(Case):
    """One that re-allocates for a review (4.4) has the distributor's return as its `source`."""

    distributor = models.ForeignKey(
        Organisation,
        null=True,
        blank=True,
        on_delete=models.PROTECT,
        related_name="+",
        help_text="None where the files cover many networks.",
    )
    period = models.PositiveSmallIntegerField(help_text="The year in which the period starts.")
    as_of = models.DateField(help_text="The last of the 24 months of history.")
    from_date = models.DateField(null=True, blank=True)
    corrects_bands = models.BooleanField(default=False)
    files = models.JSONField(default=list, help_text="The ids of the documents in use.")
    summary = models.JSONField(default=dict, blank=True)
    report = models.JSONField(default=dict, blank=True)

    class Meta:
        verbose_name = "register load"

    @transition("state", source=LoadState.CHECKING, target=LoadState.PREVIEWED)
    def record_preview(self) -> None: ...

    @transition("state", source=LoadState.PREVIEWED, target=LoadState.LOADING)
    def confirm(self) -> None: ...

    @transition("state", source=LoadState.LOADING, target=LoadState.LOADED)
    def record_load(self) -> None: ...

    @transition("state", source=[LoadState.CHECKING, LoadState.LOADING], target=LoadState.STOPPED)
    def stop(self) -> None: ...

    @transition("state", source=[LoadState.STOPPED, LoadState.PREVIEWED], target=LoadState.CHECKING)
    def check_again(self) -> None: ...

    @transition("state", source=LoadState.PREVIEWED, target=LoadState.DISCARDED)
    def discard(self) -> None: ...
