"""Claims and systems as JSON. Nothing here can write."""

from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.api.fields import money, optional_date, text, texts
from casework.api.serializers import CaseSerializer, in_part
from casework.roles import SUMMARY
from private_networks.models import ClaimState, LicenceExemptSystem, PrivateNetworkClaim
from private_networks.queries import claims
from private_networks.queries.pricing import price_system
from schedule32.dcp328 import DRAFT_NOTICE


class _Draft(serializers.Serializer[Any]):
    notice = serializers.SerializerMethodField()

    def get_notice(self, subject: object) -> str:
        return DRAFT_NOTICE


class PrivateNetworkSerializer(_Draft):
    id = serializers.IntegerField()
    name = serializers.CharField()
    operator = serializers.IntegerField(source="operator_id")
    operator_name = serializers.CharField(source="operator.name")
    distributor = serializers.IntegerField(source="distributor_id")
    distributor_name = serializers.CharField(source="distributor.name")
    connection = serializers.CharField()
    arrangement = serializers.CharField()
    boundary_supplier = serializers.IntegerField(source="boundary_supplier_id", allow_null=True)
    boundary_mpan = text()
    boundary_export_mpan = text()
    non_settlement_mpan = text()
    non_settlement_export_mpan = text()
    why_no_rebate = serializers.SerializerMethodField()

    def get_why_no_rebate(self, system: LicenceExemptSystem) -> str | None:
        reason = system.no_rebate
        return f"{reason} ({reason.paragraph})" if reason else None


class UploadOutcomeSerializer(serializers.Serializer[Any]):
    outcome = serializers.CharField()


class ClaimStatementSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField(source="statement.reference")
    state = serializers.CharField(source="statement.state")
    from_date = serializers.DateField()
    to_date = serializers.DateField()
    total_gbp = money(max_digits=None, source="stated_gbp")
    is_correction = serializers.BooleanField()


class ClaimRebateSerializer(serializers.Serializer[Any]):
    total_gbp = money(max_digits=None, help_text="Of every statement so far.")
    statements = ClaimStatementSerializer(many=True)


class OpenCalculationSerializer(serializers.Serializer[Any]):
    from_date = serializers.DateField()
    to_date = serializers.DateField()
    total_gbp = money(max_digits=None, allow_null=True, help_text="Null while anything is missing.")
    missing = texts()


class ClaimSerializer(_Draft, CaseSerializer):
    detail_only = ("calculation",)

    system = serializers.IntegerField(source="system_id")
    fully_settled_since = serializers.DateField(source="fully_settled_date")
    explanation = text()
    reasons = text()
    from_date = optional_date()
    end_date = optional_date()
    rebate = serializers.SerializerMethodField()
    calculation = serializers.SerializerMethodField()

    parts = in_part(
        SUMMARY,
        *("notice", "system", "fully_settled_since", "explanation", "reasons", "from_date"),
        *("end_date", "rebate", "calculation"),
    )

    @extend_schema_field(ClaimRebateSerializer(allow_null=True))
    def get_rebate(self, claim: PrivateNetworkClaim) -> Any:
        if not (stated := claims.calculations_of(claim)):
            return None
        rebate = {"total_gbp": claims.total_stated(stated), "statements": stated}
        return self._rebates.to_representation(rebate)

    @cached_property
    def _rebates(self) -> ClaimRebateSerializer:
        return ClaimRebateSerializer()

    @extend_schema_field(OpenCalculationSerializer(allow_null=True))
    def get_calculation(self, claim: PrivateNetworkClaim) -> Any:
        if claim.state != ClaimState.CALCULATING:
            return None
        return OpenCalculationSerializer(price_system(claim.system, *claim.period)).data
