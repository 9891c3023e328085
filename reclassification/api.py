"""These cases as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.api.serializers import CaseSerializer
from casework.roles import DETAILS
from rebates.api.statements import RebateSerializer
from rebates.claims.queries import REGISTER
from reclassification.models import Application
from reclassification.parts import CERTIFICATE
from reclassification.queries.known import known_to
from reclassification.queries.reallocation import reallocation


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(allow_blank=True, **options)


def _day(**options: Any) -> serializers.DateField:
    return serializers.DateField(allow_null=True, **options)


def _figure(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, None, allow_null=True, normalize_output=True, **options)


def _words() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


class _ClaimSerializer(CaseSerializer):
    customer = _text(source="customer_name")
    distributor = _text()
    mpan = _text(source="meter")
    link_confirmed = serializers.BooleanField()
    decided_date = _day()
    reasons = _text()
    rebate = RebateSerializer()

    parts = {"rebate": REGISTER, "link_confirmed": DETAILS}


class AssessmentSerializer(serializers.Serializer[Any]):
    allocated_on = _figure()
    change_percent = _figure(source="assessment.materiality.change_percent")
    material = serializers.BooleanField(source="assessment.materiality.material", allow_null=True)
    current_band = _text(source="before.band")
    new_band = _text()
    new_tariff = _text()
    working = _text()
    bar = _text(source="bar.cited", allow_null=True, help_text="Why it cannot be approved.")


class ApplicationSerializer(_ClaimSerializer):
    ground = _text()
    started_by_distributor = serializers.BooleanField()
    new_figure = _figure()
    new_tariff = _text()
    allocated_on = _figure()
    case = _text(source="explanation")
    missing_evidence = _words()
    information_wanted = _text()
    assessment = serializers.SerializerMethodField(help_text="Null once the case is closed.")
    baseline = _figure(help_text="The figure against which an approved change was measured.")
    previous_band = _text()
    new_band = _text()
    registrant_notified_date = _day(source="notified_date")

    parts = {
        **_ClaimSerializer.parts,
        **dict.fromkeys(("baseline", "previous_band", "new_band"), REGISTER),
    }
    detail_only = ("assessment",)

    @extend_schema_field(AssessmentSerializer(allow_null=True))
    def get_assessment(self, case: Application) -> Any:
        viewer = self.viewer
        held = [] if viewer.stage.closed else known_to(viewer).allocations_since(case.received_date)
        if not held:
            return None
        return AssessmentSerializer(reallocation(case.request, held, today=viewer.today)).data


class ReclassificationSerializer(_ClaimSerializer):
    facility = _text()
    notified_date = _day()
    description = _text()
    certificate_date = _day()
    certified_by = _text(allow_null=True)
    import_meters = _words()
    export_meters = _words()
    declaration = _text()
    signatory = _text()
    signatory_position = _text()
    registrants_told_date = _day()
    registrants_told_late = serializers.BooleanField()

    parts = {**_ClaimSerializer.parts, "description": DETAILS, "reasons": CERTIFICATE}


class FinalDemandReturnSerializer(_ClaimSerializer):
    stopped_date = serializers.DateField()
    reason = _text(source="explanation")
    figure = _figure()
    basis = _text(help_text="The branch of paragraph 4.")
    new_band = _text()
    registrant_notified_date = _day(source="notified_date")

    parts = {**_ClaimSerializer.parts, **dict.fromkeys(("figure", "basis", "new_band"), REGISTER)}


class TransitionalSerializer(CaseSerializer):
    mpan = _text(source="site.lead_meter")
    certificate_date = _day()
    classification = _text(source="classified.classification")
    determined_band = _text()
    notified_date = _day()
    challenged_date = _day()
    band_sought = _text()
    agreed_date = _day()
    band = _text(source="standing.band", allow_null=True, help_text="Null until it is closed.")
