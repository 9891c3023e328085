from django.db import models

from schedule32.terms import Group


class ReviewedBoundaries(models.Model):
    """One group's boundaries, as the Banding Agent published them (2.2, 3.2)."""

    period = models.PositiveSmallIntegerField(help_text="The year in which the period starts.")
    group = models.CharField(max_length=10, choices=Group.choices())
    p40 = models.PositiveBigIntegerField()
    p70 = models.PositiveBigIntegerField()
    p85 = models.PositiveBigIntegerField()
    reference = models.CharField(max_length=30)

    class Meta:
        verbose_name_plural = "reviewed boundaries"
        constraints = [
            models.UniqueConstraint(fields=["period", "group"], name="one_set_of_boundaries")
        ]

    def __str__(self) -> str:
        return f"{self.get_group_display()} from {self.period}"
