"""From the first complaint to the issue of a Dispute Notice (7.2 to 7.4)."""

from casework.actions import Step, action, opening
from casework.forms import ReasonForm
from casework.roles import CLAIMANTS, Role
from claims.actions import OPENERS, begin_claim, declare_claim_actions
from disputes.actions.rivals import refuse_a_second_dispute
from disputes.duties import ISSUE, RESPOND, was_asked_for
from disputes.forms.exchange import FindingForm, IssueForm
from disputes.forms.notice import DisputeForm, NoticeForm
from disputes.models import Dispute, State
from disputes.parts import CLAIMANT, NEGOTIATION, NOTICE
from schedule32.working_days import london_date


@opening(
    Dispute,
    by=OPENERS,
    recorded_by=[Role.SECRETARIAT],
    label="Dispute a site's band",
    done="Dispute raised",
    paragraph="7.2",
    form=DisputeForm,
)
def raise_dispute(step: Step[Dispute, DisputeForm]) -> None:
    """You will need an electricity bill and your evidence. You can save your answers and finish
    later."""
    form, data = step.form, step.data
    is_a_notice = form.is_a_notice
    dispute = Dispute(
        state=State.SUBMITTED if is_a_notice else State.NEGOTIATING,
        ground=data["ground"],
        tariff_sought=data["tariff_sought"] or "",
        request_received_date=data["request_received_date"],
        first_request_date=data["first_request_date"] or step.received_date,
        **form.terms,
    )
    # 7.16 lets in only the agent that raised it.
    begin_claim(step, dispute, distributor_sees=not is_a_notice, agents_see=False)
    refuse_a_second_dispute(step)
    if is_a_notice:
        step.summary, step.part = "Dispute Notice sent to the Secretariat", NOTICE
        _take_notice(step)
    else:
        step.summary, step.part = "Raised with the distributor", NEGOTIATION
        dispute.complaint = data["case"]
        step.notify(*CLAIMANTS, Role.DISTRIBUTOR, headline=step.summary)
        if not dispute.link_confirmed:
            step.notify(Role.SECRETARIAT, headline="Confirm the claimant's link to the site")


@action(
    Dispute,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Give your findings",
    done="The distributor gave its findings",
    paragraph="7.2",
    form=FindingForm,
    states=[State.NEGOTIATING],
    part=NEGOTIATION,
    style="primary",
)
def record_finding(step: Step[Dispute]) -> None:
    """You must investigate, and negotiate in good faith. If you agree that the band is wrong,
    offer a settlement instead."""
    step.case.finding = step.note = step.data["finding"]
    step.notify(*CLAIMANTS)


@action(
    Dispute,
    by=CLAIMANTS,
    recorded_by=[Role.SECRETARIAT],
    label="Send a Dispute Notice",
    done="Dispute Notice sent to the Secretariat",
    paragraph="7.3",
    form=NoticeForm,
    part=NOTICE,
    style="primary",
)
def submit_notice(step: Step[Dispute, NoticeForm]) -> None:
    """Do this if you and the distributor cannot agree. It starts the formal process."""
    if step.case.state == State.RETURNED:
        returned = step.case.events.filter(action="return_notice").latest("sequence")
        was_asked_for(step, london_date(returned.occurred_at))
    else:
        step.case.keep_negotiated_terms()
    for name, value in step.form.terms.items():
        setattr(step.case, name, value)
    _take_notice(step)


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Issue the notice",
    done="Notice issued to the distributor",
    paragraph="7.4",
    form=IssueForm,
    style="primary",
)
def issue(step: Step[Dispute]) -> None:
    """The distributor will see the Customer's case and evidence, and has 10 Working Days to
    answer."""
    step.case.issued_date = step.today
    step.add_party(step.case.distributor, Role.DISTRIBUTOR)
    if step.close_deadline(ISSUE):
        step.summary = f"{step.action.done}, late"
    step.open_deadline(RESPOND)
    step.notify(Role.DISTRIBUTOR, *CLAIMANTS)


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Return the notice",
    done="Notice returned to be put right",
    paragraph="7.3",
    form=ReasonForm,
    part=CLAIMANT,
)
def return_notice(step: Step[Dispute]) -> None:
    """Do this if it lacks a detailed case or reasonable evidence. Say what is missing."""
    step.note = step.data["reason"]
    step.close_deadline(ISSUE)
    step.notify(*CLAIMANTS)


def _take_notice(step: Step[Dispute]) -> None:
    dispute = step.case
    dispute.customer_case = step.data["case"] or dispute.customer_case or dispute.complaint
    dispute.negotiation = step.data["negotiation"] or dispute.negotiation
    dispute.notice_date = step.received_date
    step.open_deadline(ISSUE)
    step.notify(Role.SECRETARIAT, *CLAIMANTS, headline="Dispute Notice received")


declare_claim_actions(Dispute, once_linked=refuse_a_second_dispute)
