"""Every accepted version of every distributor's charges."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from casework.admin.base import ReadOnlyAdmin
from rebates.models.charges import ChargeIssue


@admin.register(ChargeIssue)
class ChargeIssueAdmin(ReadOnlyAdmin):
    list_display = ["its_import", "year", "gsp_group", "distributor", "source", "accepted_at"]
    list_display_links = None
    list_filter = ["gsp_group", "start_year"]
    list_select_related = ["distributor", "case"]
    search_fields = ["distributor__name", "source"]
    ordering = ["-accepted_at"]
    fields = ["distributor", "gsp_group", "year", "its_import", "source", "accepted_at"]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).filter(version__isnull=False).defer("ehv_sites")

    @admin.display(description="Version")
    def its_import(self, issue: ChargeIssue) -> str:
        url = reverse("admin:rebates_chargeimport_change", args=[issue.case.pk])
        return format_html('<a href="{}">Version {}</a>', url, issue.version)
