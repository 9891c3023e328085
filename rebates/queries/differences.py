"""What an issue would change, against the charges in use."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from banding.queries.boundaries import known_boundaries
from casework.models import Organisation
from rebates.models.charges import ChargeImport
from rebates.queries.charges import charges_in_use
from rebates.queries.issues import schedule_of, workbook_in_use
from rebates.workbooks.schedule import BandedTariff, EhvListing, Schedule
from schedule32.bands import PriceControlPeriod
from schedule32.charges import Charges, Rate
from schedule32.terms import Tariff

CHARGES, LLFCS, EHV_SITES = "Charges", "LLFCs", "EHV sites"
_ABSENT = "Not listed"


@dataclass(frozen=True)
class Difference:
    section: str
    item: str
    before: str
    after: str


def differences_of(case: ChargeImport) -> list[Difference]:
    """As things stand while it is being checked, and afterwards as they stood."""
    if case.state == ChargeImport.State.CHECKING:
        return differences_from_use(schedule_of(case.issue), distributor=case.issue.distributor)
    return [Difference(**each) for each in case.differences]


def differences_from_use(schedule: Schedule, *, distributor: Organisation) -> list[Difference]:
    area = schedule.gsp_group
    found = list(_charges(schedule, charges_in_use(distributor=distributor, gsp_group=area)))
    if not schedule.tariffs:  # Typed residuals say nothing of LLFCs or sites.
        return found
    issue = workbook_in_use(distributor=distributor, gsp_group=area, year=schedule.year)
    if issue is None:
        return [*found, *_first_lists(schedule)]
    earlier = schedule_of(issue)
    return [
        *found,
        *_changed(LLFCS, _llfcs(earlier.tariffs), _llfcs(schedule.tariffs)),
        *_changed(EHV_SITES, _sites(earlier.ehv_sites), _sites(schedule.ehv_sites)),
    ]


def doubts_about(schedule: Schedule, *, distributor: Organisation) -> list[str]:
    """The reader's warnings, and anything at odds with what Reband already holds."""
    doubts = list(schedule.warnings)
    if schedule.publisher and schedule.distributor_code is None:
        doubts.append(f"Check that '{schedule.publisher}' is {distributor}: the name is new to us.")
    in_force = known_boundaries().get(PriceControlPeriod.containing(schedule.year.first_date), {})
    for group, limits in schedule.boundaries.items():
        held = in_force.get(group)
        if held and limits != (ours := (held.p40, held.p70, held.p85)):
            doubts.append(
                f"{group.label}: the workbook's boundaries are {_listed(limits)} {group.unit}, but "
                f"those in force are {_listed(ours)}. An import does not change boundaries."
            )
    return doubts


def _listed(limits: Sequence[Decimal | int]) -> str:
    return " / ".join(f"{limit:,}" for limit in limits)


def _charges(schedule: Schedule, in_use: Charges) -> Iterator[Difference]:
    for key, rate in schedule.rates.items():
        _, tariff, band = key
        item, after = tariff.name_in(band), _figures(tariff, rate)
        if key not in in_use.rates:
            name, figure = next(iter(after.items()))
            yield Difference(CHARGES, f"{item}, {name}", _ABSENT, figure)
            continue
        before = _figures(tariff, in_use.rates[key])
        for name, figure in after.items():
            if before.get(name) != figure:
                yield Difference(CHARGES, f"{item}, {name}", before.get(name, _ABSENT), figure)


def _figures(tariff: Tariff, rate: Rate) -> dict[str, str]:
    name = "residual" if tariff is Tariff.EHV else "fixed charge"
    figures = {name: f"{rate.fixed_p_day:,.2f} p/day"}
    if units := rate.unit_rates:
        figures["red rate"] = f"{units.red_p_kwh:.3f} p/kWh"
        figures["amber rate"] = f"{units.amber_p_kwh:.3f} p/kWh"
        figures["green rate"] = f"{units.green_p_kwh:.3f} p/kWh"
    if rate.capacity_p_kva_day is not None:
        figures["capacity charge"] = f"{rate.capacity_p_kva_day:.2f} p/kVA/day"
    return figures


def _first_lists(schedule: Schedule) -> Iterator[Difference]:
    if codes := {code for row in schedule.tariffs for code in row.llfcs}:
        yield Difference(LLFCS, "LLFCs of the banded tariffs", _ABSENT, f"{len(codes):,} listed")
    if schedule.ehv_sites:
        yield Difference(
            EHV_SITES, "Sites in Annex 2", _ABSENT, f"{len(schedule.ehv_sites):,} listed"
        )


def _llfcs(tariffs: Sequence[BandedTariff]) -> dict[str, list[str]]:
    meanings = defaultdict(list)
    for row in tariffs:
        for code in row.llfcs:
            closed = "" if code in row.open_llfcs else " (closed)"
            meanings[f"LLFC {code}"].append(f"{row.tariff.name_in(row.band)}{closed}")
    return meanings


def _sites(sites: Sequence[EhvListing]) -> dict[str, list[str]]:
    entries = defaultdict(list)
    for site in sites:
        facts = [
            site.band.label if site.band else "",
            "" if site.fixed_p_day is None else f"{site.fixed_p_day:,.2f} p/day",
            *(f"LLFC {code}" for code in site.llfcs),
            *sorted(site.meters),
        ]
        entries[site.name or " ".join(site.meters) or "Unnamed"].append(
            ", ".join(filter(None, facts))
        )
    return entries


def _changed(
    section: str, before: dict[str, list[str]], after: dict[str, list[str]]
) -> Iterator[Difference]:
    for item in sorted({*before, *after}):
        old, new = ("; ".join(sorted(side.get(item, [_ABSENT]))) for side in (before, after))
        if old != new:
            yield Difference(section, item, old, new)
