"""These cases as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.api.fields import optional_date, text, texts
from casework.api.serializers import CaseSerializer, in_part
from casework.roles import DETAILS, SUMMARY
from claims.known import known_to
from claims.queries import REGISTER
from rebates.api.statements import RebateSerializer
from reclassification.models import Application
from reclassification.parts import CERTIFICATE
from reclassification.queries.reallocation import allocations_since, reallocation


def _figure(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, None, allow_null=True, normalize_output=True, **options)


class _ClaimSerializer(CaseSerializer):
    customer = text(source="customer_name")
    distributor = text()
    mpan = text(source="meter")
    link_confirmed = serializers.BooleanField()
    decided_date = optional_date()
    reasons = text()
    rebate = RebateSerializer()

    parts = {
        **in_part(SUMMARY, "customer", "distributor", "mpan", "decided_date", "reasons"),
        "link_confirmed": DETAILS,
        "rebate": REGISTER,
    }


class AssessmentSerializer(serializers.Serializer[Any]):
    allocated_on = _figure()
    change_percent = _figure(source="assessment.materiality.change_percent")
    material = serializers.BooleanField(source="assessment.materiality.material", allow_null=True)
    current_band = text(source="before.band")
    new_band = text()
    new_tariff = text()
    working = text()
    bar = text(source="bar.cited", allow_null=True, help_text="Why it cannot be approved.")


class ApplicationSerializer(_ClaimSerializer):
    ground = text()
    started_by_distributor = serializers.BooleanField()
    new_figure = _figure()
    new_tariff = text()
    allocated_on = _figure()
    case = text(source="explanation")
    missing_evidence = texts()
    information_wanted = text()
    assessment = serializers.SerializerMethodField(help_text="Null once the case is closed.")
    baseline = _figure(help_text="The figure against which an approved change was measured.")
    previous_band = text()
    new_band = text()
    registrant_notified_date = optional_date(source="notified_date")

    parts = {
        **in_part(
            SUMMARY,
            *("ground", "started_by_distributor", "new_figure", "new_tariff", "allocated_on"),
            *("case", "missing_evidence", "information_wanted"),
            *("assessment", "registrant_notified_date"),
        ),
        **in_part(REGISTER, "baseline", "previous_band", "new_band"),
    }
    detail_only = ("assessment",)

    @extend_schema_field(AssessmentSerializer(allow_null=True))
    def get_assessment(self, case: Application) -> Any:
        viewer = self.viewer
        held = (
            [] if viewer.stage.closed else allocations_since(known_to(viewer), case.received_date)
        )
        if not held:
            return None
        return AssessmentSerializer(reallocation(case.request, held, today=viewer.today)).data


class ReclassificationSerializer(_ClaimSerializer):
    facility = text()
    notified_date = optional_date()
    description = text()
    certificate_date = optional_date()
    certified_by = text(allow_null=True)
    import_meters = texts()
    export_meters = texts()
    declaration = text()
    signatory = text()
    signatory_position = text()
    registrants_told_date = optional_date()
    registrants_told_late = serializers.BooleanField()

    parts = {
        **in_part(
            SUMMARY,
            *("facility", "notified_date", "certificate_date", "certified_by", "import_meters"),
            *("export_meters", "declaration", "signatory", "signatory_position"),
            *("registrants_told_date", "registrants_told_late"),
        ),
        "description": DETAILS,
        "reasons": CERTIFICATE,
    }


class FinalDemandReturnSerializer(_ClaimSerializer):
    stopped_date = serializers.DateField()
    reason = text(source="explanation")
    figure = _figure()
    basis = text(help_text="The branch of paragraph 4.")
    new_band = text()
    registrant_notified_date = optional_date(source="notified_date")

    parts = {
        **in_part(SUMMARY, "stopped_date", "reason", "registrant_notified_date"),
        **in_part(REGISTER, "figure", "basis", "new_band"),
    }


class TransitionalSerializer(CaseSerializer):
    mpan = text(source="site.lead_meter")
    certificate_date = optional_date()
    classification = text(source="classified.classification")
    determined_band = text()
    notified_date = optional_date()
    challenged_date = optional_date()
    band_sought = text()
    agreed_date = optional_date()
    band = text(source="final_band.band", allow_null=True, help_text="Null until it is closed.")

    parts = in_part(
        SUMMARY,
        *("mpan", "certificate_date", "classification", "determined_band", "notified_date"),
        *("challenged_date", "band_sought", "agreed_date", "band"),
    )
