"""Which of the Schedule's ways of changing band fits a site (4.4, 4.5)."""

from dataclasses import dataclass

from schedule32.bands import Boundaries, Figure, band_of, quantity
from schedule32.exceptional import Ground, Materiality, assess, fitting_grounds
from schedule32.terms import Band, Group, Term


class Way(Term):
    CERTIFY = "certify", "Have the site certified as Non-Final Demand"
    APPLY = "apply", "Apply to your distributor for a new band"
    DISPUTE = "dispute", "Ask your distributor to correct the band"
    ASK = "ask", "Ask your distributor which figure it used"
    WAIT = "wait", "The band stays as it is until the next review"
    STAY = "stay", "The band fits the site"


@dataclass(frozen=True)
class Advice:
    """`band` is the one that the site pays for, if that can be told. `ground` goes with APPLY."""

    way: Way
    paragraph: str
    reason: str
    band: Band | None
    new_band: Band
    ground: Ground | None = None
    materiality: Materiality | None = None


def advise(
    *,
    boundaries: Boundaries,
    new_boundaries: Boundaries,
    billed_band: Band | None,
    allocated_on: Figure | None,
    now: Figure,
    non_final_demand: bool = False,
) -> Advice:
    """`new_boundaries` differ from `boundaries` where the site has moved to another group."""
    group = boundaries.group
    implied = None if allocated_on is None else band_of(allocated_on, boundaries).band
    band = billed_band or implied
    new_band = band_of(now, new_boundaries).band
    if band is Band.NONE:
        reason = "The site pays no residual charge, and will not while its certificate is true."
        return Advice(Way.STAY, "1.10", reason, band, Band.NONE)
    if non_final_demand:
        reason = "Such a site pays no residual charge once its distributor holds a certificate."
        return Advice(Way.CERTIFY, "5A.1", reason, band, Band.NONE)
    ground = fitting_grounds(group, new_boundaries.group)[0]
    if not ground.has_threshold:
        reason = f"{ground.label}, so it is banded afresh. The size of the change does not matter."
        return Advice(Way.APPLY, ground.paragraph, reason, band, new_band, ground)
    if allocated_on is None or band is None or implied is None:
        return _without_a_baseline(band, new_band, group)

    result = assess(
        ground,
        group=group,
        band=band,
        allocated_on=allocated_on,
        new_figure=now,
        boundaries=boundaries,
    )
    if band is not implied and result.changes_band:
        reason = (
            f"The site was banded on {quantity(allocated_on, group.unit)}, which is in band "
            f"{implied}, yet it is billed in band {band}."
        )
        return Advice(Way.DISPUTE, "7.2", reason, band, implied, None, result.materiality)
    if not result.changes_band:
        reason = f"Today’s figure is in band {band}, which is the site’s band already."
        return Advice(Way.STAY, "4.3", reason, band, new_band, None, result.materiality)
    if result.bar:
        reason = f"Today’s figure is in band {new_band}, but has not changed by more than half."
        return Advice(Way.WAIT, "6.3", reason, band, new_band, None, result.materiality)
    reason = (
        f"The figure has changed by more than half. If the site’s use or configuration has "
        f"changed, it can move from band {band} to band {new_band}."
    )
    return Advice(Way.APPLY, ground.paragraph, reason, band, new_band, ground, result.materiality)


def _without_a_baseline(band: Band | None, new_band: Band, group: Group) -> Advice:
    if band is new_band:
        reason = f"Today’s figure is in band {band}, which is the site’s band already."
        return Advice(Way.STAY, "4.3", reason, band, new_band)
    measure = "capacity" if group.uses_capacity else "consumption"
    reason = (
        f"Today’s figure is in band {new_band}. But a site is banded on its past {measure}, so "
        "that figure is needed to tell whether its band can change."
    )
    return Advice(Way.ASK, "4.1" if group.uses_capacity else "4.2", reason, band, new_band)
