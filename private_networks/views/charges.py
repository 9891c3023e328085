"""Pages that show a system's tariffs, who is charged, and the shares of 28.5."""

from calendar import monthrange
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from itertools import islice
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from casework.models import Organisation
from casework.paging import page_of
from casework.tables.responses import table_response
from casework.views.doors import signed_in
from private_networks.downloads import flow_sheet, share_sheet
from private_networks.models import BoundaryTariff, LicenceExemptSystem
from private_networks.queries import charging, pricing
from private_networks.queries.systems import is_distributor_of, require_a_distributor
from private_networks.views.register import system_or_404
from schedule32.charges import ChargingYear
from schedule32.dcp328.metering import total_units
from schedule32.dcp328.rebates import aggregated_rebate
from schedule32.dcp328.terms import Connection
from schedule32.errors import InputError
from schedule32.typed import parse_date, parse_month

_GAPS_SHOWN = 20


def system_tariffs(request: HttpRequest, pk: int) -> HttpResponse:
    system = system_or_404(request, pk)
    if not system.is_fully_settled:
        raise Http404
    context = _tariffs(request, system.distributor, Connection(system.connection))
    return render(request, "private_networks/tariffs.html", {"system": system, **context})


def own_tariffs(request: HttpRequest) -> HttpResponse:
    """Show a distributor's tariffs at any level of connection."""
    distributor = require_a_distributor(signed_in(request))
    try:
        connection = Connection.parse(request.GET.get("connection"))
    except InputError:
        connection = Connection.HV_NETWORK
    context = {"connections": list(Connection), **_tariffs(request, distributor, connection)}
    return render(request, "private_networks/tariffs.html", context)


def who_is_charged(request: HttpRequest, pk: int) -> HttpResponse:
    system = system_or_404(request, pk)
    months = list(system.meter_days.dates("date", "month", order="DESC"))
    first, last = _chosen_month(request, months)
    context: dict[str, Any] = {
        "system": system,
        "months": months,
        "month": first,
        "is_distributor": is_distributor_of(signed_in(request), system),
    }
    try:
        context["basis"] = basis = charging.basis_of_charge(system, first, last)
    except InputError as error:
        context["problem"] = error
    else:
        if months:
            flows = charging.daily_flows(system, basis, first, last)
            context |= {
                "flows": flows,
                "total": total_units(flows),
                "gaps": list(islice((gap for flow in flows for gap in flow.gaps), _GAPS_SHOWN)),
                "gap_count": sum(len(flow.gaps) for flow in flows),
            }
    return render(request, "private_networks/charged.html", context)


def half_hours(request: HttpRequest, pk: int) -> HttpResponseBase:
    system = system_or_404(request, pk)
    first, last = _chosen_month(request)
    try:
        basis = charging.basis_of_charge(system, first, last)
    except InputError:
        return redirect("private-network-charged", pk)
    flows = charging.daily_flows(system, basis, first, last)
    return table_response(f"half-hours-{first:%Y-%m}.csv", flow_sheet(flows))


def shares(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "private_networks/shares.html", _shares(request, pk))


def share_file(request: HttpRequest, pk: int) -> HttpResponseBase:
    context = _shares(request, pk)
    if not context["is_shared"]:
        return redirect(f"{reverse('private-network-shares', args=[pk])}?on={context['day']}")
    sheet = share_sheet(each["sharing"] for each in context["directions"])
    return table_response(f"shares-{context['day']}.csv", sheet)


def _shares(request: HttpRequest, pk: int) -> dict[str, Any]:
    system = system_or_404(request, pk)
    if not system.shares_its_charges:
        raise Http404
    tariffs = list(system.boundary_tariffs.all())
    years = [ChargingYear(year) for year in dict.fromkeys(tariff.year for tariff in tariffs)]
    year = _chosen_year(request, years)
    day = min(max(timezone.localdate(), year.first_date), year.last_date)
    if asked := _asked_for(parse_date, request.GET.get("on", "")):
        day, year = asked, ChargingYear.containing(asked)
    of_the_year = [tariff for tariff in tariffs if tariff.year == year.start_year]
    directions = list(_sharings(request, system, of_the_year, day))
    return {
        "system": system,
        "year": year,
        "years": years,
        "day": day,
        "directions": directions,
        "is_shared": bool(directions) and all("sharing" in each for each in directions),
        "is_distributor": is_distributor_of(signed_in(request), system),
    }


def _chosen_month(request: HttpRequest, months: Sequence[date] = ()) -> tuple[date, date]:
    latest = months[0] if months else timezone.localdate().replace(day=1)
    first = _asked_for(parse_month, request.GET.get("month", "")) or latest
    last = first.replace(day=monthrange(first.year, first.month)[1])
    yesterday = timezone.localdate() - timedelta(days=1)
    # Days that have not finished have no readings to miss.
    return first, min(last, max(first, yesterday))


def _sharings(
    request: HttpRequest, system: LicenceExemptSystem, tariffs: list[BoundaryTariff], day: date
) -> Iterator[dict[str, Any]]:
    for tariff in tariffs:
        try:
            sharing = charging.sharing_on(system, tariff, day)
        except InputError as error:
            yield {"tariff": tariff, "problem": error}
        else:
            yield {
                "tariff": tariff,
                "sharing": sharing,
                "page": page_of(request, sharing.shares),
            }


def _tariffs(
    request: HttpRequest, distributor: Organisation, connection: Connection
) -> dict[str, Any]:
    years = pricing.years_with_inputs(distributor)
    year = _chosen_year(request, years)
    inputs = pricing.inputs_in_use(distributor, year)
    tariffs = pricing.tariffs_at(inputs, connection) if inputs else []
    return {
        "year": year,
        "years": years,
        "connection": connection,
        "inputs": inputs,
        "rows": [
            (tariff, None if connection.is_ehv else aggregated_rebate(tariff)) for tariff in tariffs
        ],
    }


def _chosen_year(request: HttpRequest, years: Sequence[ChargingYear]) -> ChargingYear:
    try:
        return ChargingYear.parse(request.GET.get("year", ""))
    except InputError:
        current = ChargingYear.containing(timezone.localdate())
        return years[0] if years and current not in years else current


def _asked_for(read: Callable[..., date], text: str) -> date | None:
    try:
        return read(text, years=range(1990, 2100))
    except InputError:
        return None
