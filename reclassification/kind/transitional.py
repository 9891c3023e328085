from collections.abc import Iterable

from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.menus import InAdmin
from casework.panels import Panel
from casework.readers import all_seen_by
from casework.roles import CLAIMANTS, Role
from reclassification.actions import transitional
from reclassification.api import TransitionalSerializer
from reclassification.models import TransitionalCase
from reclassification.models import TransitionalState as State
from reclassification.panels.transitional import transitional_panels
from reclassification.seals import DECISION_SEALS


@register
class TransitionalKind(CaseKind[TransitionalCase]):
    model = TransitionalCase
    seals = DECISION_SEALS
    slug = "transitional"
    path = "transitional-reclassifications"
    prefix = "TR"
    name = "transitional reclassification"
    plural = "transitional reclassifications"
    is_unusual = True
    intro = "Sites that changed class in 2021, before banded charges began, under paragraph 5."
    see_also = ("reclassification",)
    related = ("site__customer",)
    serializer_class = TransitionalSerializer
    stages = {
        State.DETERMINED: Stage(
            "Reclassified",
            "The distributor had until 31 August 2021 to tell the site’s Registrants.",
            (Role.DISTRIBUTOR,),
        ),
        State.NOTIFIED: Stage(
            "Registrants told",
            "A challenge counts if the distributor had it by 30 September 2021.",
            (Role.DISTRIBUTOR,),
        ),
        State.CHALLENGED: Stage(
            "Challenged",
            "Another band counts if it was agreed by 31 October 2021.",
            (Role.DISTRIBUTOR,),
            tone="warn",
        ),
        State.AGREED: Stage(
            "Band agreed", "The parties agreed on the band in time.", closed=True, tone="good"
        ),
        State.BAND_STANDS: Stage(
            "Distributor’s band stands",
            "No other band was agreed in time. The band can still be disputed.",
            closed=True,
            tone="quiet",
        ),
    }
    action_list = (
        transitional.determine,
        transitional.notify_registrants,
        transitional.challenge,
        transitional.record_agreement,
        transitional.let_stand,
    )
    who_sees = all_seen_by(*CLAIMANTS, Role.DISTRIBUTOR, Role.REGISTRANT)
    in_admin = InAdmin(label="Transitional cases", icon="history_edu", position=50)

    def panels(self, viewer: Viewer[TransitionalCase]) -> Iterable[Panel]:
        return transitional_panels(viewer)
