"""The site pages. The admin shows the same ones, inside its own frame."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils import timezone
from django.views.decorators.cache import never_cache

from banding.actions import upkeep
from banding.forms.sites import ConnectionForm, DetailsForm, RegistrantForm, SearchForm
from banding.models import Site
from banding.queries.access import KEEPERS, keeps_register, visible_sites
from banding.queries.cases import cases_about
from banding.queries.search import search_sites
from banding.queries.story import site_story
from casework.errors import InvalidInput
from casework.models import OrganisationKind
from casework.views import doors
from casework.views.doors import signed_in
from schedule32.errors import InputError

View = Callable[..., HttpResponse]


@dataclass(frozen=True)
class SitePages:
    """`names` holds each page's URL name behind the door."""

    door: doors.Door
    names: dict[str, str]

    def routes(self, wrap: Callable[[View], View] = lambda view: view) -> list[URLPattern]:
        pages: list[tuple[str, View, str]] = [
            ("", self.search, "list"),
            ("new/", self.connect, "new"),
            ("<id:pk>/", self.site, "site"),
            ("<id:pk>/registrant/", self.registrant, "registrant"),
            ("<id:pk>/details/", self.details, "details"),
        ]
        return [
            path(route, wrap(_uncached(view)), name=self.names[page].rpartition(":")[2])
            for route, view, page in pages
        ]

    def search(self, request: HttpRequest) -> HttpResponse:
        user, form, page = signed_in(request), SearchForm(request.GET), None
        if form.is_valid():
            text, cursor = form.cleaned_data["q"], form.cleaned_data["cursor"]
            try:
                page = search_sites(user, today=timezone.localdate(), text=text, cursor=cursor)
            except InputError as error:
                form.add_error("q", str(error))
        keeps = user.works_for(*KEEPERS)
        many = not user.works_for(OrganisationKind.DISTRIBUTOR)
        return self._render(
            request, "sites", "Sites", form=form, page=page, keeps=keeps, many_networks=many
        )

    def site(self, request: HttpRequest, pk: int) -> HttpResponse:
        user, site = signed_in(request), _site(request, pk)
        today = timezone.localdate()
        story = site_story(site, user, today=today)
        cases, keeps = cases_about(site, user, today), keeps_register(user, site)
        return self._render(request, "site", str(site), story=story, cases=cases, keeps=keeps)

    def connect(self, request: HttpRequest) -> HttpResponse:
        user = signed_in(request)
        upkeep.require_keeper(user)
        form = ConnectionForm(_posted(request), user=user)
        return self._ask(
            request,
            form,
            "Allocate a new connection",
            "Allocate the site",
            lambda: upkeep.connect_site(user=user, form=form, now=timezone.now()),
            done="The site is on the register, and has its band.",
        )

    def registrant(self, request: HttpRequest, pk: int) -> HttpResponse:
        user, site = signed_in(request), _site(request, pk)
        upkeep.require_keeper(user, site)
        form = RegistrantForm(_posted(request), site=site)
        return self._ask(
            request,
            form,
            "Correct the Registrant",
            "Record the Registrant",
            lambda: upkeep.change_registrant(user=user, site=site, form=form, now=timezone.now()),
            done="The Registrant is recorded.",
            site=site,
        )

    def details(self, request: HttpRequest, pk: int) -> HttpResponse:
        user, site = signed_in(request), _site(request, pk)
        upkeep.require_keeper(user, site)
        form = DetailsForm(_posted(request), site=site)
        return self._ask(
            request,
            form,
            "Change the site’s details",
            "Save the details",
            lambda: upkeep.change_details(user=user, site=site, form=form, now=timezone.now()),
            done="The details are saved.",
            site=site,
        )

    def _ask(
        self,
        request: HttpRequest,
        form: Form,
        heading: str,
        button: str,
        act: Callable[[], Site],
        *,
        done: str,
        site: Site | None = None,
    ) -> HttpResponse:
        if form.is_bound:
            try:
                changed = act()
            except InvalidInput:
                pass  # The form holds the errors.
            else:
                messages.success(request, done)
                return redirect(self.names["site"], changed.pk)
        return self._render(request, "site_form", heading, form=form, button=button, about=site)

    def _render(
        self, request: HttpRequest, template: str, heading: str, **context: Any
    ) -> HttpResponse:
        shared = {"names": self.names, "heading": heading, "opts": Site._meta}
        return self.door.render(request, f"banding/{template}.html", shared | context)


PORTAL = SitePages(
    door=doors.PORTAL,
    names={
        "list": "sites",
        "new": "site-new",
        "site": "site",
        "registrant": "site-registrant",
        "details": "site-details",
        "load": "load-open",
    },
)


def _uncached(view: View) -> View:
    return never_cache(lambda request, **named: view(request, **named))


def _site(request: HttpRequest, pk: int) -> Site:
    sites = visible_sites(signed_in(request)).select_related("distributor", "customer")
    return get_object_or_404(sites, pk=pk)


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None
