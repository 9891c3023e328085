"""Statements as JSON, and the `rebate` field of the cases that lead to one."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.access import Viewer
from casework.api.fields import money, optional_date, text, texts
from casework.api.serializers import CaseSerializer, in_part
from casework.models import Case
from casework.roles import DETAILS, SUMMARY
from rebates.downloads.table import line_row
from rebates.models import Share, Statement
from rebates.queries.extracts import Extract, extract_for
from rebates.queries.outcomes import statement_of, supplements_gbp


class RebateSerializer(serializers.Serializer[Any]):
    """Declare `rebate = RebateSerializer()` on a case's serializer, name it in `parts`, and put
    `rebates.queries.outcomes.WITH_STATEMENT` in the kind's `prefetch`."""

    reference = serializers.CharField(help_text="Of the statement.")
    state = serializers.CharField()
    from_date = serializers.DateField()
    to_date = serializers.DateField()
    billed_from_date = optional_date()
    capped = serializers.BooleanField()
    is_charge = serializers.BooleanField()
    total_gbp = money(allow_null=True, help_text="Null while charges are missing.")
    payable_gbp = money(allow_null=True)
    supplements_gbp = money(allow_null=True)
    waiting_for = text()

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"allow_null": True, "read_only": True, **options})

    def get_attribute(self, instance: Case) -> dict[str, Any] | None:
        if (statement := statement_of(instance)) is None:
            return None
        return vars(statement) | {
            "payable_gbp": Extract(statement).payable_gbp,
            "supplements_gbp": supplements_gbp(statement),
        }


class StatementLineSerializer(serializers.Serializer[Any]):
    meter = serializers.CharField()
    registrant = serializers.CharField()
    year = serializers.CharField()
    from_date = serializers.DateField()
    to_date = serializers.DateField()
    days = serializers.IntegerField()
    billed_tariff = serializers.CharField()
    billed_band = serializers.CharField()
    billed_p_day = money()
    correct_tariff = serializers.CharField()
    correct_band = serializers.CharField()
    correct_p_day = money()
    taken_back = serializers.BooleanField()
    amount_gbp = money()
    unit_rate_effect_gbp = money(allow_null=True)
    transmission_gbp = money(allow_null=True)
    source = serializers.CharField()  # type: ignore[assignment]


class StatementItemSerializer(serializers.Serializer[Any]):
    description = serializers.CharField()
    quantity = serializers.DecimalField(18, 6, normalize_output=True)
    unit_gbp = serializers.DecimalField(18, 6, allow_null=True)
    amount_gbp = money()
    working = text()


class ShareSerializer(serializers.Serializer[Share]):
    payee = serializers.IntegerField(source="payee_id", allow_null=True)
    payee_name = serializers.CharField()
    total_gbp = money()
    payable_gbp = money()
    credit_note = text()
    settled_date = optional_date()


class StatementSerializer(CaseSerializer):
    """A Registrant gets its own lines and their total, and nothing of the case behind them."""

    parts = {
        **in_part(DETAILS, "case", "capped", "digest"),
        **in_part(
            SUMMARY,
            *("original", "distributor", "band_change", "billed_from_date"),
            *("issued_date", "is_charge"),
        ),
        # These come from the reader's own extract.
        **in_part(
            SUMMARY,
            *("from_date", "to_date", "total_gbp", "payable_gbp", "shares", "lines", "items"),
            *("steps", "readings", "warnings", "unit_rate_effect_gbp", "transmission_gbp"),
        ),
    }
    detail_only = (
        "from_date",
        "to_date",
        "lines",
        "items",
        "warnings",
        "unit_rate_effect_gbp",
        "transmission_gbp",
    )

    case = serializers.CharField(source="case_reference")
    original = serializers.CharField(allow_null=True, help_text="What this one supplements.")
    distributor = serializers.CharField(source="distributor_name")
    band_change = text()
    billed_from_date = optional_date()
    issued_date = optional_date()
    is_charge = serializers.BooleanField()
    capped = serializers.BooleanField()
    digest = serializers.CharField()
    from_date = optional_date(source="extract.from_date")
    to_date = optional_date(source="extract.to_date")
    total_gbp = money(source="extract.total_gbp", allow_null=True)
    payable_gbp = money(source="extract.payable_gbp", allow_null=True)
    shares = ShareSerializer(source="extract.shares", many=True)
    lines = serializers.SerializerMethodField()
    items = StatementItemSerializer(source="extract.items", many=True)
    steps = texts(source="extract.steps")
    readings = texts(source="extract.readings")
    warnings = texts(source="extract.warnings")
    unit_rate_effect_gbp = money(source="extract.unit_rate_effect_gbp", allow_null=True)
    transmission_gbp = money(source="extract.transmission_gbp", allow_null=True)

    def to_representation(self, instance: Viewer[Statement]) -> dict[str, Any]:
        # Fields read from the case, so this reader's extract is hung on it.
        vars(instance.case)["extract"] = self.extract = extract_for(instance)
        return super().to_representation(instance)

    @extend_schema_field(StatementLineSerializer(many=True))
    def get_lines(self, case: Statement) -> Any:
        return StatementLineSerializer(
            [line_row(*row) for row in self.extract.rows], many=True
        ).data
