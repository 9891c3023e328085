"""Where a review stands."""

from datetime import date

from django.db.models import QuerySet

from banding.models import Return, ReturnState, Review
from banding.queries.boundaries import known_boundaries
from casework.models import Document
from schedule32.bands import Boundaries, PriceControlPeriod, first_period_of
from schedule32.terms import Group


def returns_of(review: Review) -> QuerySet[Return]:
    return review.returns.select_related("distributor").order_by("distributor__name")


def missing_returns(review: Review) -> list[Return]:
    return [each for each in returns_of(review) if each.is_missing]


def files_provided(review: Review) -> list[int]:
    """The documents that hold each distributor's accepted data."""
    taking_part = review.returns.exclude(state=ReturnState.NO_SITES)
    return sorted(pk for files in taking_part.values_list("files", flat=True) for pk in files)


def networks_of(review: Review) -> list[int | None]:
    """The id of the distributor that gave each of the review's files, in the files' order."""
    codes = {pk: each.distributor.code for each in returns_of(review) for pk in each.files}
    in_order = (codes.get(pk, "") for pk in sorted(review.files))
    return [int(code) if code.isdecimal() else None for code in in_order]


def boundaries_found(review: Review) -> dict[Group, Boundaries]:
    return {
        group: Boundaries(group, *review.groups[group]["boundaries"])
        for group in Group
        if group in review.groups
    }


def deferral(review: Review, *, today: date) -> PriceControlPeriod | None:
    """The later period for which the boundaries wait, or would if published today (3.6).

    A period that already has boundaries is not deferred: its review can only agree with them.
    """
    if review.is_published:
        return PriceControlPeriod(review.deferred_to) if review.deferred_to else None
    first = first_period_of(review.price_control, published_date=today)
    is_late = first != review.price_control and review.price_control not in known_boundaries()
    return first if is_late else None


def bands_carry_on(period: PriceControlPeriod) -> bool:
    """Whether the period began with no boundaries of its own, so that no site moves (3.6)."""
    return Review.objects.filter(period__lte=period.year, deferred_to__gt=period.year).exists()


def lists_of(returns: list[Return]) -> list[tuple[Return, list[Document]]]:
    """The latest Supplier lists of each return that has issued any."""
    documents = Document.objects.in_bulk([pk for each in returns for pk in each.lists])
    return [(each, [documents[pk] for pk in each.lists]) for each in returns if each.lists]
