"""How long a band lasts, and what carries over into the next period (3.6, 4.4, 4.5).

A load applies `band_after_a_load` to every site at once, in banding/loading/comparison.sql.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from schedule32.allocation import CONSUMPTION_FALLBACKS, Basis, Settlement
from schedule32.bands import Boundaries, band_of
from schedule32.terms import Band, Group, Tariff
from schedule32.working import Reading

LATER_PERIOD = Reading(
    "4.5",
    "A decided band lasts until its price control period ends. Where the next period's band has "
    "already been allocated, that allocation stands, unless the decision changes the site's "
    "figure, tariff or classification: a new figure is then banded on the new boundaries.",
)
CERTIFICATE_OUTLASTS_A_REVIEW = Reading(
    "4.4",
    "A site reclassified as a Non-Final Demand Site stays one in later price control periods, "
    "until it is reclassified again.",
)
NEW_FIGURES_MOVE_NO_SITE = Reading(
    "4.5",
    "Once a period has begun, loading newer figures moves no site. A distributor may replace a "
    "band that it loaded wrongly, unless a case has set that band or is still open.",
)
SITE_LEFT_OUT_OF_A_REVIEW = Reading(
    "4.4",
    "A site on the register that a re-allocation's files leave out is banded on its last recorded "
    "figure, as other available information. With no figure it keeps its band, and the preview "
    "says so.",
)


def later_allocation_stands(*, allocated: Band, decided: Band, same_tariff: bool) -> bool:
    """Say whether a band for a period yet to start survives a decision with no figure (4.5)."""
    return same_tariff and Band.NONE not in (allocated, decided)


@dataclass(frozen=True)
class Banding:
    """A band, with the figure and the paragraph that it rests on."""

    tariff: Tariff
    band: Band
    figure: Decimal | None = None
    paragraph: str = ""


@dataclass(frozen=True, kw_only=True)
class RegisteredSite:
    """What the register holds of a site when a period's bands are loaded."""

    earlier: Banding | None = None
    """On the last day of the period before, as any decision has corrected it."""
    is_certified: bool = False
    """Whether `earlier` is a case's finding that the site is a Non-Final Demand Site."""
    held: Banding | None = None
    """The latest that it already has for this period."""
    rests_on_a_case: bool = False
    """Whether a case has set any of its bands in this period, or is still open."""
    settlement: Settlement | None = None


@dataclass(frozen=True, kw_only=True)
class Occasion:
    """When and why a period's bands are loaded."""

    boundaries: Mapping[Group, Boundaries]
    has_begun: bool
    is_a_review: bool = False
    review_was_late: bool = False
    corrects_bands: bool = False

    @property
    def may_replace(self) -> bool:
        """Say whether a band that is already held for the period can change (4.5)."""
        return self.corrects_bands or not self.has_begun


def band_after_a_load(
    site: RegisteredSite, assessed: Banding | None, occasion: Occasion
) -> Banding | None:
    """Choose a site's band for the period. `assessed` is None if the files leave the site out."""
    if site.held and (site.rests_on_a_case or not occasion.may_replace):
        return site.held  # 4.5
    if assessed is None and occasion.is_a_review:
        assessed = _reassessed_from_the_register(site, occasion)
    if assessed is None:
        return site.held
    if site.earlier and site.is_certified:
        return Banding(assessed.tariff, Band.NONE, paragraph=site.earlier.paragraph)  # 4.4
    if site.earlier and occasion.review_was_late and not site.held:
        return site.earlier  # 3.6
    return assessed


def other_information(group: Group, settlement: Settlement | None) -> Basis:
    """Name the branch of 4.1 or 4.2 under which a site is banded on its last recorded figure."""
    if group.uses_capacity:
        return Basis.ESTIMATED_CAPACITY
    return CONSUMPTION_FALLBACKS[settlement or Settlement.NON_HALF_HOURLY]["estimate"]


def _reassessed_from_the_register(site: RegisteredSite, occasion: Occasion) -> Banding | None:
    """Re-assess a site that a review's files leave out (4.4), or give None to leave it alone."""
    last = site.held or site.earlier
    if last is None:
        return None
    if last.band is Band.NONE or last.figure is None:
        paragraph = "1.10" if last.band is Band.NONE else ""
        return None if site.held else replace(last, paragraph=paragraph)
    group = last.tariff.group
    band = band_of(last.figure, occasion.boundaries[group]).band
    # A band already held is redone only if the review has since replaced its boundaries.
    if site.held and (occasion.has_begun or band is last.band):
        return None
    return replace(last, band=band, paragraph=other_information(group, site.settlement))
