"""Cases in the admin: lists, and the same case page and forms that the portal has."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import capfirst

from casework import access
from casework.admin import filters
from casework.admin.base import ReadOnlyAdmin
from casework.kinds import kind_for, kind_of
from casework.models import Case
from casework.queries.case_file import waiting_for
from casework.queries.exports import case_sheet
from casework.queries.lists import QUEUE_ORDER, search
from casework.tables.responses import table_response
from casework.views.acting import ActionView
from casework.views.cases import case_page, draft_links, opening_links
from casework.views.doors import ADMIN, form_routes, signed_in
from schedule32.working import long_date


class _CaseListAdmin(ReadOnlyAdmin):
    list_display: Any = ["reference", "about", "stage", "waiting_for", "due", "assignee"]
    list_select_related = ["assignee"]
    search_fields = ["reference"]
    search_help_text = "Reference, name or MPAN"
    list_before_template = "casework/admin_list_tools.html"
    preserve_filters = False  # The page of a case has no use for them.

    def get_urls(self) -> list[URLPattern]:
        name, guarded = f"{self.opts.app_label}_{self.opts.model_name}_", self.admin_site.admin_view
        return [
            path("", guarded(self.changelist_view), name=f"{name}changelist"),
            path("export.<slug:extension>", guarded(self.export), name=f"{name}export"),
            path("<id:pk>/change/", guarded(self.show), name=f"{name}change"),
        ]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        if search_term:
            queryset = search(queryset, search_term, signed_in(request), everywhere=True)
        return queryset, False

    def export(self, request: HttpRequest, extension: str) -> HttpResponseBase:
        cases = self.get_changelist_instance(request).queryset
        sheet = case_sheet(cases, signed_in(request), timezone.localdate())
        return table_response("cases.xlsx" if extension == "xlsx" else "cases.csv", sheet)

    def show(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return redirect(ADMIN.case_url(get_object_or_404(self.get_queryset(request), pk=pk)))

    @admin.display(description="Case")
    def about(self, case: Case) -> str:
        hint = case.title if case.subject else capfirst(kind_of(case).name)
        return format_html(
            '<span>{}<br><span class="rb-hint">{}</span></span>', case.subject or case.title, hint
        )

    def stage(self, case: Case) -> str:
        return kind_of(case).stages[case.state].label

    def waiting_for(self, case: Case) -> str:
        return capfirst(waiting_for(case))

    @admin.display(ordering="due_date")
    def due(self, case: Case) -> str:
        if case.due_date and case.due_date < timezone.localdate():
            return format_html('<b class="rb-overdue">Overdue: {}</b>', long_date(case.due_date))
        return long_date(case.due_date) if case.due_date else ""


class QueueAdmin(_CaseListAdmin):
    """Open cases of every kind, by what falls due. A search finds closed ones too."""

    list_filter = [
        filters.DueFilter,
        filters.WaitingFilter,
        filters.AssigneeFilter,
        filters.KindFilter,
    ]
    ordering: Any = QUEUE_ORDER

    def get_queryset(self, request: HttpRequest) -> Any:
        cases = access.visible_cases(signed_in(request), timezone.localdate())
        is_lookup = request.GET.get("q") or request.path.endswith("/change/")
        return cases if is_lookup else cases.filter(closed_at=None)


class KindAdmin(_CaseListAdmin):
    list_filter = [
        filters.StageFilter,
        filters.DueFilter,
        filters.WaitingFilter,
        filters.AssigneeFilter,
    ]
    ordering = ["-pk"]

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(ActionView.as_view())
        name = f"{self.opts.app_label}_{self.opts.model_name}_"
        this = {"kind": kind_for(self.model), "door": ADMIN}
        return [*super().get_urls(), *form_routes(view, root="", case="<id:pk>", name=name, **this)]

    def get_queryset(self, request: HttpRequest) -> Any:
        cases = access.visible(kind_for(self.model), signed_in(request), timezone.localdate())
        return cases.select_related(None)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        kind, user = kind_for(self.model), signed_in(request)
        links = {
            "openings": opening_links(kind, user, ADMIN),
            "drafts": draft_links(user, ADMIN, kind=kind.slug),
            "kind": kind,
        }
        return super().changelist_view(request, links)

    def show(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return case_page(request, kind_for(self.model), ADMIN, pk=pk)
