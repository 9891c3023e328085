"""The report's page and its download."""

from datetime import date, datetime
from time import monotonic

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from casework.models import OVERSEER_KINDS
from casework.pdf import pdf_response, render_pdf
from casework.views.doors import signed_in
from reband.desk.forms import PeriodForm
from reband.desk.report import Chart, charts
from schedule32.backdating import next_billing_period, years_before

_SLOW_SECONDS = 0.25
_KEPT_SECONDS = 3600


@require_safe
def panel_report(request: HttpRequest) -> HttpResponseBase:
    if not signed_in(request).works_for(*OVERSEER_KINDS):
        raise Http404
    today = timezone.localdate()
    usual = {"first_date": next_billing_period(years_before(today, 1)), "last_date": today}
    form = PeriodForm(usual | request.GET.dict())
    if not form.is_valid():
        return render(request, "desk/report.html", {"form": form})
    as_at, found = _figures(today, **form.cleaned_data)
    context = {**form.cleaned_data, "as_at": as_at}
    if request.GET.get("format") != "pdf":
        return render(request, "desk/report.html", {**context, "form": form, "charts": found})
    drawn = [
        {**vars(chart), "bars": [{**vars(bar), "length": length} for bar, length in chart.drawn]}
        for chart in found
    ]
    return pdf_response(
        render_pdf("pdf/panel_report.typ", {**context, "charts": drawn}), "panel-report.pdf"
    )


def _figures(today: date, first_date: date, last_date: date) -> tuple[datetime, list[Chart]]:
    """They read every case of the period, so figures that were slow to find are kept a while."""
    key = f"panel-report:{first_date}:{last_date}"
    figures: tuple[datetime, list[Chart]] | None = cache.get(key)
    if figures is None:
        started = monotonic()
        figures = timezone.now(), charts(first_date, last_date, today)
        if monotonic() - started > _SLOW_SECONDS:
            cache.set(key, figures, _KEPT_SECONDS)
    return figures
