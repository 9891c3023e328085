"""The API's door onto cases of every kind."""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from casework import access, reading
from casework.actions import Action, Step, checks, open_case, perform
from casework.actions.once import once
from casework.api.paging import Pages
from casework.api.requests import body_of
from casework.api.serializers import serializer_of
from casework.documents import sha256_of
from casework.errors import NoSuchCase, NotYours
from casework.forms import as_form_data
from casework.kinds import CaseKind
from casework.models import Case, RequestKey
from casework.queries.case_file import WITH_DOCUMENTS
from casework.queries.lists import CaseFilter
from casework.views.doors import signed_in

_LONGEST_KEY = RequestKey._meta.get_field("key").max_length or 0


class _WhateverIsAccepted(DefaultContentNegotiation):
    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class KindView(APIView):
    content_negotiation_class: Any = _WhateverIsAccepted
    kind: CaseKind[Any]
    declared: Action | None = None
    recording = False

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.user, self.now = signed_in(request), timezone.now()
        self.today = timezone.localdate(self.now)

    def finalize_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().finalize_response(*args, **kwargs)
        response["Cache-Control"] = "no-store"
        return response

    def _serializer(self, kind: CaseKind[Any], **options: Any) -> Any:
        context = {"request": self.request, "now": self.now, "today": self.today}
        return serializer_of(kind)(context=context, **options)

    def _act(self, work: Callable[..., Step[Any]], subject: Any, status: int) -> Response:
        if self.declared is None:
            raise NotYours(f"Nobody makes a {self.kind.name} directly.")
        name = checks.requested_action({self.declared.name: self.declared}, self.declared.name).name
        data, is_a_retry = body_of(self.request), True

        def carry_out() -> Case:
            nonlocal is_a_retry
            is_a_retry = False
            step = work(
                subject, name, user=self.user, now=self.now, data=data, recording=self.recording
            )
            return step.leads_to or step.case

        if (key := self.request.headers.get("Idempotency-Key")) is None:
            case = carry_out()
        elif key.isprintable() and 0 < len(key) <= _LONGEST_KEY:
            case = once(user=self.user, key=key, fingerprint=self._fingerprint(), work=carry_out)
        else:
            raise ValidationError({"Idempotency-Key": [f"Use 1 to {_LONGEST_KEY} characters."]})
        try:
            viewer = access.viewer_of(case, self.user, self.today)
        except NoSuchCase:
            if is_a_retry:
                raise
            return Response({"reference": case.reference, "state": case.state}, status=status)
        return self._show(viewer, status, within=self.declared.label)

    def _show(self, viewer: access.Viewer[Any], status: int = 200, within: str = "") -> Response:
        body = self._serializer(viewer.kind).to_representation(viewer)
        reading.note_view(viewer, self.now, within=within)
        return Response(body, status=status)

    def _fingerprint(self) -> str:
        text, files = as_form_data(self.request.data)
        sums = {name: [sha256_of(file) for file in files.getlist(name)] for name in files}
        request = [self.request.path, dict(text.lists()), sums]
        return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()


class OpeningView(KindView):
    def post(self, request: Request) -> Response:
        return self._act(open_case, self.kind.model, 201)


class ListView(OpeningView):
    def get(self, request: Request) -> Response:
        kind, query = self.kind, request.query_params
        cases = access.visible(kind, self.user, self.today)
        found = CaseFilter(query, cases, kind=kind, user=self.user)
        if not found.is_valid():
            raise ValidationError(found.errors)
        rows = access.with_parties_and_deadlines(found.qs).prefetch_related(
            WITH_DOCUMENTS, *kind.prefetch
        )
        pages, serializer = Pages(), self._serializer(kind, in_a_list=True)
        viewers = access.viewers_of(pages.paginate_queryset(rows, request), self.user, self.today)
        return pages.get_paginated_response(list(map(serializer.to_representation, viewers)))


class DetailView(KindView):
    def get(self, request: Request, **lookup: Any) -> Response:
        return self._show(access.find(self.kind, self.user, self.today, **lookup))


class ActionView(KindView):
    def post(self, request: Request, **lookup: Any) -> Response:
        # `perform` looks again under the lock. Looking first keeps a stranger from taking it.
        case = access.find(self.kind, self.user, self.today, **lookup).case
        return self._act(partial(perform, arrived_after=case.audit_length), case, 200)


class DownloadView(KindView):
    def get(self, request: Request, name: str, **lookup: Any) -> HttpResponseBase:
        viewer = access.find(self.kind, self.user, self.today, **lookup)
        return reading.take_download(viewer=viewer, name=name, now=self.now)


class DocumentView(KindView):
    @extend_schema(
        summary="Download a document",
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, key: UUID) -> HttpResponseBase:
        return reading.take_document(key=key, user=self.user, now=self.now)


@extend_schema(exclude=True)
class NoSuchRoute(APIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        raise NotFound("There is no such route. Routes end with a slash: see /api/v1/docs/.")
