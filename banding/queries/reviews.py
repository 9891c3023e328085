"""Where a review stands."""

from django.db.models import QuerySet

from banding.models import Return, ReturnState, Review
from casework.models import Document
from schedule32.bands import Boundaries
from schedule32.terms import Group


def returns_of(review: Review) -> QuerySet[Return]:
    return review.returns.select_related("distributor").order_by("distributor__name")


def missing_returns(review: Review) -> list[Return]:
    return [each for each in returns_of(review) if each.is_missing]


def files_provided(review: Review) -> list[int]:
    """The documents that hold each distributor's accepted data."""
    taking_part = review.returns.exclude(state=ReturnState.NO_SITES)
    return sorted(pk for files in taking_part.values_list("files", flat=True) for pk in files)


def boundaries_found(review: Review) -> dict[Group, Boundaries]:
    return {
        group: Boundaries(group, *review.groups[group]["boundaries"])
        for group in Group
        if group in review.groups
    }


def lists_of(returns: list[Return]) -> list[tuple[Return, list[Document]]]:
    """The latest Supplier lists of each return that has issued any."""
    documents = Document.objects.in_bulk([pk for each in returns for pk in each.lists])
    return [(each, [documents[pk] for pk in each.lists]) for each in returns if each.lists]
