"""A system's tables, as sheets to download."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal

from casework.tables import Sheet
from private_networks.models import Calculation, LicenceExemptSystem
from private_networks.system_files import METERS
from schedule32.dcp328 import DRAFT_NOTICE
from schedule32.dcp328.metering import DayFlow
from schedule32.dcp328.sharing import Sharing

_CUSTOMER_COLUMNS: dict[str, Callable[[str], object]] = {
    "mpan": str,
    "customer": str,
    "tariff": str,
    "from_date": date.fromisoformat,
    "to_date": date.fromisoformat,
    "days": int,
    "rebate_gbp": Decimal,
    "paragraph": str,
    "working": str,
}


def customer_sheet(calculation: Calculation) -> Sheet:
    columns = _CUSTOMER_COLUMNS.items()
    return Sheet(
        "Customers",
        list(_CUSTOMER_COLUMNS),
        ([read(row[name]) for name, read in columns] for row in calculation.customers),
        formats={"rebate_gbp": "£#,##0.00"},
        notes=[f"Rebates for {calculation}, in {calculation.statement.reference}", DRAFT_NOTICE],
    )


def meter_sheet(system: LicenceExemptSystem) -> Sheet:
    """It can be edited and uploaded again."""
    header = [column.name for column in METERS]
    return Sheet("Embedded MPANs", header, list(system.embedded_meters.values_list(*header)))


def flow_sheet(flows: Iterable[DayFlow]) -> Sheet:
    header = ["date", "period", "import_kwh", "export_kwh", "missing"]
    return Sheet("Half hours", header, (row for flow in flows for row in _half_hours(flow)))


def share_sheet(sharings: Iterable[Sharing]) -> Sheet:
    header = ["mpan", "direction", "installed_kva", "fixed_p_day", "capacity_p_day"]
    rows = (
        [
            each.mpan,
            sharing.charge.direction,
            each.installed_kva,
            each.fixed_p_day,
            each.capacity_p_day,
        ]
        for sharing in sharings
        for each in sharing.shares
    )
    return Sheet("Shares", header, rows)


def _half_hours(flow: DayFlow) -> Iterator[list[object]]:
    for period, units in enumerate(flow.half_hours, start=1):
        yield [flow.day, period, *(units or (None, None)), units is None]
