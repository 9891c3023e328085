"""The rebate claim, as a kind of case."""

from collections.abc import Iterable
from functools import partial

from django.db.models import Prefetch
from django.http import HttpResponseBase

from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.menus import InAdmin
from casework.panels import Download, Panel
from casework.readers import all_seen_by
from casework.roles import Role
from casework.tables.responses import table_response
from private_networks import panels
from private_networks.actions import claims as actions
from private_networks.api.serializers import ClaimSerializer
from private_networks.downloads import customer_sheet
from private_networks.models import Calculation, ClaimState, PrivateNetworkClaim
from private_networks.queries import claims
from private_networks.seals import CLAIM_SEALS
from schedule32.dcp328 import DRAFT_NOTICE


@register
class PrivateNetworkClaimKind(CaseKind[PrivateNetworkClaim]):
    model = PrivateNetworkClaim
    seals = CLAIM_SEALS
    slug = "private-network-claim"
    path = "private-network-claims"
    prefix = "PN"
    name = "private network claim"
    plural = "private network claims"
    is_unusual = True
    intro = (
        "The operator of a Fully Settled private network can claim a yearly rebate, for the parts "
        "of the distributor's network that its customers do not use."
    )
    caution = DRAFT_NOTICE
    tracker = ("Applied", "Accepted", "Yearly calculation")
    stages = {
        ClaimState.APPLIED: Stage(
            "Applied",
            "The distributor is checking the evidence that the network is Fully Settled.",
            waiting_on=(Role.DISTRIBUTOR,),
            milestone="Applied",
        ),
        ClaimState.ACCEPTED: Stage(
            "Accepted",
            "The rebate is building up, and is calculated after each 31 March. There is no need "
            "to apply again.",
            milestone="Accepted",
            tone="good",
        ),
        ClaimState.CALCULATING: Stage(
            "Being calculated",
            "The distributor checks the figures, and then makes the statement.",
            waiting_on=(Role.DISTRIBUTOR,),
            milestone="Yearly calculation",
        ),
        ClaimState.REFUSED: Stage(
            "Refused",
            "The distributor's reasons are below. The operator can apply again with more evidence.",
            closed=True,
            tone="bad",
        ),
        ClaimState.WITHDRAWN: Stage(
            "Withdrawn", "The operator took the claim back.", closed=True, tone="quiet"
        ),
        ClaimState.ENDED: Stage(
            "Ended",
            "Every day of the claim is on a statement, and no more rebate builds up.",
            closed=True,
            tone="quiet",
        ),
    }
    related = ("system__operator", "system__distributor")
    prefetch = (Prefetch("calculations", claims.summaries(), to_attr="calculation_list"),)
    serializer_class = ClaimSerializer
    action_list = (
        actions.apply,
        actions.add_evidence,
        actions.withdraw,
        actions.accept,
        actions.refuse,
        actions.open_calculation,
        actions.calculate_early,
        actions.calculate,
        actions.correct,
        actions.end,
    )
    who_sees = all_seen_by(Role.OPERATOR, Role.AGENT, Role.DISTRIBUTOR)
    in_admin = InAdmin(icon="hub", position=60)
    is_reported = True

    def panels(self, viewer: Viewer[PrivateNetworkClaim]) -> Iterable[Panel]:
        claim = viewer.case
        if claim.state == ClaimState.CALCULATING:
            yield panels.pricing_panel(claim, with_links=viewer.has(Role.DISTRIBUTOR))
        if calculations := claims.calculations_of(claim):
            yield panels.statements_panel(calculations)
        if claim.from_date or claim.reasons:
            yield panels.decision_panel(claim)
        yield panels.application_panel(claim)

    def downloads(self, viewer: Viewer[PrivateNetworkClaim]) -> Iterable[Download]:
        for calculation in claims.calculations_of(viewer.case):
            label = f"{calculation}, corrected" if calculation.is_correction else str(calculation)
            for extension, kind in (("xlsx", "spreadsheet"), ("csv", "CSV")):
                name = f"{calculation.statement.reference}-customers.{extension}"
                respond = partial(_customers, name, calculation)
                yield Download(name, f"Each customer, {label} ({kind})", respond)


def _customers(name: str, calculation: Calculation) -> HttpResponseBase:
    return table_response(name, customer_sheet(calculation))
