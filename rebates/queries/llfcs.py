"""What a long MPAN tells us. It draws on published charges alone, and never on the register."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef

from banding.distributors import published_distributors
from rebates.models.charges import ChargeIssue, Llfc
from schedule32.charges import ChargingYear
from schedule32.mpan import Mpan
from schedule32.terms import Band, GspGroup, Tariff


@dataclass(frozen=True)
class MpanFacts:
    """Each is None where the MPAN leaves it in doubt."""

    gsp_group: GspGroup | None = None
    tariff: Tariff | None = None
    band: Band | None = None
    source: str = ""


def look_up_mpan(mpan: Mpan, *, today: date) -> MpanFacts:
    """An LLFC means something only within one distributor, and may be reused in another year."""
    distributor = published_distributors().get(mpan.core[:2])
    home = distributor.home_gsp_group if distributor else None
    rows = _meanings(mpan, ChargingYear.containing(today)) if mpan.llfc else []
    if not rows:
        return MpanFacts(gsp_group=home)
    area = _agreed(row.issue.gsp_group for row in rows)
    tariff = _agreed(row.tariff for row in rows)
    band = _agreed(row.band for row in rows)
    return MpanFacts(
        gsp_group=GspGroup(area) if area else home,
        tariff=Tariff(tariff) if tariff else None,
        band=Band(band) if band else None,
        source=f"the charges of {rows[0].issue.distributor} for {rows[0].issue.year}",
    )


def _meanings(mpan: Mpan, year: ChargingYear) -> list[Llfc]:
    """From this year's workbooks; failing that the latest before, and then the first after."""
    reissued = ChargeIssue.objects.filter(
        distributor=OuterRef("issue__distributor"),
        gsp_group=OuterRef("issue__gsp_group"),
        start_year=OuterRef("issue__start_year"),
        version__gt=OuterRef("issue__version"),
    ).exclude(sha256="")
    rows = (
        Llfc.objects.filter(
            ~Exists(reissued),
            code=mpan.llfc,
            issue__distributor__code=mpan.core[:2],
            issue__version__isnull=False,
        )
        .select_related("issue__distributor")
        .defer("issue__ehv_sites")
    )

    def distance(row: Llfc) -> tuple[bool, int]:
        return row.issue.year > year, abs(row.issue.start_year - year.start_year)

    nearest = min(map(distance, rows), default=None)
    return [row for row in rows if distance(row) == nearest]


def _agreed(values: Iterable[str]) -> str:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else ""
