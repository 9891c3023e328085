"""An agent's list of sites, judged and not kept."""

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from casework.tables import TableError
from casework.tables.responses import table_response
from casework.views.doors import signed_in
from rebates.downloads.portfolio import portfolio_sheet
from rebates.forms.portfolio import PortfolioForm
from rebates.queries.portfolio import LIMITS, Verdict, judge_portfolio

_SHOWN = 200


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def check_portfolio(request: HttpRequest) -> HttpResponseBase:
    form = (
        PortfolioForm(request.POST, request.FILES) if request.method == "POST" else PortfolioForm()
    )
    verdicts: list[Verdict] = []
    if form.is_valid():
        try:
            (file,) = form.cleaned_data["file"]
            verdicts = judge_portfolio(file, user=signed_in(request), today=timezone.localdate())
        except TableError as error:
            form.add_error("file", forms.ValidationError(error.messages()))
    if verdicts and "download" in request.POST:
        return table_response("portfolio.xlsx", portfolio_sheet(verdicts))
    wrong = [each for each in verdicts if each.is_wrong]
    context = {
        "form": form,
        "most_rows": LIMITS.rows,
        "checked": len(verdicts),
        "wrong": len(wrong),
        "shown": wrong[:_SHOWN],
    }
    return render(request, "rebates/portfolio.html", context)
