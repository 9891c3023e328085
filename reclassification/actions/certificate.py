"""Reclassifying a site as Non-Final Demand (1.10, 5A)."""

from banding.actions import add_meter
from banding.queries import registrant_on
from casework import access
from casework.actions import Step, action, opening
from casework.errors import Refusal
from casework.forms import OptionalReasonForm
from casework.roles import CLAIMANTS, Role
from casework.timers.deadlines import Duty
from claims.actions import OPENERS, begin_claim, declare_claim_actions, link_is_confirmed
from rebates.actions.outcomes import apply_decision
from reclassification.actions.shared import (
    APPLICANTS,
    RECORDERS,
    hold_site,
    refuse_if,
    take_reasons,
)
from reclassification.forms import certificate as forms
from reclassification.forms.shared import RefusalForm
from reclassification.models import Reclassification
from reclassification.models import ReclassificationState as State
from reclassification.parts import CERTIFICATE
from reclassification.queries.certificates import (
    acceptance,
    acceptance_bar,
    certifier_bar,
    certifier_of,
)
from schedule32.certification import certifier_fault, registrants_notice_due
from schedule32.terms import Direction
from schedule32.working import in_a_sentence, long_date

TELL_REGISTRANTS = Duty(
    "tell_registrants", "Tell the import and export Registrants", "5A.2(a)", [Role.DISTRIBUTOR]
)
_Step = Step[Reclassification]


@opening(
    Reclassification,
    by=OPENERS,
    recorded_by=RECORDERS,
    label="Give a certificate",
    done="Certificate received",
    paragraph="1.10",
    form=forms.NewCertificateForm,
    part=CERTIFICATE,
)
def certify(step: Step[Reclassification, forms.NewCertificateForm]) -> None:
    """A Supplier certifies a site that has an MPAN. The Customer or its CVA Registrant certifies
    one that has an MSID."""
    assert step.user is not None
    waiting = access.visible(step.kind, step.user, step.today).filter(
        meter=step.data["mpan"], state=State.AWAITING_CERTIFICATE, parties__organisation=step.actor
    )
    if case := waiting.first():
        step.reject("mpan", f"{case} is waiting for this site’s certificate. Give it there.")
    is_both = step.data["is_notification"]
    state = State.SUBMITTED if is_both else State.AWAITING_NOTIFICATION
    case = begin_claim(step, Reclassification(state=state, facility=step.data["facility"]))
    if is_both:
        case.notified_date, step.summary = step.received_date, "Notified and certified"
    _take_certificate(step)


@opening(
    Reclassification,
    by=OPENERS,
    recorded_by=RECORDERS,
    label="Tell the distributor that a site qualifies",
    done="Notification received",
    paragraph="5A.1",
    form=forms.NewNotificationForm,
)
def notify(step: Step[Reclassification, forms.NewNotificationForm]) -> None:
    """A site pays no residual charge if it only stores or generates electricity, or only provides
    reactive power services. Its Registrant will be asked for the certificate."""
    case = Reclassification(state=State.AWAITING_CERTIFICATE, facility=step.data["facility"])
    begin_claim(step, case)
    # The register names the Registrant only for someone who is known to be tied to the site.
    held = registrant_on(case.site, step.today) if case.site and case.link_confirmed else None
    if registrant := held or case.registrant:
        step.add_party(registrant, Role.REGISTRANT)
    _take_notification(step)


@action(
    Reclassification,
    by=[*CLAIMANTS, Role.DISTRIBUTOR],
    label="Ask a Registrant for the certificate",
    done="Certificate requested",
    paragraph="1.10",
    form=forms.CertificateRequestForm,
    states=[State.AWAITING_CERTIFICATE],
    part=CERTIFICATE,
)
def request_certificate(step: _Step) -> None:
    """Do this if the site's Supplier or CVA Registrant has not been asked yet. It will see which
    site this is about."""
    registrant = step.data["registrant"]
    step.add_party(registrant, Role.REGISTRANT)
    step.summary = f"{registrant} asked for the certificate"
    step.notify(Role.REGISTRANT)


def _may_certify(step: _Step) -> None:
    case = step.case
    is_registrant = step.has(Role.REGISTRANT) or step.actor.pk == case.registrant_id
    certifier = certifier_of(step.actor, meter=case.meter, is_registrant=is_registrant)
    refuse_if(certifier_fault(certifier, meter=case.meter))


@action(
    Reclassification,
    by=APPLICANTS,
    recorded_by=RECORDERS,
    label="Give the certificate",
    done="Certificate received",
    paragraph="1.10",
    form=forms.CertificateForm,
    guards=[_may_certify],
    part=CERTIFICATE,
    style="primary",
)
def add_certificate(step: Step[Reclassification, forms.CertificateForm]) -> None:
    """Any rebate runs from the day that the distributor receives it."""
    _take_certificate(step)


@action(
    Reclassification,
    by=CLAIMANTS,
    recorded_by=RECORDERS,
    label="Give the notification",
    done="Notification received",
    paragraph="5A.1",
    form=forms.NotificationForm,
    style="primary",
)
def add_notification(step: _Step) -> None:
    """This tells the distributor that the site qualifies."""
    _take_notification(step)


