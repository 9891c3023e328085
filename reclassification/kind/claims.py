"""Who sees what, in a case between a claimant and a site's distributor."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from casework.kinds import CaseKind
from casework.readers import always
from casework.roles import CLAIMANTS, DETAILS, PROGRESS, SIDES, SUBJECT, Role
from claims.models import SiteClaim
from claims.queries import REGISTER, once_linked
from rebates.queries.outcomes import WITH_STATEMENT
from reclassification.parts import CERTIFICATE, REFERRAL
from reclassification.seals import DECISION_SEALS

_Claim = TypeVar("_Claim", bound=SiteClaim)


class ClaimKind(CaseKind[_Claim]):
    related: Sequence[str] = ("distributor",)
    prefetch = (WITH_STATEMENT,)
    seals = DECISION_SEALS
    who_sees = {
        SUBJECT: {(*SIDES, Role.REGISTRANT): always},
        PROGRESS: {(*SIDES, Role.REGISTRANT): always},
        CERTIFICATE: {(*SIDES, Role.REGISTRANT): always},
        DETAILS: {SIDES: always},
        REGISTER: {CLAIMANTS: once_linked, Role.DISTRIBUTOR: always},
        # Anyone else who may see it does so in the dispute, under the dispute's own table.
        REFERRAL: {Role.CUSTOMER: always},
    }

    def waiting_on(self, case: _Claim) -> Iterable[Role]:
        """A timer that keeps running does not make it the distributor's turn."""
        return self.stages[case.state].waiting_on
