"""A case as JSON. Nothing here can write."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from django.urls import reverse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.access import Viewer
from casework.actions.checks import availability_for
from casework.api.fields import text, texts
from casework.kinds import CaseKind
from casework.models import Case, Deadline, Document
from casework.queries import case_file
from casework.roles import DETAILS, SUMMARY


class DeadlineSerializer(serializers.Serializer[Deadline]):
    title = serializers.CharField()
    paragraph = text()
    owed_by = texts(source="roles")
    start_date = serializers.DateField()
    working_days = serializers.IntegerField(allow_null=True)
    due_date = serializers.DateField()
    explanation = text()
    is_target = serializers.BooleanField()
    overdue = serializers.SerializerMethodField()

    def get_overdue(self, deadline: Deadline) -> bool:
        return bool(deadline.due_date < self.context["today"])


class DocumentSerializer(serializers.Serializer[Document]):
    name = serializers.CharField()
    purpose = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()
    added_at = serializers.DateTimeField()
    url = serializers.SerializerMethodField()

    def get_url(self, document: Document) -> str:
        path = reverse("api:document", args=[document.key])
        return str(self.context["request"].build_absolute_uri(path))


class DownloadSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    url = serializers.URLField()


class EntrySerializer(serializers.Serializer[case_file.Entry]):
    occurred_at = serializers.DateTimeField()
    action = serializers.CharField()
    summary = serializers.CharField()
    paragraph = text()
    actor = text()
    note = text()


class ClosedActionSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(source="action.name")
    reason = serializers.CharField(source="refusal.reason")
    paragraph = text(source="refusal.paragraph")


def in_part(part: str, *fields: str) -> dict[str, str]:
    return dict.fromkeys(fields, part)


class CaseSerializer(serializers.Serializer[Any]):
    """A field that the caller may not see is null."""

    # Extend this for a kind. `parts` gives the part to which each field belongs, and adds to
    # what the base classes say. The fields below work out for themselves what the caller may see.
    # `detail_only` names the fields that make queries of their own, which lists leave out.
    parts: ClassVar[Mapping[str, str]] = in_part(
        SUMMARY,
        *("reference", "state", "stage", "title", "received_date", "closed_at", "waiting_on"),
        *("deadline", "actions", "documents", "closed_actions", "downloads", "timeline"),
    )
    detail_only: ClassVar[Sequence[str]] = ()

    reference = serializers.CharField()
    state = serializers.CharField()
    stage = serializers.SerializerMethodField()
    title = serializers.SerializerMethodField()
    received_date = serializers.DateField()
    closed_at = serializers.DateTimeField(allow_null=True)
    waiting_on = serializers.SerializerMethodField()
    deadline = serializers.SerializerMethodField()
    actions = serializers.SerializerMethodField()
    documents = serializers.SerializerMethodField()
    closed_actions = serializers.SerializerMethodField()
    downloads = serializers.SerializerMethodField()
    timeline = serializers.SerializerMethodField()

    viewer: Viewer[Any]

    def __init_subclass__(cls) -> None:
        stated = (vars(base).get("parts", {}) for base in reversed(cls.__mro__))
        cls.parts = {name: part for each in stated for name, part in each.items()}

    def __init__(self, *args: Any, in_a_list: bool = False, **options: Any) -> None:
        super().__init__(*args, **options)
        self.in_a_list = in_a_list
        # Made once for a whole list, because making a serializer costs more than using it.
        self._documents = DocumentSerializer(context=self.context)
        self._deadlines = DeadlineSerializer(context=self.context)

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name, field in fields.items():
            field.allow_null |= self.parts.get(name, SUMMARY) != SUMMARY
        for name in ("closed_actions", "downloads", "timeline", *self.detail_only):
            if self.in_a_list:
                del fields[name]
        return fields

    def to_representation(self, instance: Viewer[Any]) -> dict[str, Any]:
        self.viewer = instance
        self._tried = availability_for(instance, self.context["now"], quickly=self.in_a_list)
        shown = {}
        for name, field in self.fields.items():
            value = field.get_attribute(instance.case) if self._shows(name) else None
            shown[name] = None if value is None else field.to_representation(value)
        return shown

    def _shows(self, name: str) -> bool:
        if name in self.parts:
            return self.viewer.sees(self.parts[name])
        return self.viewer.kind.predates_tables and self.viewer.sees(DETAILS)

    def get_stage(self, case: Case) -> str:
        return self.viewer.stage.label

    def get_title(self, case: Case) -> str:
        return self.viewer.heading

    def get_waiting_on(self, case: Case) -> list[str]:
        return [role.value for role in self.viewer.awaited]

    @extend_schema_field(DeadlineSerializer(allow_null=True))
    def get_deadline(self, case: Case) -> Any:
        soonest = case.open_deadlines[:1]
        return self._deadlines.to_representation(soonest[0]) if soonest else None

    def get_actions(self, case: Case) -> list[str]:
        return [each.action.name for each in self._tried if not each.refusal]

    @extend_schema_field(ClosedActionSerializer(many=True))
    def get_closed_actions(self, case: Case) -> Any:
        refused = [each for each in self._tried if each.refusal]
        return ClosedActionSerializer(refused, many=True).data

    @extend_schema_field(DocumentSerializer(many=True))
    def get_documents(self, case: Case) -> Any:
        return [self._documents.to_representation(one) for one in case_file.documents(self.viewer)]

    @extend_schema_field(DownloadSerializer(many=True))
    def get_downloads(self, case: Case) -> Any:
        absolute = self.context["request"].build_absolute_uri
        route = f"api:{case.kind}-file"
        return [
            {"name": each.name, "url": absolute(reverse(route, args=[case.key, each.name]))}
            for each in case_file.downloads(self.viewer)
        ]

    @extend_schema_field(EntrySerializer(many=True))
    def get_timeline(self, case: Case) -> Any:
        entries: Any = case_file.timeline(self.viewer)
        return EntrySerializer(entries, many=True).data


def serializer_of(kind: CaseKind[Any]) -> type[CaseSerializer]:
    return kind.serializer_class or CaseSerializer
