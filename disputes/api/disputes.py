"""A dispute as JSON."""

from dataclasses import replace
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.access import Viewer
from casework.api.fields import text
from casework.api.serializers import CaseSerializer, in_part
from casework.roles import DETAILS, INTERNAL, SUMMARY
from disputes.api.committee import DecisionSerializer, QuorumSerializer
from disputes.models import SettlementOffer, State
from disputes.parts import DECLARATIONS, NEGOTIATION, NOTICE, RESPONSE, SETTLEMENT
from disputes.queries.agenda import UNDECIDED, decision_on
from disputes.queries.ballots import Sitting
from rebates.api.statements import RebateSerializer


class SettlementOfferSerializer(serializers.Serializer[SettlementOffer]):
    id = serializers.IntegerField()
    band_sought = serializers.CharField()
    bands_by_period = serializers.DictField(child=serializers.CharField())
    wrong_since = serializers.DateField()
    explanation = text()


class DisputeSerializer(CaseSerializer):
    customer = text(source="customer_name")
    distributor = text()
    mpan = text(source="meter")
    link_confirmed = serializers.BooleanField()
    ground = text()
    band_sought = text()
    bands_by_period = serializers.DictField(child=serializers.CharField())
    wrong_since = serializers.DateField()
    complaint = text()
    finding = text()
    case = text(source="customer_case")
    negotiation = text()
    response = text(source="distributor_case")
    response_was_late = serializers.BooleanField()
    additional_information = serializers.SerializerMethodField()
    offer = SettlementOfferSerializer(source="open_offer")
    rebate = RebateSerializer()
    decision = serializers.SerializerMethodField()
    quorum = serializers.SerializerMethodField()
    tally = serializers.SerializerMethodField(
        help_text="For the Secretariat, in an open vote: for, against and abstaining, as 2-1-0."
    )

    parts = {
        **in_part(SUMMARY, "customer", "distributor"),
        **in_part(
            DETAILS,
            *("mpan", "link_confirmed", "ground", "band_sought", "bands_by_period"),
            *("wrong_since", "response_was_late", "additional_information", "rebate", "decision"),
        ),
        **in_part(NEGOTIATION, "complaint", "finding"),
        **in_part(NOTICE, "case", "negotiation"),
        "response": RESPONSE,
        "offer": SETTLEMENT,
        "quorum": DECLARATIONS,
        "tally": INTERNAL,
    }
    # A list records no view, so it carries nobody's words.
    detail_only = (
        *("complaint", "finding", "case", "negotiation", "response", "additional_information"),
        *("decision", "quorum", "tally"),
    )

    def to_representation(self, instance: Viewer[Any]) -> dict[str, Any]:
        if not instance.sees(NOTICE):
            instance = replace(instance, case=instance.case.as_the_distributor_knows_it())
        return super().to_representation(instance)

    @extend_schema_field(DecisionSerializer(allow_null=True))
    def get_decision(self, dispute: Any) -> Any:
        vote = decision_on(dispute)
        return DecisionSerializer(vote).data if vote else None

    @extend_schema_field(QuorumSerializer(allow_null=True))
    def get_quorum(self, dispute: Any) -> Any:
        if dispute.state not in UNDECIDED:
            return None
        return QuorumSerializer(Sitting(dispute, self.viewer.today).quorum).data

    def get_tally(self, dispute: Any) -> str | None:
        return Sitting(dispute, self.viewer.today).score if dispute.state == State.VOTING else None

    def get_additional_information(self, dispute: Any) -> list[dict[str, str]]:
        return [
            {"from": str(each.sender), "received_date": str(each.received_date), "text": each.text}
            for each in dispute.additions.select_related("sender")
        ]
