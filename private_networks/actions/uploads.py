"""Uploads. A file with any fault changes nothing."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.http import Http404

from casework.documents import display_name
from casework.errors import NotYours
from casework.forms.faults import acting_on
from casework.models import User
from private_networks import system_files
from private_networks.actions.register import lock_system, record_change
from private_networks.forms.systems import FileForm, TariffInputsForm
from private_networks.models import (
    EmbeddedMeter,
    LicenceExemptSystem,
    MeterDay,
    SiteUsage,
    TariffInputs,
)
from private_networks.queries import systems
from private_networks.tariff_files import read_tariff_files
from schedule32.dcp328.metering import periods_in
from schedule32.working import count_of
from schedule32.working_days import london_date

_BATCH = 500


@dataclass(frozen=True)
class Upload:
    """A table about one system. `store` says what it did."""

    name: str
    title: str
    intro: str
    columns: Sequence[tuple[str, str]]
    store: Callable[[LicenceExemptSystem, Any, date], str]
    applies_to: Callable[[LicenceExemptSystem], bool] = lambda system: True
    is_open_to: Callable[[User, LicenceExemptSystem], bool] = systems.is_distributor_of
    shown_at: str = "private-network"

    def is_offered(self, user: User, system: LicenceExemptSystem) -> bool:
        return self.applies_to(system) and self.is_open_to(user, system)

    def require(self, user: User, system: LicenceExemptSystem) -> None:
        if not self.applies_to(system):
            raise Http404("This system has no use for such a table.")
        if not self.is_open_to(user, system):
            raise NotYours("This network's distributor uploads that.")


@transaction.atomic
def upload_table(
    *, upload: Upload, system: LicenceExemptSystem, form: FileForm, user: User, now: datetime
) -> str:
    system = lock_system(system.pk)
    upload.require(user, system)
    with acting_on(form, blame="file"):
        file = form.cleaned_data["file"]
        outcome = upload.store(system, file, london_date(now))
    record_change(system, f"Uploaded {display_name(file)}. {outcome}", user=user, now=now)
    return outcome


def upload_tariff_inputs(*, form: TariffInputsForm, user: User, now: datetime) -> str:
    """Says what it did."""
    distributor = systems.require_a_distributor(user)
    with acting_on(form):
        data = form.cleaned_data
        groups, caution = read_tariff_files(data["contributions"], data["volumes"], data["year"])
    TariffInputs.objects.create(
        distributor=distributor,
        year=data["year"].start_year,
        source=data["source"],
        tariffs=TariffInputs.stored(groups),
        uploaded_by=user,
        uploaded_at=now,
    )
    return f"The tariffs for {data['year']} are saved. {caution}".strip()


def upload_named(name: str) -> Upload:
    if name not in UPLOADS:
        raise Http404("There is no such table.")
    return UPLOADS[name]


def _replace_meters(system: LicenceExemptSystem, file: Any, today: date) -> str:
    table = system_files.read_meters(
        file,
        at_boundary=system.boundary_mpans,
        needs_tariffs=system.no_rebate is None,
        needs_capacity=system.is_ehv and system.is_fully_settled,
    )
    before, after = _embedded(system), {row["mpan"] for row in table}
    system.embedded_meters.all().delete()
    meters = (EmbeddedMeter(system=system, **row.values) for row in table)
    EmbeddedMeter.objects.bulk_create(meters, _BATCH)
    return (
        f"The list has {count_of(len(after), 'MPAN')}: {len(after - before):,} added and "
        f"{len(before - after):,} removed.{_unused(table.ignored)}"
    )


def _add_usage(system: LicenceExemptSystem, file: Any, today: date) -> str:
    table = system_files.read_usage(file, listed=_embedded(system))
    spells = defaultdict(list)
    for row in table:
        spells[row["mpan"]].append((row["from_date"], row["to_date"]))
    replaced = [
        pk
        for pk, mpan, first, last in system.usage.values_list("pk", "mpan", "from_date", "to_date")
        if any(first <= end and start <= last for start, end in spells[mpan])
    ]
    for start in range(0, len(replaced), _BATCH):
        system.usage.filter(pk__in=replaced[start : start + _BATCH]).delete()
    SiteUsage.objects.bulk_create((SiteUsage(system=system, **row.values) for row in table), _BATCH)
    return f"Saved {count_of(len(table), 'bill')}, replacing {len(replaced):,}."


def _add_half_hours(system: LicenceExemptSystem, file: Any, today: date) -> str:
    listed = _embedded(system) | system.boundary_mpans
    table = system_files.read_half_hours(file, listed=listed, today=today)
    days: dict[tuple[str, date], list[str | None]] = {
        (mpan, day): [None] * periods_in(day)
        for mpan, day in {(row["mpan"], row["date"]) for row in table}
    }
    dates = [day for _, day in days]
    held = system.meter_days.filter(date__range=(min(dates), max(dates)))
    for mpan, day, kwh in held.values_list("mpan", "date", "kwh").iterator():
        if (mpan, day) in days:
            days[mpan, day] = kwh
    readings = [row for row in table if row["kwh"] is not None]
    for row in readings:
        days[row["mpan"], row["date"]][int(row["period"]) - 1] = str(row["kwh"])
    MeterDay.objects.bulk_create(
        (
            MeterDay(system=system, mpan=mpan, date=day, kwh=kwh)
            for (mpan, day), kwh in days.items()
        ),
        _BATCH,
        update_conflicts=True,
        unique_fields=["system", "date", "mpan"],
        update_fields=["kwh"],
    )
    missing = sum(kwh.count(None) for kwh in days.values())
    gaps = f" Those meters' days still lack {count_of(missing, 'reading')}." if missing else ""
    return f"Saved {count_of(len(readings), 'reading')}.{gaps}"


def _embedded(system: LicenceExemptSystem) -> set[str]:
    return set(system.embedded_meters.values_list("mpan", flat=True))


def _unused(headings: list[str]) -> str:
    """A misspelt `connected_to` would otherwise leave a customer connected, unnoticed."""
    return f" These columns were not used: {', '.join(headings[:10])}." if headings else ""


UPLOADS = {
    upload.name: upload
    for upload in (
        Upload(
            "meters",
            "List the embedded MPANs",
            "This replaces the whole list, so keep customers who have left, with their last day. "
            "A customer who changes tariff has a row for each.",
            (
                ("mpan", "The customer's MPAN."),
                ("connected_from", "Its first day on the network."),
                ("connected_to", "Its last day, if it has left."),
                ("tariff", "The distributor's name for its tariff. A rebate needs this."),
                ("installed_kva", "Its installed capacity. Sharing EHV charges needs this."),
                ("direction", "Import, unless you write export."),
                ("customer, supplier", "Their names, if you wish."),
            ),
            _replace_meters,
            is_open_to=systems.may_describe,
        ),
        Upload(
            "usage",
            "Upload site-specific bills",
            "A site-specific customer's rebate comes from its own usage and bills (88F). Give a "
            "row for the year, or one for each bill. It replaces any that shares a day with it.",
            (
                ("mpan", "The customer's MPAN."),
                ("from_date, to_date", "The first and last days billed."),
                ("red_kwh, amber_kwh, green_kwh", "The units in each time band."),
                ("billed_gbp", "Use of system charges, without VAT. A credit is negative."),
            ),
            _add_usage,
            applies_to=lambda system: system.no_rebate is None,
        ),
        Upload(
            "half-hours",
            "Upload half-hourly data",
            "Give a row for each reading. It replaces any held for that half hour, and the rest "
            "are kept.",
            (
                ("mpan", "An embedded, boundary or Non-Settlement MPAN."),
                ("date", "The settlement day."),
                ("period", "1 to 48. The days when the clocks change have 46 and 50."),
                ("kwh", "Never negative: exports go under their own MPAN. Blank is missing."),
            ),
            _add_half_hours,
            applies_to=lambda system: system.needs_half_hours,
            shown_at="private-network-charged",
        ),
    )
}
