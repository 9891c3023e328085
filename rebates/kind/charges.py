"""An import of charges, as a kind of case."""

from collections.abc import Iterable

import rebates.actions.charges  # noqa: F401
from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.panels import Panel
from casework.roles import Role
from rebates.models.charges import ChargeImport
from rebates.panels.charges import import_panels
from rebates.seals import CHARGE_IMPORT_SEALS

State = ChargeImport.State


@register
class ChargeImportKind(CaseKind[ChargeImport]):
    model = ChargeImport
    seals = CHARGE_IMPORT_SEALS
    slug = "charge-import"
    path = "charge-imports"
    prefix = "CH"
    name = "import of charges"
    plural = "imports of charges"
    intro = "Rebates are priced from each distributor’s published charges, which are loaded here."
    related = ("issue__distributor",)
    serializer = "rebates.api.charges.ChargeImportSerializer"
    tracker = ("Check", "In use")
    stages = {
        State.CHECKING: Stage(
            "To be checked",
            "These figures are not in use yet. Look at what differs, then accept or discard them.",
            waiting_on=(Role.DISTRIBUTOR, Role.SECRETARIAT),
            milestone="Check",
        ),
        State.ACCEPTED: Stage(
            "Accepted",
            "Rebates are priced from these figures, unless a later version has replaced them.",
            milestone="In use",
            closed=True,
            tone="good",
        ),
        State.DISCARDED: Stage(
            "Discarded", "These figures were never used.", closed=True, tone="quiet"
        ),
    }

    def panels(self, viewer: Viewer[ChargeImport]) -> Iterable[Panel]:
        return import_panels(viewer.case)
