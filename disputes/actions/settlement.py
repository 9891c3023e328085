"""Ending a dispute before the committee votes."""

from casework.actions import Step, action
from casework.errors import Refusal
from casework.forms import OptionalReasonForm
from casework.roles import CLAIMANTS, Role
from claims.actions import confirm_bill, link_is_confirmed, stated_bill
from disputes.actions.listing import drop_from_agenda
from disputes.actions.outcome import reallocate
from disputes.duties import has_not_run_out, was_asked_for
from disputes.forms.exchange import AcceptanceForm, OfferForm
from disputes.models import Dispute
from disputes.models.dispute import BEFORE_VOTING
from disputes.parts import SETTLEMENT
from schedule32.backdating import Route

_EVERYONE = (Role.SECRETARIAT, Role.DISTRIBUTOR, *CLAIMANTS)


@action(
    Dispute,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Offer a settlement",
    done="The distributor offered a settlement",
    paragraph="7.2",
    form=OfferForm,
    states=BEFORE_VOTING,
    guards=[has_not_run_out],
    part=SETTLEMENT,
)
def offer_settlement(step: Step[Dispute, OfferForm]) -> None:
    """If the Customer accepts, the band changes and the rebate is backdated as if the committee
    had decided it. The committee does not see offers, and time limits keep running."""
    # The bill goes on the register only on acceptance, or the committee would see it change.
    bill = stated_bill(step)
    offer = step.case.open_offer = step.case.offers.create(
        explanation=step.data["explanation"],
        offered_date=step.received_date,
        bill=bill and bill.as_json(),
        **step.form.terms,
    )
    step.note = offer.explanation
    step.notify(*CLAIMANTS, message="You can accept it, or carry on. Time limits keep running.")


def _has_an_offer(step: Step[Dispute]) -> None:
    if step.case.open_offer_id is None:
        raise Refusal("The distributor has no offer open.", "7.2")


@action(
    Dispute,
    by=[Role.DISTRIBUTOR],
    label="Take back the offer",
    minor=True,
    done="The distributor took back its offer",
    paragraph="7.2",
    form=OptionalReasonForm,
    states=BEFORE_VOTING,
    guards=[has_not_run_out, _has_an_offer],
    part=SETTLEMENT,
)
def withdraw_offer(step: Step[Dispute]) -> None:
    step.case.open_offer, step.note = None, step.data["reason"]
    step.notify(*CLAIMANTS)


def _can_be_accepted(step: Step[Dispute]) -> None:
    _has_an_offer(step)
    assert step.case.open_offer is not None
    was_asked_for(step, step.case.open_offer.offered_date)
    link_is_confirmed(step)


@action(
    Dispute,
    by=CLAIMANTS,
    recorded_by=[Role.SECRETARIAT],
    label="Accept the offer",
    done="Settled by agreement",
    paragraph="7.2",
    form=AcceptanceForm,
    guards=[has_not_run_out, _can_be_accepted],
    shown_when=lambda viewer: viewer.case.open_offer_id is not None,
    style="primary",
)
def accept_settlement(step: Step[Dispute]) -> None:
    """This ends the dispute on the terms below."""
    if step.data["offer"] not in (None, step.case.open_offer_id):
        raise Refusal("The distributor has changed its offer. Read the new one first.", "7.2")
    assert step.case.open_offer is not None
    confirm_bill(step, step.case.open_offer.stated_bill)
    reallocate(step, route=Route.SETTLEMENT, terms=step.case.open_offer)
    drop_from_agenda(step)
    step.notify(*_EVERYONE)


@action(
    Dispute,
    by=CLAIMANTS,
    recorded_by=[Role.SECRETARIAT],
    label="Withdraw the dispute",
    minor=True,
    done="Withdrawn by the Customer",
    paragraph="7.2",
    form=OptionalReasonForm,
    guards=[has_not_run_out],
    style="warning",
)
def withdraw(step: Step[Dispute]) -> None:
    """This closes the dispute for good, and the site stays in its band."""
    step.note = step.data["reason"]
    drop_from_agenda(step)
    step.notify(*_EVERYONE)
