"""The report's page and its download."""

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from casework.models import OVERSEER_KINDS
from casework.pdf import pdf_response, render_pdf
from casework.views.doors import signed_in
from reband.desk.forms import PeriodForm
from reband.desk.kept_report import tallies_covering
from reband.desk.report import charts
from schedule32.backdating import next_billing_period, years_before
from schedule32.working_days import london_date


@require_safe
def panel_report(request: HttpRequest) -> HttpResponseBase:
    if not signed_in(request).works_for(*OVERSEER_KINDS):
        raise Http404
    now = timezone.now()
    today = london_date(now)
    usual = {"first_date": next_billing_period(years_before(today, 1)), "last_date": today}
    form = PeriodForm({**usual, **request.GET.dict()})
    if not form.is_valid():
        return render(request, "desk/report.html", {"form": form})
    period = form.cleaned_data["first_date"], form.cleaned_data["last_date"]
    tallies = tallies_covering(period, now)
    found = charts(tallies, period)
    context = {**form.cleaned_data, "as_at": tallies.as_at}
    if request.GET.get("format") != "pdf":
        return render(request, "desk/report.html", {**context, "form": form, "charts": found})
    drawn = [
        {**vars(chart), "bars": [{**vars(bar), "length": length} for bar, length in chart.drawn]}
        for chart in found
    ]
    return pdf_response(
        render_pdf("pdf/panel_report.typ", {**context, "charts": drawn}), "panel-report.pdf"
    )
