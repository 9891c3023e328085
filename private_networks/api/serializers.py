"""Claims and systems as JSON. Nothing here can write."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.api.serializers import CaseSerializer
from private_networks.models import ClaimState, LicenceExemptSystem, PrivateNetworkClaim
from private_networks.queries import claims
from private_networks.queries.pricing import price_system
from schedule32.dcp328 import DRAFT_NOTICE


def _money(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=2, **options)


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
    boundary_mpan = serializers.CharField(allow_blank=True)
    boundary_export_mpan = serializers.CharField(allow_blank=True)
    non_settlement_mpan = serializers.CharField(allow_blank=True)
    non_settlement_export_mpan = serializers.CharField(allow_blank=True)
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
    total_gbp = _money(source="stated_gbp")
    is_correction = serializers.BooleanField()


class ClaimRebateSerializer(serializers.Serializer[Any]):
    total_gbp = _money(help_text="Of every statement so far.")
    statements = ClaimStatementSerializer(many=True)


class OpenCalculationSerializer(serializers.Serializer[Any]):
    from_date = serializers.DateField()
    to_date = serializers.DateField()
    total_gbp = _money(allow_null=True, help_text="Null while anything is missing.")
    missing = serializers.ListField(child=serializers.CharField())


class ClaimSerializer(_Draft, CaseSerializer):
    detail_only = ("calculation",)

    system = serializers.IntegerField(source="system_id")
    fully_settled_since = serializers.DateField(source="fully_settled_date")
    explanation = serializers.CharField(allow_blank=True)
    reasons = serializers.CharField(allow_blank=True)
    from_date = serializers.DateField(allow_null=True)
    end_date = serializers.DateField(allow_null=True)
    rebate = serializers.SerializerMethodField()
    calculation = serializers.SerializerMethodField()

    @extend_schema_field(ClaimRebateSerializer(allow_null=True))
    def get_rebate(self, claim: PrivateNetworkClaim) -> Any:
        if not (stated := claims.calculations_of(claim)):
            return None
        rebate = {"total_gbp": claims.total_stated(stated), "statements": stated}
        return ClaimRebateSerializer(rebate).data

    @extend_schema_field(OpenCalculationSerializer(allow_null=True))
    def get_calculation(self, claim: PrivateNetworkClaim) -> Any:
        if claim.state != ClaimState.CALCULATING:
            return None
        return OpenCalculationSerializer(price_system(claim.system, *claim.period)).data
