"""An import of charges, as a kind of case."""

from collections.abc import Iterable

from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.menus import InAdmin
from casework.panels import Panel
from casework.readers import all_seen_by
from casework.roles import Role
from rebates.actions import charges
from rebates.api.charges import ChargeImportSerializer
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
    serializer_class = ChargeImportSerializer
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
    action_list = (charges.upload, charges.type_residuals, charges.accept, charges.discard)
    who_sees = all_seen_by(Role.DISTRIBUTOR)
    in_admin = InAdmin(section="Money", label="Charge imports", icon="upload_file", position=40)

    def panels(self, viewer: Viewer[ChargeImport]) -> Iterable[Panel]:
        return import_panels(viewer.case)
