"""What a decision would be worth. Nothing here writes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from django.conf import settings

from banding.models import Registration, Site
from banding.queries import billed_history, correct_history, registrations
from casework.models import Organisation
from rebates.models import Statement
from rebates.published import published_charges
from rebates.queries.charges import charges_in_use
from schedule32.backdating import Decision
from schedule32.billing import BilledSite, Stretch
from schedule32.charges import Charges
from schedule32.pricing import Rebate, price
from schedule32.spans import Span, clipped, overlaid
from schedule32.terms import Band, Direction, GspGroup, Tariff
from schedule32.working_days import ONE_DAY


def estimate(site: Site, decision: Decision, *, also_billed: Sequence[Span] = ()) -> Rebate:
    """Reads the register, so show it only to those who may see the site."""
    billed = billed_site(site, also_billed)
    return price_as_billed(site, within_its_reach(site, decision), billed)


def price_as_billed(site: Site, decision: Decision, billed: BilledSite) -> Rebate:
    """Price a decision that is already `within_its_reach`, on the `billed_site` that was read."""
    charges = _charges_for(site)
    return price(
        decision,
        billed,
        charges,
        earlier=[rebate for _, rebate in _priced_in_turn(site, billed, charges)],
        cap_from_first_request=settings.CAP_FROM_FIRST_REQUEST,
    )


def within_its_reach(site: Site, decision: Decision) -> Decision:
    """Stop a dispute about a band short of the days that a later change at the site has set."""
    if not decision.route.is_capped or decision.corrections[0].band is Band.NONE:
        return decision
    later = site.statements.filter(original=None, from_date__gt=decision.claimed_from_date)
    changes = {
        each.case_reference
        for each in later.select_related("source")
        if each.decision.route.can_charge or each.decision.received_date
    }
    if not changes:
        return decision
    held = correct_history(site, decision.claimed_from_date + ONE_DAY)
    return decision.leaving_alone(
        (span.from_date, span.to_date)
        for span in held
        if span.reference in changes and span.band is not Band.NONE
    )


def estimate_from_bill(
    *,
    gsp_group: GspGroup,
    tariff: Tariff,
    band: Band,
    decision: Decision,
    in_scotland: bool | None = None,
    mpans: int = 1,
    distributor: Organisation | None = None,
    history: Sequence[Span] = (),
) -> Rebate:
    """Never reads the register. With no `history`, the site was in `band` throughout."""
    area = GspGroup(gsp_group)
    site = BilledSite.always_in(
        Tariff(tariff),
        Band(band),
        in_scotland=area.usually_in_scotland if in_scotland is None else in_scotland,
        mpans=mpans,
    )
    if history:
        meters = {each.meter for each in site.history}
        stretches = (each for meter in meters for each in _stretches(meter, list(history), []))
        site = replace(site, history=tuple(stretches))
    charges = (
        charges_in_use(distributor=distributor, gsp_group=area)
        if distributor
        else published_charges(area)
    )
    return price(decision, site, charges, cap_from_first_request=settings.CAP_FROM_FIRST_REQUEST)


def now_due(site: Site) -> list[tuple[Statement, Rebate]]:
    """Price each of a site's decisions, oldest first, on today's register and charges."""
    return _priced_in_turn(site, billed_site(site), _charges_for(site))


def _priced_in_turn(
    site: Site, billed: BilledSite, charges: Charges
) -> list[tuple[Statement, Rebate]]:
    statements = list(site.statements.filter(original=None).order_by("pk"))
    rebates: list[Rebate] = []
    for statement in statements:
        rebate = price(
            statement.decision,
            billed,
            charges,
            earlier=tuple(rebates),
            consumption=statement.consumption_by_year,
            cap_from_first_request=statement.terms["cap_from_first_request"],
        )
        rebates.append(rebate)
    return list(zip(statements, rebates, strict=True))


def _charges_for(site: Site) -> Charges:
    return charges_in_use(distributor=site.distributor, gsp_group=GspGroup(site.gsp_group))


def billed_site(site: Site, also_billed: Sequence[Span] = ()) -> BilledSite:
    """`also_billed` fills days for which the register has nothing."""
    spans, held = billed_history(site), registrations(site)
    if also_billed:
        spans = overlaid(also_billed, spans)
    meters = site.meters.filter(direction=Direction.IMPORT).values_list("identifier", flat=True)
    history = tuple(
        stretch
        for meter in meters
        for stretch in _stretches(meter, spans, [each for each in held if each.meter_id == meter])
    )
    return BilledSite(history=history, in_scotland=site.in_scotland, lead_meter=site.lead_meter)


def _stretches(meter: str, spans: list[Span], held: list[Registration]) -> Iterator[Stretch]:
    for start, end, registrant in _tenures(held):
        for span in clipped(spans, start, end):
            yield Stretch(span.from_date, span.to_date, span.tariff, span.band, registrant, meter)


def _tenures(held: list[Registration]) -> Iterator[tuple[date, date, int | None]]:
    """Cut all time where the Registrant changes. Days with none on record are still priced."""
    start = date.min
    for registration in held:
        yield start, registration.from_date - ONE_DAY, None
        yield registration.from_date, registration.to_date or date.max, registration.registrant_id
        if registration.to_date in (None, date.max):
            return
        start = (registration.to_date or start) + ONE_DAY
    yield start, date.max, None
