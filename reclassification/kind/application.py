from collections.abc import Iterable

from banding.queries.access import SITE_VIEWERS
from casework.access import Viewer
from casework.kinds import Stage, register
from casework.menus import InAdmin, InPortal, people_of
from casework.panels import Panel
from casework.roles import CLAIMANTS, Role
from claims.actions import CLAIM_ACTIONS
from reclassification.actions import application
from reclassification.api import ApplicationSerializer
from reclassification.kind.claims import ClaimKind
from reclassification.models import Application
from reclassification.models import ApplicationState as State
from reclassification.panels.application import application_panels

_TRACKER = _APPLIED, _ASSESSMENT, _DECISION = "Applied", "Assessment", "Decision"


@register
class ApplicationKind(ClaimKind[Application]):
    model = Application
    slug = "application"
    path = "applications"
    prefix = "APP"
    name = "application"
    plural = "applications"
    intro = (
        "Ask the distributor for a new band when a site’s voltage, agreed capacity or consumption "
        "has changed."
    )
    tracker = _TRACKER
    serializer_class = ApplicationSerializer
    stages = {
        State.SUBMITTED: Stage(
            "With the distributor",
            "The distributor will approve the new band, refuse it or ask for more information.",
            (Role.DISTRIBUTOR,),
            _ASSESSMENT,
        ),
        State.AWAITING_INFORMATION: Stage(
            "More information needed",
            "The distributor needs more before it can decide. The date of receipt stays the same.",
            CLAIMANTS,
            _ASSESSMENT,
            tone="warn",
        ),
        State.APPROVED: Stage(
            "Approved",
            "The new band is billed from the month after the decision. Any rebate or additional "
            "charge goes to the site’s Supplier.",
            milestone=_DECISION,
            closed=True,
            tone="good",
        ),
        State.UNCHANGED: Stage(
            "No change of band",
            "The distributor accepted the change, but the new figure is in the same band.",
            milestone=_DECISION,
            closed=True,
            tone="quiet",
        ),
        State.REFUSED: Stage(
            "Refused",
            "The site stays in its band. The applicant can turn this into a dispute.",
            milestone=_DECISION,
            closed=True,
            tone="bad",
        ),
        State.DISPUTED: Stage(
            "Refused, and disputed",
            "The applicant has sent a Dispute Notice to the Secretariat.",
            closed=True,
            tone="warn",
        ),
        State.WITHDRAWN: Stage(
            "Withdrawn", "The site stays in its band.", closed=True, tone="quiet"
        ),
    }
    action_list = (
        application.apply,
        application.request_information,
        application.provide_information,
        application.approve,
        application.refuse,
        application.withdraw,
        *CLAIM_ACTIONS,
    )
    in_portal = InPortal(shown_to=people_of(*SITE_VIEWERS), position=50)
    in_admin = InAdmin(icon="edit_document", position=20)
    is_reported = True

    def panels(self, viewer: Viewer[Application]) -> Iterable[Panel]:
        return application_panels(viewer)
