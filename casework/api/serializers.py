"""A case as JSON. Nothing here can write."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from django.urls import reverse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from casework.access import Viewer
from casework.actions.checks import offers_to
from casework.api.fields import text, texts
from casework.models import Case, Deadline, Document
from casework.queries import case_file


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


class CaseSerializer(serializers.Serializer[Any]):
    """A field that the caller may not see is null."""

    # Extend this for a kind. `parts` gives the part to which each confidential field belongs,
    # and `detail_only` names the fields that make queries of their own, which lists leave out.
    parts: ClassVar[Mapping[str, str]] = {}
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

    def __init__(self, *args: Any, in_a_list: bool = False, **options: Any) -> None:
        super().__init__(*args, **options)
        self.in_a_list = in_a_list
        # Made once for a whole list, because making a serializer costs more than using it.
        self._documents = DocumentSerializer(context=self.context)
        self._deadlines = DeadlineSerializer(context=self.context)

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name in self.parts:
            fields[name].allow_null = True
        for name in ("closed_actions", "downloads", "timeline", *self.detail_only):
            if self.in_a_list:
                del fields[name]
        return fields

    def to_representation(self, instance: Viewer[Any]) -> dict[str, Any]:
        self.viewer = instance
        self._offers = offers_to(instance, self.context["now"], quickly=self.in_a_list)
        shown = {}
        for name, field in self.fields.items():
            is_hidden = name in self.parts and not instance.sees(self.parts[name])
            value = None if is_hidden else field.get_attribute(instance.case)
            shown[name] = None if value is None else field.to_representation(value)
        return shown

    def get_stage(self, case: Case) -> str:
        return self.viewer.stage.label

    def get_title(self, case: Case) -> str:
        return self.viewer.heading

    def get_waiting_on(self, case: Case) -> list[str]:
        return case.waiting_on.split()

    @extend_schema_field(DeadlineSerializer(allow_null=True))
    def get_deadline(self, case: Case) -> Any:
        soonest = case.open_deadlines[:1]
        return self._deadlines.to_representation(soonest[0]) if soonest else None

    def get_actions(self, case: Case) -> list[str]:
        return [offer.action.name for offer in self._offers if not offer.refusal]

    @extend_schema_field(ClosedActionSerializer(many=True))
    def get_closed_actions(self, case: Case) -> Any:
        return ClosedActionSerializer([o for o in self._offers if o.refusal], many=True).data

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
