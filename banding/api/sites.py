"""The register over the API. A site is named by any of its MPANs."""

from typing import Any

from django.http import QueryDict
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from banding.actions import upkeep
from banding.api.serializers import SitePageSerializer, SiteSerializer
from banding.forms.sites import ConnectionForm, DetailsForm, RegistrantForm, SearchForm
from banding.models import Site
from banding.queries import visible_sites
from banding.queries.search import search_sites
from banding.queries.story import site_story
from casework.api.paging import Pages
from casework.api.requests import body_of
from casework.api.schema import ERRORS, operation, request_body
from casework.errors import require_valid
from casework.forms import as_form_data
from casework.views.doors import signed_in
from schedule32.errors import InputError
from schedule32.mpan import parse_meter


def _operation(name: str, summary: str, responses: dict[int, Any], **more: Any) -> Any:
    errors = {status: ERRORS[status] for status in (400, 401, 403, 404)}
    return operation("sites", name, summary, responses | errors, **more)


def _answers(request: Request) -> QueryDict:
    return as_form_data(body_of(request))[0]


class _SiteView(APIView):
    def site(self, mpan: str) -> Site:
        sites = visible_sites(signed_in(self.request)).select_related("distributor")
        try:
            return sites.get(meters=parse_meter(mpan))
        except (Site.DoesNotExist, InputError):
            raise NotFound("There is no such site, or it is not yours to see.") from None

    def answer(self, site: Site, status: int = 200) -> Response:
        story = site_story(site, signed_in(self.request), today=timezone.localdate())
        return Response(SiteSerializer(story).data, status=status)


class SiteList(_SiteView):
    @_operation(
        "list",
        "List or search your sites",
        {200: SitePageSerializer},
        parameters=[
            OpenApiParameter("q", description="An MPAN, a postcode, or words of a name."),
            OpenApiParameter("cursor", description="As given in `next`."),
            OpenApiParameter("page_size", int, description=Pages.page_size_query_description),
        ],
    )
    def get(self, request: Request) -> Response:
        form = require_valid(SearchForm(request.query_params))
        page = search_sites(
            signed_in(request),
            today=timezone.localdate(),
            text=form.cleaned_data["q"],
            cursor=form.cleaned_data["cursor"],
            size=Pages().get_page_size(request) or 0,
        )
        here, cursor = request.build_absolute_uri(), page.next_cursor
        following = replace_query_param(here, "cursor", cursor) if cursor else None
        return Response(SitePageSerializer({"next": following, "results": page.rows}).data)

    @_operation(
        "connect",
        "Allocate a new connection",
        {201: SiteSerializer},
        request=request_body("NewConnection", ConnectionForm),
    )
    def post(self, request: Request) -> Response:
        user = signed_in(request)
        form = ConnectionForm(_answers(request), user=user)
        return self.answer(upkeep.connect_site(user=user, form=form, now=timezone.now()), 201)


class SiteDetail(_SiteView):
    @_operation("read", "Read a site, and why it is in its band", {200: SiteSerializer})
    def get(self, request: Request, mpan: str) -> Response:
        return self.answer(self.site(mpan))


class SiteRegistrant(_SiteView):
    @_operation(
        "correct_registrant",
        "Correct a site's Registrant, named by its id or its code",
        {200: SiteSerializer},
        request=request_body("SiteRegistrant", RegistrantForm),
    )
    def post(self, request: Request, mpan: str) -> Response:
        site, user = self.site(mpan), signed_in(request)
        form = RegistrantForm(_answers(request), site=site)
        return self.answer(
            upkeep.change_registrant(user=user, site=site, form=form, now=timezone.now())
        )


class SiteDetails(_SiteView):
    @_operation(
        "change_details",
        "Change a site's details. Any that you leave out stay as they are",
        {200: SiteSerializer},
        request=request_body("SiteDetails", DetailsForm),
    )
    def post(self, request: Request, mpan: str) -> Response:
        site, user = self.site(mpan), signed_in(request)
        form = DetailsForm(DetailsForm.held_by(site) | _answers(request).dict(), site=site)
        return self.answer(
            upkeep.change_details(user=user, site=site, form=form, now=timezone.now())
        )


routes = [
    path("sites/", SiteList.as_view(), name="sites"),
    path("sites/<str:mpan>/", SiteDetail.as_view(), name="site"),
    path(
        "sites/<str:mpan>/actions/correct_registrant/",
        SiteRegistrant.as_view(),
        name="site-registrant",
    ),
    path("sites/<str:mpan>/actions/change_details/", SiteDetails.as_view(), name="site-details"),
]
