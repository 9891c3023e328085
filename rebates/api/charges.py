"""Charges and their imports, as JSON."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import generics, serializers

from casework.api.fields import text, texts
from casework.api.serializers import CaseSerializer, in_part
from casework.errors import require_valid
from casework.roles import SUMMARY
from rebates.forms.charges import CoverageForm
from rebates.models.charges import ChargeImport
from rebates.queries.coverage import YearOfCharges, coverage, find_year, rows_of
from rebates.queries.differences import differences_of
from rebates.queries.issues import schedule_of


def _figure(source: str, places: int) -> serializers.DecimalField:
    return serializers.DecimalField(None, places, source=source, allow_null=True)


class ChargeSerializer(serializers.Serializer[Any]):
    """A charge that is missing has null figures. For EHV, `fixed_p_day` is the residual alone."""

    tariff = serializers.CharField()
    band = serializers.CharField()
    fixed_p_day = _figure("rate.fixed_p_day", 2)
    red_p_kwh = _figure("rate.unit_rates.red_p_kwh", 3)
    amber_p_kwh = _figure("rate.unit_rates.amber_p_kwh", 3)
    green_p_kwh = _figure("rate.unit_rates.green_p_kwh", 3)
    capacity_p_kva_day = _figure("rate.capacity_p_kva_day", 2)
    open_llfcs = texts()
    closed_llfcs = texts()
    taken_from = serializers.CharField(source="rate.source", allow_null=True)


class EhvListingSerializer(serializers.Serializer[Any]):
    name = text()
    llfcs = texts()
    meters = texts()
    band = serializers.CharField(allow_null=True)
    fixed_p_day = serializers.DecimalField(None, 2, allow_null=True)


class ChargeDifferenceSerializer(serializers.Serializer[Any]):
    section = serializers.CharField()
    item = serializers.CharField()
    before = text()
    after = text()


class ChargeVersionSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField()
    accepted_at = serializers.DateTimeField()
    taken_from = serializers.CharField(source="source")


class _AreaAndYearSerializer(serializers.Serializer[Any]):
    distributor = serializers.CharField(source="distributor.code")
    gsp_group = serializers.CharField()
    year = serializers.CharField()


class CoverSerializer(_AreaAndYearSerializer):
    lv_and_hv = serializers.CharField(help_text="`all`, `some` or `none`")
    ehv = serializers.CharField(help_text="`all`, `some` or `none`")
    version = serializers.IntegerField(allow_null=True, help_text="Null for what ships.")


class YearOfChargesSerializer(_AreaAndYearSerializer):
    charges = ChargeSerializer(source="rows", many=True)
    ehv_sites = EhvListingSerializer(many=True)
    versions = ChargeVersionSerializer(many=True)


class ChargeImportSerializer(CaseSerializer):
    detail_only = ("differences", "charges")

    distributor = serializers.CharField(source="issue.distributor.code")
    gsp_group = serializers.CharField(source="issue.gsp_group")
    year = serializers.CharField(source="issue.year")
    taken_from = serializers.CharField(source="issue.source")
    version = serializers.IntegerField(source="issue.version", allow_null=True)
    warnings = texts(source="issue.warnings")
    differences = serializers.SerializerMethodField()
    charges = serializers.SerializerMethodField()

    parts = in_part(
        SUMMARY,
        *("distributor", "gsp_group", "year", "taken_from", "version", "warnings"),
        *("differences", "charges"),
    )

    @extend_schema_field(ChargeDifferenceSerializer(many=True))
    def get_differences(self, case: ChargeImport) -> Any:
        return ChargeDifferenceSerializer(differences_of(case), many=True).data

    @extend_schema_field(ChargeSerializer(many=True))
    def get_charges(self, case: ChargeImport) -> Any:
        return ChargeSerializer(rows_of(schedule_of(case.issue)), many=True).data


@extend_schema(
    parameters=[OpenApiParameter("distributor", description="By default, each area's own DNO.")]
)
class CoverageView(generics.ListAPIView[Any]):
    """Which areas and years have charges."""

    serializer_class = CoverSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        form = require_valid(CoverageForm(self.request.query_params))
        rows = coverage(distributor=form.cleaned_data["distributor"], today=timezone.localdate())
        return [cover for row in rows for cover in row]


class YearOfChargesView(generics.RetrieveAPIView[Any]):
    """A distributor's charges in use for an area, in the charging year that starts in `year`."""

    serializer_class = YearOfChargesSerializer

    def get_object(self) -> YearOfCharges:
        route = self.kwargs
        return find_year(
            code=route["distributor"], gsp_group=route["gsp_group"], start_year=route["year"]
        )