@action(
    Reclassification,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Accept",
    done="Certificate accepted",
    paragraph="5A.1",
    form=forms.AcceptanceForm,
    guards=[link_is_confirmed],
    part=CERTIFICATE,
    style="primary",
)
def accept(step: Step[Reclassification, forms.AcceptanceForm]) -> None:
    """The residual charge ends from the first of next month, and a statement covers the days since
    the certificate arrived. The certificate's meters join the site on the register."""
    case = step.case
    assert case.certificate_date is not None
    assert case.notified_date is not None
    assert case.certified_by is not None
    if step.received_date < (complete := max(case.certificate_date, case.notified_date)):
        raise Refusal(f"The distributor lacked one of the two until {long_date(complete)}.", "5A.1")
    site = hold_site(step)
    refuse_if(acceptance_bar(site, certificate_date=case.certificate_date, today=step.today))
    refuse_if(certifier_bar(site, case.certified_by, certificate_date=case.certificate_date))
    for meter in case.import_meters:
        add_meter(site=site, meter=meter)
    for meter in case.export_meters:
        add_meter(site=site, meter=meter, direction=Direction.EXPORT)
    case.decided_date = step.received_date
    decision = acceptance(certificate_date=case.certificate_date, decided_date=step.received_date)
    apply_decision(source=case, site=site, decision=decision, now=step.now)
    step.notify(Role.DISTRIBUTOR, *CLAIMANTS)


@action(
    Reclassification,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Tell the Registrants",
    done="Registrants told of the reclassification",
    paragraph="5A.2(a)",
    form=forms.RegistrantsNoticeForm,
    part=CERTIFICATE,
    style="primary",
)
def notify_registrants(step: Step[Reclassification, forms.RegistrantsNoticeForm]) -> None:
    """Each Registrant gets an e-mail, and can then see the certificate."""
    case, form = step.case, step.form
    case.registrants_told_date = step.received_date = step.data["told_on"] or step.received_date
    registrants = [each for each in dict.fromkeys(form.registrants) if each]
    for registrant in registrants:
        step.add_party(registrant, Role.REGISTRANT)
    case.registrants_told_late = step.close_deadline(TELL_REGISTRANTS)
    names = in_a_sentence([each.name for each in registrants]) or "Registrants"
    late = ", which was late" if case.registrants_told_late else ""
    step.summary = f"{names} told on {long_date(step.received_date)}{late}"
    step.notify(*APPLICANTS, headline="The site is now a Non-Final Demand Site")


@action(
    Reclassification,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Reject",
    done="Rejected by the distributor",
    paragraph="1.10",
    form=RefusalForm,
    part=CERTIFICATE,
    style="warning",
)
def reject(step: _Step) -> None:
    """The site stays in its band. The Customer can take your reasons to the Disputes Committee."""
    take_reasons(step, *APPLICANTS)


def _began_or_certified_it(step: _Step) -> None:
    if not step.has(*CLAIMANTS) and step.actor.pk != step.case.certified_by_id:
        raise Refusal("A Registrant can withdraw only its own certificate.", "1.10")


@action(
    Reclassification,
    by=APPLICANTS,
    recorded_by=RECORDERS,
    label="Withdraw",
    minor=True,
    done="Withdrawn",
    paragraph="5A.1",
    form=OptionalReasonForm,
    guards=[_began_or_certified_it],
    part=CERTIFICATE,
    style="warning",
)
def withdraw(step: _Step) -> None:
    """The site stays in its band. A new certificate would have a new date of receipt."""
    step.note = step.data["reason"]
    step.notify(Role.DISTRIBUTOR, *APPLICANTS)


@action(
    Reclassification,
    by=[Role.SYSTEM],
    label="End",
    done="The site went back to Final Demand",
    paragraph="1.10",
    part=CERTIFICATE,
)
def end(step: _Step) -> None:
    step.notify(*APPLICANTS)


def _take_certificate(step: Step[Reclassification, forms.CertificateForm]) -> None:
    case, form = step.case, step.form
    case.certificate_date, case.certified_by = step.received_date, step.actor
    case.facility, case.declaration = step.data["facility"], step.data["facility"].declaration
    case.import_meters, case.export_meters = form.import_meters, step.data["export_meters"]
    case.signatory = step.data["signatory"]
    case.signatory_position = step.data["signatory_position"]
    _announce(step)


def _take_notification(step: _Step) -> None:
    step.case.notified_date = step.received_date
    step.case.description = step.data["description"]
    _announce(step)


def _announce(step: _Step) -> None:
    case = step.case
    if case.notified_date and case.certificate_date:
        due = registrants_notice_due(
            notified_date=case.notified_date, certificate_date=case.certificate_date
        )
        step.open_deadline(
            TELL_REGISTRANTS,
            start_date=due.start_date,
            due_date=due.due_date,
            basis=str(due.working).removesuffix("."),
        )
    step.notify(Role.DISTRIBUTOR, *APPLICANTS, headline=step.summary)


declare_claim_actions(Reclassification, confirmers=RECORDERS)
