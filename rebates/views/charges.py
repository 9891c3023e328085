"""Which charges Reband holds, and what they are."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from casework.views.doors import signed_in
from rebates.forms.charges import CoverageForm
from rebates.queries.coverage import coverage, find_year, may_change, own_distributor


@require_safe
def coverage_page(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    own = own_distributor(user)
    form = CoverageForm(request.GET or {"distributor": own and own.code})
    distributor = form.cleaned_data["distributor"] if form.is_valid() else None
    context = {
        "form": form,
        "rows": coverage(distributor=distributor, today=timezone.localdate()),
        "may_import": may_change(user, own),
    }
    return render(request, "rebates/charges/coverage.html", context)


@require_safe
def year_page(request: HttpRequest, distributor: str, gsp_group: str, year: int) -> HttpResponse:
    charges = find_year(code=distributor, gsp_group=gsp_group, start_year=year)
    context = {
        "charges": charges,
        "may_import": may_change(signed_in(request), charges.distributor),
    }
    return render(request, "rebates/charges/year.html", context)
