"""A schedule as JSON, and as text for a terminal."""

from collections import Counter
from dataclasses import asdict
from typing import Any

from rebates.workbooks.schedule import Schedule


def as_data(schedule: Schedule) -> dict[str, Any]:
    return {
        "source": schedule.source,
        "distributor": schedule.publisher,
        "distributor_id": schedule.distributor_code,
        "gsp_group": schedule.gsp_group,
        "year": str(schedule.year),
        "status": schedule.status,
        "tariffs": [
            {
                "tariff": row.tariff,
                "band": row.band,
                "fixed_p_day": row.fixed_p_day,
                **asdict(row.unit_rates),
                "capacity_p_kva_day": row.capacity_p_kva_day,
                "llfcs": row.llfcs,
                "open_llfcs": row.open_llfcs,
                "closed_llfcs": row.closed_llfcs,
            }
            for row in schedule.tariffs
        ],
        "boundaries": schedule.boundaries,
        "ehv_residuals": [
            {"band": band, "residual_p_day": residual}
            for band, residual in schedule.ehv_residuals.items()
        ],
        "ehv_sites": [asdict(site) for site in schedule.ehv_sites],
        "warnings": schedule.warnings,
    }


def as_text(schedule: Schedule) -> str:
    area = schedule.gsp_group
    lines = [
        f"{schedule.publisher}: {area.label} ({area}), {schedule.year}",
        "",
        f"{'':36}{'Fixed':>11}{'Red':>9}{'Amber':>9}{'Green':>9}  LLFCs (closed)",
        f"{'':36}{'p/day':>11}{'p/kWh':>9}{'p/kWh':>9}{'p/kWh':>9}",
    ]
    for row in schedule.tariffs:
        units = "".join(f"{rate:>9}" for rate in asdict(row.unit_rates).values())
        closed = f" ({' '.join(row.closed_llfcs)})" if row.closed_llfcs else ""
        name = row.tariff.name_in(row.band)
        lines.append(f"{name:36}{row.fixed_p_day:>11,}{units}  {' '.join(row.open_llfcs)}{closed}")
    lines += ["", "Upper limits of bands 1 to 3:" + ("" if schedule.boundaries else " none given")]
    for group, limits in schedule.boundaries.items():
        lines.append(f"  {group.label}: {' / '.join(f'{n:,}' for n in limits)} {group.unit}")
    lines += ["", "EHV residuals:" + ("" if schedule.ehv_residuals else " none given")]
    lines += [f"  {band.label}: {p:,} p/day" for band, p in schedule.ehv_residuals.items()]
    lines += ["", f"EHV sites: {len(schedule.ehv_sites)}"]
    in_band = Counter(s.band.label if s.band else "Band not given" for s in schedule.ehv_sites)
    lines += [f"  {label}: {count}" for label, count in sorted(in_band.items())]
    if schedule.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in schedule.warnings)]
    return "\n".join(lines)
