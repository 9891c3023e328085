"""The register in the API. It takes the same forms as the portal."""

from typing import Any, cast

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema_view
from rest_framework.generics import GenericAPIView, ListAPIView, RetrieveAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from casework.api.requests import body_of
from casework.api.schema import ERRORS, operation, request_body
from casework.forms import as_form_data
from casework.views.doors import signed_in
from private_networks.actions import register, uploads
from private_networks.api.serializers import PrivateNetworkSerializer, UploadOutcomeSerializer
from private_networks.forms.systems import FileForm, SystemForm, TariffInputsForm
from private_networks.models import LicenceExemptSystem
from private_networks.queries import systems

_SYSTEM_BODY = request_body("PrivateNetworkDetails", cast(Any, SystemForm))


def _operation(name: str, summary: str, answer: Any, status: int = 200, **more: Any) -> Any:
    return operation("private-networks", name, summary, {status: answer, **ERRORS}, **more)


class _SystemView(GenericAPIView[LicenceExemptSystem]):
    serializer_class = PrivateNetworkSerializer
    queryset = LicenceExemptSystem.objects.none()
    filter_backends = ()

    def get_queryset(self) -> QuerySet[LicenceExemptSystem]:
        return systems.visible_systems(signed_in(self.request))


@extend_schema_view(
    get=_operation("list", "List private networks", PrivateNetworkSerializer(many=True))
)
class SystemList(_SystemView, ListAPIView[LicenceExemptSystem]):
    @_operation("register", "Register one", PrivateNetworkSerializer, 201, request=_SYSTEM_BODY)
    def post(self, request: Request) -> Response:
        user = signed_in(request)
        systems.require_registrar(user)
        form = SystemForm(*as_form_data(body_of(request)), user=user)
        system = register.save_system(form=form, user=user, now=timezone.now())
        return Response(self.get_serializer(system).data, status=201)


@extend_schema_view(get=_operation("read", "Read one private network", PrivateNetworkSerializer))
class SystemDetail(_SystemView, RetrieveAPIView[LicenceExemptSystem]):
    @_operation("change", "Replace its details", PrivateNetworkSerializer, request=_SYSTEM_BODY)
    def put(self, request: Request, pk: int) -> Response:
        user = signed_in(request)
        form = SystemForm(*as_form_data(body_of(request)), user=user, instance=self.get_object())
        system = register.save_system(form=form, user=user, now=timezone.now())
        return Response(self.get_serializer(system).data)


class Uploads(_SystemView):
    @_operation(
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
            form=FileForm(*as_form_data(body_of(request))),
            user=signed_in(request),
            now=timezone.now(),
        )
        return Response({"outcome": outcome})


class Inputs(_SystemView):
    @_operation(
        "upload_contributions",
        "Upload a distributor's contributions and volumes for a year",
        UploadOutcomeSerializer,
        201,
        request=request_body("PrivateNetworkContributions", TariffInputsForm),
    )
    def post(self, request: Request) -> Response:
        form = TariffInputsForm(*as_form_data(body_of(request)))
        outcome = uploads.upload_tariff_inputs(
            form=form, user=signed_in(request), now=timezone.now()
        )
        return Response({"outcome": outcome}, 201)
