from collections.abc import Iterable

from casework.access import Viewer
from casework.kinds import Stage, register
from casework.menus import InAdmin
from casework.panels import Panel
from casework.roles import Role
from claims.actions import CLAIM_ACTIONS
from reclassification.actions import returns
from reclassification.api import FinalDemandReturnSerializer
from reclassification.kind.claims import ClaimKind
from reclassification.models import FinalDemandReturn, ReturnState
from reclassification.panels.certificate import return_panels


@register
class FinalDemandReturnKind(ClaimKind[FinalDemandReturn]):
    model = FinalDemandReturn
    slug = "final-demand-return"
    path = "returns-to-final-demand"
    prefix = "RFD"
    name = "return to Final Demand"
    plural = "returns to Final Demand"
    is_unusual = True
    intro = "A storage or generation site that stops qualifying is put in a band, and pays, again."
    see_also = ("reclassification",)
    serializer_class = FinalDemandReturnSerializer
    stages = {
        ReturnState.REPORTED: Stage(
            "With the distributor",
            "The distributor will put the site in a band, unless it finds that it still qualifies.",
            (Role.DISTRIBUTOR,),
        ),
        ReturnState.RETURNED: Stage(
            "Back in a band",
            "The site is a Final Demand Site again. Its band is billed from the month after the "
            "decision.",
            closed=True,
        ),
        ReturnState.DISMISSED: Stage(
            "No change", "The distributor left the site as it was.", closed=True, tone="quiet"
        ),
    }
    action_list = (returns.report, returns.allocate, returns.dismiss, *CLAIM_ACTIONS)
    in_admin = InAdmin(icon="undo", position=40)

    def panels(self, viewer: Viewer[FinalDemandReturn]) -> Iterable[Panel]:
        return return_panels(viewer)
