from django.db import models

from casework.models import Case


class Job(models.Model):
    """Long work that a case is waiting for. The row goes when the work is recorded."""

    case = models.OneToOneField(Case, on_delete=models.PROTECT, related_name="+")
    nudged_at = models.DateTimeField()
    attempts = models.PositiveSmallIntegerField(default=0)
    stage = models.CharField(max_length=200, blank=True)
    percent = models.PositiveSmallIntegerField(default=0)

    def __str__(self) -> str:
        return f"Job for {self.case}"

    @property
    def cache_key(self) -> str:
        return f"job-progress:{self.pk}"
