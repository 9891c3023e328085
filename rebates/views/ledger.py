"""The ledger and the band changes, in the portal and the admin alike."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from casework.kinds import kind_for
from casework.paging import page_of
from casework.tables.responses import table_response
from casework.views.doors import PORTAL, Door, signed_in
from rebates.downloads.ledger import band_changes_sheet, ledger_sheet
from rebates.forms.ledger import BillingPeriodForm, LedgerFilter
from rebates.models import Statement
from rebates.queries import ledger as queries

_BALANCES_SHOWN = 10
_FORMATS = ("csv", "xlsx")


@require_safe
@never_cache
def ledger(request: HttpRequest, door: Door = PORTAL) -> HttpResponseBase:
    user, form = signed_in(request), LedgerFilter(request.GET)
    if not queries.has_a_ledger(user):
        raise Http404
    entries = queries.entries(user)
    entries = form.narrow(entries) if form.is_valid() else entries.none()
    if form.is_valid() and (extension := request.GET.get("format")) in _FORMATS:
        return table_response(f"ledger.{extension}", ledger_sheet(entries))
    page = page_of(request, entries)
    balances = queries.balances(user)
    context = {
        "title": "Ledger",
        "page": page,
        "rows": [(share, door.case_url(share.statement)) for share in page],
        "balances": balances,
        "owed": page_of(request, balances, _BALANCES_SHOWN, parameter="owed"),
        "waiting": queries.count_waiting(user),
        "bills_sites": queries.bills_sites(user),
    }
    return _render(request, door, "rebates/ledger.html", form, context)


@require_safe
@never_cache
def band_changes(request: HttpRequest, door: Door = PORTAL) -> HttpResponseBase:
    user, form = signed_in(request), BillingPeriodForm(request.GET)
    if not queries.bills_sites(user):
        raise Http404
    period = form.cleaned_data["period"] if form.is_valid() else None
    changes: Any = queries.band_changes(user, period) if period else []
    if period and (extension := request.GET.get("format")) in _FORMATS:
        name = f"band-changes-{period:%Y-%m}.{extension}"
        return table_response(name, band_changes_sheet(changes))
    page = page_of(request, changes)
    context = {"title": "Band changes", "period": period, "page": page}
    return _render(request, door, "rebates/band_changes.html", form, context)


def _render(
    request: HttpRequest, door: Door, template: str, form: Any, context: dict[str, Any]
) -> HttpResponseBase:
    kind = kind_for(Statement)
    names = (
        ("admin:rebates_share_changelist", "admin:rebates_share_band_changes")
        if door.is_admin
        else ("ledger", "band-changes")
    )
    context |= {
        "kind": kind,
        "form": form,
        "statements_url": door.list_url(kind),
        "ledger_url": reverse(names[0]),
        "band_changes_url": reverse(names[1]),
    }
    return door.render(request, template, context, status=200 if form.is_valid() else 400)
