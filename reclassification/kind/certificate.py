from collections.abc import Iterable

from banding.queries.access import SITE_VIEWERS
from casework.access import Viewer
from casework.kinds import Stage, register
from casework.menus import InAdmin, InPortal, people_of
from casework.models import REGISTRANT_KINDS, OrganisationKind
from casework.panels import Panel
from casework.roles import CLAIMANTS, Role
from claims.actions import CLAIM_ACTIONS
from reclassification.actions import certificate
from reclassification.api import ReclassificationSerializer
from reclassification.kind.claims import ClaimKind
from reclassification.models import Reclassification
from reclassification.models import ReclassificationState as State
from reclassification.panels.certificate import reclassification_panels
from reclassification.parts import CERTIFICATE
from schedule32.mpan import is_msid

_TRACKER = _PAPERS, _DECISION, _NOTICE = (
    "Notification and certificate",
    "Decision",
    "Registrants told",
)


@register
class ReclassificationKind(ClaimKind[Reclassification]):
    model = Reclassification
    slug = "reclassification"
    path = "reclassifications"
    prefix = "RCL"
    name = "reclassification"
    plural = "reclassifications"
    intro = (
        "A site that only stores or generates electricity, or only provides reactive power "
        "services, pays no residual charge once its distributor accepts a certificate."
    )
    see_also = ("final-demand-return", "transitional")
    tracker = _TRACKER
    related = ("distributor", "certified_by")
    serializer_class = ReclassificationSerializer
    stages = {
        State.AWAITING_CERTIFICATE: Stage(
            "Waiting for the certificate",
            "The distributor has been told that the site qualifies, and needs a certificate too.",
            (Role.REGISTRANT,),
            _PAPERS,
            tone="warn",
        ),
        State.AWAITING_NOTIFICATION: Stage(
            "Waiting for the notification",
            "The distributor has the certificate, and must also be told that the site qualifies.",
            CLAIMANTS,
            _PAPERS,
            tone="warn",
        ),
        State.SUBMITTED: Stage(
            "With the distributor",
            "The distributor will accept the certificate, or reject it with its reasons.",
            (Role.DISTRIBUTOR,),
            _DECISION,
        ),
        State.ACCEPTED: Stage(
            "Accepted",
            "The residual charge ends from the month after the decision. The distributor must "
            "still tell the site’s import and export Registrants.",
            (Role.DISTRIBUTOR,),
            _NOTICE,
            tone="good",
        ),
        State.RECLASSIFIED: Stage(
            "Reclassified",
            "The site is a Non-Final Demand Site, and pays no residual charge from the month after "
            "the decision. Any rebate goes to its Registrant.",
            milestone=_NOTICE,
            closed=True,
            tone="good",
        ),
        State.ENDED: Stage(
            "No longer in force",
            "The site has stopped qualifying, and is a Final Demand Site again.",
            closed=True,
            tone="quiet",
        ),
        State.REJECTED: Stage(
            "Rejected",
            "The site stays in its band. A rejected certificate can be turned into a dispute.",
            closed=True,
            tone="bad",
        ),
        State.DISPUTED: Stage(
            "Rejected, and disputed",
            "A Dispute Notice has been sent to the Secretariat.",
            closed=True,
            tone="warn",
        ),
        State.WITHDRAWN: Stage(
            "Withdrawn", "The site stays in its band.", closed=True, tone="quiet"
        ),
    }
    action_list = (
        certificate.certify,
        certificate.notify,
        certificate.request_certificate,
        certificate.add_certificate,
        certificate.add_notification,
        certificate.accept,
        certificate.notify_registrants,
        certificate.reject,
        certificate.withdraw,
        certificate.end,
        *CLAIM_ACTIONS,
    )
    waiting_part = CERTIFICATE
    in_portal = InPortal(
        shown_to=people_of(*SITE_VIEWERS),
        daily_for=people_of(OrganisationKind.DISTRIBUTOR, *REGISTRANT_KINDS),
        position=60,
    )
    in_admin = InAdmin(icon="verified", position=30)
    is_reported = True

    def panels(self, viewer: Viewer[Reclassification]) -> Iterable[Panel]:
        return reclassification_panels(viewer)

    def waiting_on(self, case: Reclassification) -> Iterable[Role]:
        yield from super().waiting_on(case)
        if case.state == State.AWAITING_CERTIFICATE and is_msid(case.meter):
            yield Role.CUSTOMER
