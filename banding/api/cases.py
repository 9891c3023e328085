"""Loads, reviews and returns as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from banding.models import Review
from banding.parts import WORKING
from banding.queries.jobs import JobProgress, progress_of
from banding.queries.reviews import returns_of
from casework.api.fields import optional_date
from casework.api.serializers import CaseSerializer, in_part
from casework.models import Case
from casework.roles import DETAILS, SUMMARY


class ProgressSerializer(serializers.Serializer[JobProgress]):
    stage = serializers.CharField()
    percent = serializers.IntegerField()


class ReturnRowSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField()
    distributor = serializers.CharField(source="distributor.code")
    state = serializers.CharField()
    is_missing = serializers.BooleanField()


class _WithJobs(CaseSerializer):
    progress = serializers.SerializerMethodField()
    report = serializers.JSONField(help_text="`total`, and the first 100 `problems`.")

    @extend_schema_field(ProgressSerializer(allow_null=True))
    def get_progress(self, case: Case) -> Any:
        progress = progress_of(case)
        return ProgressSerializer(progress).data if progress else None


class LoadSerializer(_WithJobs):
    detail_only = ("progress", "report")

    distributor = serializers.CharField(source="distributor.code", allow_null=True)
    period = serializers.IntegerField()
    summary = serializers.JSONField(help_text="The preview, and then what was changed.")

    parts = in_part(SUMMARY, "progress", "report", "distributor", "period", "summary")


class ReviewSerializer(_WithJobs):
    parts = {
        **in_part(
            SUMMARY,
            *("period", "data_due_date", "boundaries_due_date", "lists_due_date", "groups"),
        ),
        **in_part(WORKING, "progress", "report", "returns"),
    }
    detail_only = ("progress", "report", "returns")

    period = serializers.IntegerField()
    data_due_date = serializers.DateField(source="dates.data_due_date")
    boundaries_due_date = serializers.DateField(source="dates.boundaries_due_date")
    lists_due_date = serializers.DateField(source="dates.lists_due_date")
    groups = serializers.SerializerMethodField(
        help_text="Each group's `boundaries`, `sites` and distribution, once you may see them."
    )
    returns = serializers.SerializerMethodField()

    def get_groups(self, review: Review) -> dict[str, Any]:
        return review.groups if review.is_published or self.viewer.sees(WORKING) else {}

    @extend_schema_field(ReturnRowSerializer(many=True))
    def get_returns(self, review: Review) -> Any:
        return ReturnRowSerializer(returns_of(review), many=True).data


class ReturnSerializer(_WithJobs):
    parts = {
        **in_part(SUMMARY, "review", "period", "distributor", "issued_date"),
        **in_part(DETAILS, "progress", "report", "provided", "summary"),
    }
    detail_only = ("progress", "report")

    review = serializers.CharField(source="review.reference")
    period = serializers.IntegerField(source="review.period")
    distributor = serializers.CharField(source="distributor.code")
    provided = serializers.JSONField(source="data", help_text="What the accepted data holds.")
    summary = serializers.JSONField(help_text="What the re-allocation changed.")
    issued_date = optional_date()
