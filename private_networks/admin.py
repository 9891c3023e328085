"""The register, for the Secretariat to look through. Claims get their admin from their kind."""

from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from casework.admin.base import ReadOnlyAdmin
from private_networks.models import LicenceExemptSystem


@admin.register(LicenceExemptSystem)
class SystemAdmin(ReadOnlyAdmin):
    list_display = ["name", "operator", "distributor", "connection", "arrangement"]
    list_filter = ["arrangement", "connection"]
    list_select_related = ["operator", "distributor"]
    search_fields = ["name", "operator__name", "=boundary_mpan", "=embedded_meters__mpan"]
    search_help_text = "Name, operator or MPAN"
    list_before_template = "private_networks/admin_notice.html"

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if system := self.get_object(request, object_id):
            return redirect(system)
        raise Http404
