"""Who sees what, in a case between a claimant and a site's distributor."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from casework.access import Viewer
from casework.kinds import CaseKind
from casework.roles import CLAIMANTS, PROGRESS, SUBJECT, Role
from claims.models import SiteClaim
from claims.queries import REGISTER
from rebates.queries.outcomes import WITH_STATEMENT
from reclassification.parts import CERTIFICATE, REFERRAL
from reclassification.seals import DECISION_SEALS

_Claim = TypeVar("_Claim", bound=SiteClaim)


class ClaimKind(CaseKind[_Claim]):
    related: Sequence[str] = ("distributor",)
    prefetch = (WITH_STATEMENT,)
    seals = DECISION_SEALS

    def may_see(self, viewer: Viewer[_Claim], part: str) -> bool:
        if part == REFERRAL:
            # Anyone else who may see it does so in the dispute, under the dispute's own rule.
            return viewer.has(Role.CUSTOMER)
        if viewer.has(*CLAIMANTS):
            return part != REGISTER or viewer.case.link_confirmed
        return viewer.has(Role.DISTRIBUTOR) or part in (SUBJECT, PROGRESS, CERTIFICATE)

    def waiting_on(self, case: _Claim) -> Iterable[Role]:
        """A timer that keeps running does not make it the distributor's turn."""
        return self.stages[case.state].waiting_on
