"""What one person may know of a site: the register, or else only what they have typed."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from banding.findings import spans_of
from banding.models import Site
from casework.access import Viewer
from casework.models import Organisation
from claims.bills import StatedBill
from claims.forms import ClaimForm
from claims.queries import REGISTER, site_of
from rebates.queries.charges import charges_in_use
from rebates.queries.estimates import estimate, estimate_from_bill
from schedule32.backdating import Decision
from schedule32.charges import ChargingYear
from schedule32.pricing import Rebate
from schedule32.spans import Span
from schedule32.terms import Band, Direction, GspGroup, Tariff
from schedule32.yearly import YearlySaving, yearly_saving


@dataclass(frozen=True, kw_only=True)
class Known:
    """`site` is set only for someone who may see the register."""

    site: Site | None
    distributor: Organisation
    gsp_group: GspGroup | None
    tariff: Tariff | None
    band: Band | None
    today: date

    def estimate(self, decision: Decision) -> Rebate | None:
        if self.site:
            return estimate(self.site, decision)
        if not (self.gsp_group and self.tariff and self.band):
            return None
        return estimate_from_bill(
            gsp_group=self.gsp_group,
            tariff=self.tariff,
            band=self.band,
            decision=decision,
            distributor=self.distributor,
        )

    def estimate_as_stated(self, bill: StatedBill, decision: Decision) -> Rebate:
        """Price a decision as if the bill had gone on the register."""
        history = spans_of(bill.findings(self.site), today=self.today)
        if self.site:
            return estimate(self.site, decision, also_billed=history)
        return estimate_from_bill(
            gsp_group=GspGroup(bill.gsp_group),
            tariff=Tariff(bill.tariff),
            band=Band(bill.billed_band),
            decision=decision,
            in_scotland=bill.in_scotland,
            distributor=self.distributor,
            history=history,
        )

    def yearly_saving(self, before: Span, tariff: Tariff, band: Band) -> YearlySaving | None:
        if self.gsp_group is None:
            return None
        return yearly_saving(
            charges_in_use(distributor=self.distributor, gsp_group=self.gsp_group),
            ChargingYear.containing(self.today),
            before=(before.tariff, before.band),
            after=(tariff, band),
            mpans=self.site.meters.filter(direction=Direction.IMPORT).count() if self.site else 1,
        )


def known_to_claimant(form: ClaimForm) -> Known:
    """Gather what the claimant may know of the site, from a valid form."""
    bill = form.bill
    return Known(
        site=form.link.site if form.link else None,
        distributor=form.network,
        gsp_group=bill.gsp_group,
        tariff=bill.tariff,
        band=bill.band,
        today=form.step.today,
    )


def known_to(viewer: Viewer[Any]) -> Known:
    claim = viewer.case
    site = site_of(claim) if viewer.sees(REGISTER) else None
    area = site.gsp_group if site else claim.gsp_group
    return Known(
        site=site,
        distributor=claim.distributor,
        gsp_group=GspGroup(area) if area else None,
        tariff=Tariff(claim.tariff) if claim.tariff else None,
        band=Band(claim.billed_band) if claim.billed_band else None,
        today=viewer.today,
    )
