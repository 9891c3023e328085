"""The ledger and the band changes. The admin shows the same two pages inside its own frame."""

from typing import Any, cast

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from casework.models import User
from casework.tables.responses import table_response
from rebates.downloads.ledger import band_changes_sheet, ledger_sheet
from rebates.forms.ledger import BillingPeriodForm, LedgerFilter
from rebates.queries import ledger as queries

_ROWS_ON_A_PAGE = 50
_FORMATS = ("csv", "xlsx")


@require_safe
def ledger(request: HttpRequest, frame: dict[str, Any] | None = None) -> HttpResponseBase:
    user, form = cast(User, request.user), LedgerFilter(request.GET)
    if not queries.has_a_ledger(user):
        raise Http404
    entries = (
        form.narrow(queries.entries(user)) if form.is_valid() else queries.entries(user).none()
    )
    if form.is_valid() and (extension := request.GET.get("download")) in _FORMATS:
        return table_response(f"ledger.{extension}", ledger_sheet(entries))
    context = {
        "title": "Ledger",
        "balances": queries.balances(user),
        "waiting": queries.count_waiting(user),
        "bills_sites": queries.bills_sites(user),
    }
    return _page(request, "rebates/ledger.html", form, entries, context | (frame or {}))


@require_safe
def band_changes(request: HttpRequest, frame: dict[str, Any] | None = None) -> HttpResponseBase:
    user, form = cast(User, request.user), BillingPeriodForm(request.GET)
    if not queries.bills_sites(user):
        raise Http404
    period = form.cleaned_data["period"] if form.is_valid() else None
    changes = queries.band_changes(user, period) if period else []
    if period and (extension := request.GET.get("download")) in _FORMATS:
        name = f"band-changes-{period:%Y-%m}.{extension}"
        return table_response(name, band_changes_sheet(changes))
    context = {"title": "Band changes", "period": period}
    return _page(request, "rebates/band_changes.html", form, changes, context | (frame or {}))


def _page(
    request: HttpRequest, body: str, form: Any, rows: Any, context: dict[str, Any]
) -> HttpResponseBase:
    page = Paginator(rows, _ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    return render(
        request,
        context.get("frame", "rebates/ledger_page.html"),
        {"body": body, "form": form, "page": page, **context},
        status=200 if form.is_valid() else 400,
    )
