"""Terms of office, meetings and votes as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.api.fields import optional_date, text, texts
from casework.api.serializers import CaseSerializer, in_part
from casework.roles import SUMMARY
from disputes.models import Meeting
from disputes.parts import MEMBERS_ONLY
from disputes.queries.agenda import Listing, agenda
from disputes.queries.attendance import Attender, attenders, quorums


class OfficeSerializer(CaseSerializer):
    holder = serializers.CharField()
    role = serializers.CharField()
    constituency = text()
    seat = serializers.IntegerField(allow_null=True)
    appointed_by = text()
    start_date = serializers.DateField()
    end_date = optional_date()
    vacated_date = optional_date()

    parts = in_part(
        SUMMARY,
        *("holder", "role", "constituency", "seat", "appointed_by", "start_date"),
        *("end_date", "vacated_date"),
    )


class QuorumSerializer(serializers.Serializer[Any]):
    quorate = serializers.BooleanField(source="is_quorate")
    sitting = serializers.SerializerMethodField()
    missing = texts()
    could_be_called = serializers.SerializerMethodField()

    def get_sitting(self, quorum: Any) -> list[str]:
        return [one.name for one in quorum.sitting]

    def get_could_be_called(self, quorum: Any) -> list[str]:
        return [one.name for one in quorum.could_be_called]


class ItemSerializer(serializers.Serializer[Any]):
    """All but the number is null for someone who may not see the dispute."""

    number = serializers.IntegerField()
    reference = serializers.CharField(allow_null=True)
    parties = serializers.CharField(allow_null=True)
    status = serializers.CharField(allow_null=True)
    quorum = QuorumSerializer(allow_null=True)
    expected_quorum = QuorumSerializer(allow_null=True)


class AttenderSerializer(serializers.Serializer[Attender]):
    name = serializers.CharField()
    office = serializers.CharField()
    status = serializers.CharField()
    present = serializers.BooleanField(source="is_present")


class DecisionSerializer(serializers.Serializer[Any]):
    outcome = serializers.CharField()
    closed_at = serializers.DateTimeField()
    votes_for = serializers.IntegerField(source="tally.for")
    votes_against = serializers.IntegerField(source="tally.against")
    abstentions = serializers.IntegerField(source="tally.abstain")
    reasons = serializers.CharField()


class MeetingSerializer(CaseSerializer):
    parts = {
        **in_part(
            SUMMARY,
            *("id", "starts_at", "venue", "conference_details", "other_business"),
            *("notice_version", "agenda", "attendance"),
        ),
        "minute_text": MEMBERS_ONLY,
    }
    detail_only = ("agenda", "attendance")

    id = serializers.IntegerField()
    starts_at = serializers.DateTimeField()
    venue = text()
    conference_details = text()
    other_business = text()
    notice_version = serializers.IntegerField()
    minute_text = text()
    agenda = serializers.SerializerMethodField()
    attendance = serializers.SerializerMethodField()

    @extend_schema_field(ItemSerializer(many=True))
    def get_agenda(self, meeting: Meeting) -> Any:
        return [ItemSerializer(self._item(listing)).data for listing in agenda(self.viewer)]

    @extend_schema_field(AttenderSerializer(many=True))
    def get_attendance(self, meeting: Meeting) -> Any:
        return [AttenderSerializer(each).data for each in attenders(self.viewer)]

    def _item(self, listing: Listing) -> dict[str, Any]:
        now, expected = quorums(self.viewer).get(listing.item.pk, (None, None))
        return {
            "number": listing.item.number,
            "reference": listing.viewer and listing.viewer.case.reference,
            "parties": listing.parties or None,
            "status": listing.status or None,
            "quorum": now,
            "expected_quorum": expected,
        }
