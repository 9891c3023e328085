"""Doing a request once, however often it is sent."""

from collections.abc import Callable

from django.db import IntegrityError, transaction

from casework.actions.runner import all_or_nothing
from casework.errors import Refusal
from casework.models import Case, RequestKey, User


def once(*, user: User, key: str, fingerprint: str, work: Callable[[], Case]) -> Case:
    """Run `work` once for each idempotency key, and return its case. A failure frees the key."""
    with all_or_nothing():
        try:
            with transaction.atomic():
                # A twin that is still at work holds this insert up until it is done.
                claim = RequestKey.objects.create(user=user, key=key, fingerprint=fingerprint)
        except IntegrityError:
            earlier = RequestKey.objects.get(user=user, key=key)
            if earlier.fingerprint != fingerprint or earlier.case is None:
                raise Refusal("This key has already been used for a different request.") from None
            return earlier.case
        case = claim.case = work()
        claim.save(update_fields=["case"])
        return case


def already_done(*, user: User, key: str) -> Case | None:
    earlier = RequestKey.objects.filter(user=user, key=key).select_related("case").first()
    return earlier.case if earlier else None
