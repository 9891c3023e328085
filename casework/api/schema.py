"""Describing a kind's routes in OpenAPI, from the same declarations that serve them."""

from functools import cache
from typing import Any

from django import forms
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers

from casework.actions import Action
from casework.api.paging import COUNT_HELP, Pages
from casework.api.serializers import serializer_of
from casework.forms import ActionForm, ReceiptForm, TermField, YesNoField
from casework.kinds import CaseKind, kind_named
from schedule32.working import in_a_sentence

_DETAIL = {"detail": {"type": "string"}}
ERRORS = {
    400: OpenApiResponse({"type": "object"}, "Bad input, with a list of messages for each field."),
    401: OpenApiResponse({"type": "object", "properties": _DETAIL}, "No valid token."),
    403: OpenApiResponse({"type": "object", "properties": _DETAIL}, "Someone else's to do."),
    404: OpenApiResponse({"type": "object", "properties": _DETAIL}, "Absent, or not yours to see."),
    409: OpenApiResponse(
        {
            "type": "object",
            "properties": {key: {"type": "string"} for key in ("detail", "reason", "paragraph")},
        },
        "The state, the clock or the quorum forbids it.",
    ),
}
_READ_ERRORS = {status: ERRORS[status] for status in (401, 404)}
_IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    description="A retry with the same key and the same body does nothing more.",
)
_PLAIN_FIELDS: list[tuple[Any, Any]] = [
    ((YesNoField, forms.BooleanField), serializers.BooleanField),
    (forms.DateTimeField, serializers.DateTimeField),
    (forms.DateField, serializers.DateField),
    (forms.JSONField, serializers.JSONField),
]


def describe_list(kind: CaseKind[Any]) -> Any:
    page = _named(
        f"{_noun(kind)}Page",
        count=serializers.IntegerField(help_text=COUNT_HELP),
        count_is_exact=serializers.BooleanField(),
        next=serializers.URLField(allow_null=True),
        previous=serializers.URLField(allow_null=True),
        results=type(f"{_noun(kind)}Row", (_serializer(kind),), {})(many=True, in_a_list=True),
    )
    parameters = [
        OpenApiParameter("q", description="A reference, or part of a name or an MPAN."),
        OpenApiParameter(
            "state", enum=list(dict.fromkeys(["open", "closed", *map(str, kind.stages)]))
        ),
        OpenApiParameter("sort", enum=["due"], description="Open cases only, soonest first."),
        OpenApiParameter("page", int),
        OpenApiParameter("page_size", int, description=Pages.page_size_query_description),
    ]
    responses = {200: page, 400: ERRORS[400], **_READ_ERRORS}
    return operation(kind.path, "list", f"List {kind.plural}", responses, parameters=parameters)


def describe_detail(kind: CaseKind[Any]) -> Any:
    return operation(
        kind.path, "read", f"Read one {kind.name}", {200: _serializer(kind), **_READ_ERRORS}
    )


def describe_download(kind: CaseKind[Any]) -> Any:
    responses: dict[Any, Any] = {(200, "*/*"): OpenApiTypes.BINARY, **_READ_ERRORS}
    return operation(kind.path, "download", "Download a file listed in `downloads`", responses)


def describe_action(kind: CaseKind[Any], action: Action, *, recording: bool) -> Any:
    name = f"{action.name}_for_sender" if recording else action.name
    roles = action.recorded_by if recording else action.by
    description = [action.intro, f"For {in_a_sentence([role.label for role in roles], 'or')}."]
    if not action.opens:
        states = [f"`{state}`" for state in kind.stages if state in kind.open_states[action.name]]
        description.append(f"Open in {in_a_sentence(states)}.")
    if action.paragraph:
        description.append(f"Paragraph {action.paragraph}.")
    answer = kind_named(action.leads_to) if action.leads_to else kind
    fields = _fields(ReceiptForm) if recording else {}
    fields |= _fields(action.form)
    return operation(
        kind.path,
        name,
        f"{action.label} (recorded for its sender)" if recording else action.label,
        {201 if action.opens else 200: _serializer(answer), **ERRORS},
        description=" ".join(description).strip(),
        request=_named(_noun(kind) + _camel(name), **fields) if fields else None,
        parameters=[_IDEMPOTENCY_KEY],
    )


def request_body(name: str, form: type[forms.Form]) -> Any:
    """For a route that takes a form and belongs to no case."""
    fields = form.base_fields.items()
    return _named(name, **{key: _field(each, required=each.required) for key, each in fields})


def operation(tag: str, name: str, summary: str, responses: Any, **more: Any) -> Any:
    """Describes one route. Its id comes from its tag and its name."""
    more.setdefault("description", summary)
    identity = f"{tag}_{name}".replace("-", "_")
    return extend_schema(
        operation_id=identity, summary=summary, tags=[tag], responses=responses, **more
    )


@cache
def _serializer(kind: CaseKind[Any]) -> Any:
    return type(_noun(kind), (serializer_of(kind),), {})


def _fields(form: type[ActionForm]) -> dict[str, Any]:
    return {
        name: _field(field, required=field.required and name not in form.needed_when)
        for name, field in form.base_fields.items()
    }


def _field(field: forms.Field, *, required: bool) -> Any:
    label = str(field.label or "")
    words = [
        label if label.endswith(("?", ".")) or not label else f"{label}.",
        str(field.help_text),
    ]
    options: dict[str, Any] = {"required": required, "help_text": " ".join(words).strip()}
    if isinstance(field, forms.FileField):
        return serializers.ListField(child=serializers.FileField(), **options)
    if isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField):
        return serializers.ListField(child=serializers.CharField(), **options)
    if isinstance(field, TermField | forms.ChoiceField) and not hasattr(field, "queryset"):
        choices: Any = field.choices
        if known := [str(key) for key, _ in choices if key]:
            return serializers.ChoiceField(known, **options)
    for form_field, serializer_field in _PLAIN_FIELDS:
        if isinstance(field, form_field):
            return serializer_field(**options)
    return serializers.CharField(**options)


def _named(class_name: str, /, **fields: Any) -> Any:
    return type(class_name, (serializers.Serializer,), fields)


def _noun(kind: CaseKind[Any]) -> str:
    return _camel(kind.slug)


def _camel(name: str) -> str:
    return name.replace("-", "_").title().replace("_", "")
