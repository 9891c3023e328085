"""The register in the API. It takes the same forms as the portal."""

from collections.abc import Mapping
from typing import Any, cast

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.exceptions import ParseError
from rest_framework.generics import GenericAPIView, ListAPIView, RetrieveAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from casework.api.schema import ERRORS, request_body
from casework.forms import as_form_data
from casework.views.doors import signed_in
from private_networks.actions import register, uploads
from private_networks.api.serializers import PrivateNetworkSerializer, UploadOutcomeSerializer
from private_networks.forms.systems import FileForm, SystemForm, TariffInputsForm
from private_networks.models import LicenceExemptSystem
from private_networks.queries import systems

_SYSTEM_BODY = request_body("PrivateNetworkDetails", cast(Any, SystemForm))


def _described(name: str, summary: str, answer: Any, status: int = 200, **more: Any) -> Any:
    return extend_schema(
        operation_id=f"private_networks_{name}",
        summary=summary,
        description=summary,
        tags=["private-networks"],
        responses={status: answer, **ERRORS},
        **more,
    )


class _SystemView(GenericAPIView[LicenceExemptSystem]):
    serializer_class = PrivateNetworkSerializer
    queryset = LicenceExemptSystem.objects.none()
    filter_backends = ()

    def get_queryset(self) -> QuerySet[LicenceExemptSystem]:
        return systems.visible_systems(signed_in(self.request))

    def sent(self) -> Mapping[str, Any]:
        if not isinstance(self.request.data, Mapping):
            raise ParseError("Send an object, with a key for each field.")
        return self.request.data


@extend_schema_view(
    get=_described("list", "List private networks", PrivateNetworkSerializer(many=True))
)
class SystemList(_SystemView, ListAPIView[LicenceExemptSystem]):
    @_described("register", "Register one", PrivateNetworkSerializer, 201, request=_SYSTEM_BODY)
    def post(self, request: Request) -> Response:
        user = signed_in(request)
        systems.require_registrar(user)
        form = SystemForm(*as_form_data(self.sent()), user=user)
        system = register.save_system(form=form, user=user, now=timezone.now())
        return Response(self.get_serializer(system).data, status=201)


@extend_schema_view(get=_described("read", "Read one private network", PrivateNetworkSerializer))
class SystemDetail(_SystemView, RetrieveAPIView[LicenceExemptSystem]):
    @_described("change", "Replace its details", PrivateNetworkSerializer, request=_SYSTEM_BODY)
    def put(self, request: Request, pk: int) -> Response:
        user = signed_in(request)
        form = SystemForm(*as_form_data(self.sent()), user=user, instance=self.get_object())
        system = register.save_system(form=form, user=user, now=timezone.now())
        return Response(self.get_serializer(system).data)


class Uploads(_SystemView):
    @_described(
        "upload",
        "Upload a table about one network",
        UploadOutcomeSerializer,
        request=request_body("PrivateNetworkTable", FileForm),
        parameters=[OpenApiParameter("name", location="path", enum=list(uploads.UPLOADS))],
    )
    def post(self, request: Request, pk: int, name: str) -> Response:
        outcome = uploads.upload_table(
            system=self.get_object(),
            upload=uploads.upload_named(name),
            form=FileForm(*as_form_data(self.sent())),
            user=signed_in(request),
            now=timezone.now(),
        )
        return Response({"outcome": outcome})


class Inputs(_SystemView):
    @_described(
        "upload_contributions",
        "Upload a distributor's contributions and volumes for a year",
        UploadOutcomeSerializer,
        201,
        request=request_body("PrivateNetworkContributions", TariffInputsForm),
    )
    def post(self, request: Request) -> Response:
        form = TariffInputsForm(*as_form_data(self.sent()))
        outcome = uploads.upload_tariff_inputs(
            form=form, user=signed_in(request), now=timezone.now()
        )
        return Response({"outcome": outcome}, 201)
