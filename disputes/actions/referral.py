"""A refused application or a rejected certificate becomes a Dispute Notice in one step (7.3)."""

from dataclasses import dataclass
from typing import Any

from casework.actions import Step, action, open_case, opening
from casework.errors import Refusal
from casework.forms import ActionForm
from casework.models import Party
from casework.roles import CLAIMANTS, Role
from claims.actions import OPENERS
from disputes.actions.rivals import refuse_a_second_dispute
from disputes.duties import ISSUE
from disputes.forms.referral import ReferralForm
from disputes.models import Dispute, State
from disputes.parts import NEGOTIATION, NOTICE
from disputes.queries.referral import negotiation_in
from reclassification.forms.shared import DISTRIBUTORS_FILES
from reclassification.models import Application, Reclassification
from reclassification.parts import REFERRAL
from schedule32.working import long_date

_INHERITED = (
    *("title", "subject", "meter", "site", "distributor", "customer", "customer_name"),
    *("link_confirmed", "site_name", "gsp_group", "tariff", "billed_band", "registrant"),
)


@dataclass(frozen=True)
class Referring:
    referring: Step[Any, ReferralForm]
    """The step on the case that was turned down."""


def _can_be_referred(step: Step[Any]) -> None:
    case = step.case
    if isinstance(case, Reclassification) and case.certificate_date is None:
        raise Refusal("A dispute about Final Demand status needs a certificate.", "1.10")
    if step.received_date < case.decided_date:
        raise Refusal(f"It was not turned down until {long_date(case.decided_date)}.", "7.3")


def _is_a_bystander(party: Party, step: Step[Dispute]) -> bool:
    """Having acted in an application, or certified, does not make anyone the agent in a dispute
    that someone else raises (7.16)."""
    return party.role == Role.AGENT and party.organisation != step.organisation


def raise_dispute(step: Step[Any, ReferralForm]) -> None:
    """This sends a Dispute Notice to the Secretariat, with the facts and documents that you have
    already given. The distributor then answers, and the Disputes Committee decides."""
    step.store_uploads()
    opened = open_case(Dispute, "refer", user=step.user, now=step.now, arguments=Referring(step))
    step.leads_to = opened.case
    step.summary = f"Dispute Notice {opened.case} sent to the Secretariat"


for _model in (Application, Reclassification):
    action(
        _model,
        by=CLAIMANTS,
        recorded_by=[Role.SECRETARIAT],
        label="Dispute this decision",
        done="Dispute Notice sent to the Secretariat",
        paragraph="7.3",
        form=ReferralForm,
        guards=[_can_be_referred],
        part=REFERRAL,
        leads_to="dispute",
        style="primary",
    )(raise_dispute)


@opening(
    Dispute,
    by=[*OPENERS, Role.SECRETARIAT],
    label="Dispute a refusal",
    done="Dispute Notice sent to the Secretariat",
    paragraph="7.3",
    arguments=Referring,
    part=NOTICE,
)
def refer(step: Step[Dispute, ActionForm, Referring]) -> None:
    referring = step.arguments.referring
    source, referral, data = referring.case, referring.form.referral, referring.data
    step.organisation, step.received_via = referring.organisation, referring.received_via
    step.received_date = referring.received_date
    dispute = Dispute(
        state=State.SUBMITTED,
        source=source,
        ground=referral.ground,
        band_sought=referral.band or data["band_sought"],
        bands_by_period=referral.bands_by_period,
        tariff_sought=referral.tariff or "",
        wrong_since=referral.received_date,
        request_received_date=referral.received_date,
        first_request_date=source.received_date,
        customer_case="\n\n".join(filter(None, [referral.case, data["case"]])),
        negotiation=negotiation_in(source),
        notice_date=step.received_date,
        **{name: getattr(source, name) for name in _INHERITED},
    )
    step.begin(dispute)
    step.add_party(dispute.distributor, Role.DISTRIBUTOR, has_access=False)
    for party in source.party_list:
        if party.role in CLAIMANTS and party.is_admitted and not _is_a_bystander(party, step):
            step.add_party(party.organisation, Role(party.role), appointment=party.appointment)
    refuse_a_second_dispute(step)
    for document in (*referral.documents, *referring.documents):
        is_the_distributors = document.purpose == DISTRIBUTORS_FILES
        step.carry_over(document, part=NEGOTIATION if is_the_distributors else NOTICE)
    step.open_deadline(ISSUE)
    step.notify(Role.SECRETARIAT, *CLAIMANTS, headline="Dispute Notice received")
