"""The register of systems, and the forms that change it."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from casework.errors import InvalidInput
from casework.models import OrganisationKind
from casework.paging import page_of
from casework.tables.responses import table_response
from casework.views.doors import signed_in
from private_networks.actions import register
from private_networks.actions.uploads import (
    UPLOADS,
    upload_named,
    upload_table,
    upload_tariff_inputs,
)
from private_networks.downloads import meter_sheet
from private_networks.forms.systems import (
    BoundaryTariffForm,
    FileForm,
    SystemForm,
    TariffInputsForm,
)
from private_networks.models import LicenceExemptSystem
from private_networks.queries import systems
from private_networks.queries.claims import claims_on
from private_networks.queries.pricing import years_with_inputs


def system_or_404(request: HttpRequest, pk: int) -> LicenceExemptSystem:
    return get_object_or_404(systems.visible_systems(signed_in(request)), pk=pk)


def system_list(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    distributor = user.organisation if user.works_for(OrganisationKind.DISTRIBUTOR) else None
    context = {
        "page": page_of(request, systems.visible_systems(user)),
        "may_register": systems.may_register(user),
        "is_distributor": distributor is not None,
        "years": years_with_inputs(distributor) if distributor else [],
    }
    return render(request, "private_networks/list.html", context)


def system_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user, system = signed_in(request), system_or_404(request, pk)
    claims = list(claims_on(system, user, timezone.localdate()))
    context = {
        "system": system,
        "page": page_of(request, system.embedded_meters.all()),
        "claims": claims,
        "changes": system.changes.select_related("made_by")[:10],
        "may_describe": systems.may_describe(user, system),
        "may_claim": not system.no_rebate
        and systems.operated_by(user.organisation).filter(pk=pk).exists()
        and all(claim.closed_at for claim in claims),
        "uploads": [upload for upload in UPLOADS.values() if upload.is_offered(user, system)],
    }
    return render(request, "private_networks/system.html", context)


def meters(request: HttpRequest, pk: int) -> HttpResponseBase:
    return table_response("embedded-mpans.csv", meter_sheet(system_or_404(request, pk)))


def new_system(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    systems.require_registrar(user)

    def save(form: SystemForm) -> HttpResponse:
        system = register.save_system(form=form, user=user, now=timezone.now())
        messages.success(request, "The network is registered. Next, list its embedded MPANs.")
        return redirect(system)

    form = SystemForm(*_posted(request), user=user)
    return _form_page(request, form, save, title="Register a private network", button="Register")


def edit_system(request: HttpRequest, pk: int) -> HttpResponse:
    user, system = signed_in(request), system_or_404(request, pk)
    systems.require_describer(user, system)

    def save(form: SystemForm) -> HttpResponse:
        register.save_system(form=form, user=user, now=timezone.now())
        messages.success(request, "The network's details are saved.")
        return redirect(system)

    form = SystemForm(*_posted(request), user=user, instance=system_or_404(request, pk))
    return _form_page(request, form, save, title="Change the details", button="Save", system=system)


def upload(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    user, system = signed_in(request), system_or_404(request, pk)
    kind = upload_named(name)
    kind.require(user, system)

    def save(form: FileForm) -> HttpResponse:
        outcome = upload_table(upload=kind, system=system, form=form, user=user, now=timezone.now())
        messages.success(request, outcome)
        return redirect(kind.shown_at, pk)

    form = FileForm(*_posted(request))
    return _form_page(
        request, form, save, title=kind.title, button="Upload", system=system, upload=kind
    )


def boundary_charges(request: HttpRequest, pk: int) -> HttpResponse:
    user, system = signed_in(request), system_or_404(request, pk)
    systems.require_boundary_pricer(user, system)

    def save(form: BoundaryTariffForm) -> HttpResponse:
        tariff = register.set_boundary_tariff(
            system=system, form=form, user=user, now=timezone.now()
        )
        messages.success(request, f"The boundary's {tariff} are saved.")
        return redirect(f"{reverse('private-network-shares', args=[pk])}?year={tariff.year}")

    form = BoundaryTariffForm(*_posted(request))
    title = "Enter the boundary's charges"
    return _form_page(request, form, save, title=title, button="Save", system=system)


def tariff_inputs(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    systems.require_a_distributor(user)

    def save(form: TariffInputsForm) -> HttpResponse:
        messages.success(request, upload_tariff_inputs(form=form, user=user, now=timezone.now()))
        year = form.cleaned_data["year"].start_year
        return redirect(f"{reverse('private-network-own-tariffs')}?year={year}")

    form = TariffInputsForm(*_posted(request))
    return _form_page(
        request, form, save, title="Upload contributions and volumes", button="Upload"
    )


def _posted(request: HttpRequest) -> tuple[Any, ...]:
    return (request.POST, request.FILES) if request.method == "POST" else ()


def _form_page(
    request: HttpRequest, form: BaseForm, save: Callable[[Any], HttpResponse], **context: object
) -> HttpResponse:
    if form.is_bound:
        try:
            return save(form)
        except InvalidInput as invalid:
            form = invalid.form
    return render(request, "private_networks/form.html", {"form": form, **context})
