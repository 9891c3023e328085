"""The transitional process of paragraph 5, judged by its dates in 2021."""

from datetime import date

from banding.actions import fill_billed_history, lock_site
from banding.models import Origin
from banding.spans import Finding
from casework.actions import Step, action, opening
from casework.errors import Refusal, Untimely
from casework.roles import CLAIMANTS, Role
from casework.timers.deadlines import Duty
from reclassification.actions.shared import APPLICANTS, RECORDERS, refuse_if
from reclassification.forms import transitional as forms
from reclassification.models import TransitionalCase
from schedule32 import transitional
from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.bands import PriceControlPeriod
from schedule32.terms import Band, Tariff
from schedule32.working import long_date

NOTICE = Duty("notice", "Tell the Registrants", "5.3", [Role.DISTRIBUTOR])
CHALLENGE = Duty("challenge", "Challenge the band", "5.3", APPLICANTS, on_expiry="let_stand")
AGREEMENT = Duty(
    "agreement", "Agree a band", "5.3", [Role.DISTRIBUTOR, *APPLICANTS], on_expiry="let_stand"
)
_Step = Step[TransitionalCase]


@opening(
    TransitionalCase,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Record a reclassification of 2021",
    done="Reclassification recorded",
    paragraph="5",
    form=forms.DeterminationForm,
)
def determine(step: _Step) -> None:
    """A site changed class in 2021 according to whether its certificate had arrived by 31 July.
    Enter each step with the date on which it really happened."""
    site, certificate_date = lock_site(step.data["mpan"]), step.data["certificate_received_on"]
    if TransitionalCase.objects.filter(site=site).exists():
        step.reject("mpan", "This site’s reclassification has just been recorded.")
    cut_off = transitional.CERTIFICATE_DUE_DATE
    if certificate_date is None and step.today <= cut_off:
        raise Refusal(f"A certificate can still arrive until {long_date(cut_off)}.", "5.2")
    case = step.begin(
        TransitionalCase(
            state="determined",
            title="Transitional reclassification",
            subject=", ".join(filter(None, [site.name, site.meter_label])),
            received_date=min(certificate_date or cut_off, cut_off),
            site=site,
            tariff=step.data["tariff"],
            certificate_date=certificate_date,
            determined_band=step.data["band"] or Band.NONE,
        )
    )
    step.add_party(site.distributor, Role.DISTRIBUTOR)
    step.summary = f"Reclassified as a {case.classified.classification.label}"
    _set_timer(step, NOTICE, transitional.NOTICE_DUE_DATE)


@action(
    TransitionalCase,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Record the notice to the Registrants",
    done="Registrants told of the reclassification",
    paragraph="5.3",
    form=forms.TransitionalNoticeForm,
    style="primary",
)
def notify_registrants(step: _Step) -> None:
    """The Registrants, the Customer and its agents can then see this case."""
    case = step.case
    case.notified_date = step.received_date = step.data["told_on"]
    for registrant in (step.data["import_registrant"], step.data["export_registrant"]):
        if registrant:
            step.add_party(registrant, Role.REGISTRANT)
    if customer := case.site.customer:
        step.add_party(customer, Role.CUSTOMER)
        for appointment in customer.appointments_made.filter(withdrawn_at=None):
            step.add_party(appointment.agent, Role.AGENT, appointment=appointment)
    late = ", which was late" if transitional.notice_was_late(step.received_date) else ""
    step.summary = f"Registrants told on {long_date(step.received_date)}{late}"
    step.close_deadline(NOTICE)
    _set_timer(step, CHALLENGE, transitional.CHALLENGE_DUE_DATE)
    step.notify(*APPLICANTS)


def _challenged_in_time(step: _Step) -> None:
    assert step.case.notified_date is not None
    if bar := transitional.challenge_bar(
        notified_date=step.case.notified_date, challenged_date=step.received_date
    ):
        raise Untimely(str(bar), bar.paragraph)


@action(
    TransitionalCase,
    by=APPLICANTS,
    recorded_by=RECORDERS,
    label="Challenge the band",
    done="Band challenged",
    paragraph="5.3",
    form=forms.ChallengeForm,
    guards=[_challenged_in_time],
)
def challenge(step: _Step) -> None:
    """If no other band is agreed by 31 October 2021, the distributor's band is used."""
    case = step.case
    case.challenged_date, case.band_sought = step.received_date, step.data["band_sought"]
    case.challenge_reasons = step.data["case"]
    step.close_deadline(CHALLENGE)
    _set_timer(step, AGREEMENT, transitional.AGREEMENT_DUE_DATE)
    step.notify(Role.DISTRIBUTOR)


@action(
    TransitionalCase,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Record the agreed band",
    done="Band agreed",
    paragraph="5.3",
    form=forms.AgreementForm,
    style="primary",
)
def record_agreement(step: _Step) -> None:
    """This closes the case. The band goes on the register for any days from April 2022 to March
    2026 on which the register has none."""
    case, day = step.case, step.data["agreed_on"]
    assert case.challenged_date is not None
    refuse_if(transitional.agreement_bar(challenged_date=case.challenged_date, agreed_date=day))
    case.agreed_date = step.received_date = day
    case.agreed_band = step.data["band"]
    step.close_deadline(AGREEMENT)
    _use_band(step)


def _time_has_run_out(step: _Step) -> None:
    what, last = (
        ("A band can be agreed", transitional.AGREEMENT_DUE_DATE)
        if step.case.challenged_date
        else ("The band can be challenged", transitional.CHALLENGE_DUE_DATE)
    )
    if step.today <= last:
        raise Refusal(f"{what} until {long_date(last)}.", "5.3")


@action(
    TransitionalCase,
    by=[Role.DISTRIBUTOR, Role.SECRETARIAT, Role.SYSTEM],
    label="Close with the distributor’s band",
    done="The distributor’s band stands",
    paragraph="5.3",
    guards=[_time_has_run_out],
)
def let_stand(step: _Step) -> None:
    """Do this if no other band was agreed in time. The band goes on the register for any days
    from April 2022 to March 2026 on which the register has none."""
    _use_band(step)


def _use_band(step: _Step) -> None:
    case = step.case
    used = case.band_to_use()
    finding = Finding(
        from_date=BANDED_CHARGES_BEGAN,
        to_date=PriceControlPeriod.containing(BANDED_CHARGES_BEGAN).end_date,
        tariff=Tariff(case.tariff),
        band=used.band,
    )
    fill_billed_history(
        site=case.site,
        billed=[finding],
        now=step.now,
        paragraph="5.3",
        origin=Origin.CASE,
        reference=case.reference,
    )
    step.summary = str(used.working)
    step.notify(Role.REGISTRANT, *CLAIMANTS)


def _set_timer(step: _Step, duty: Duty, due_date: date) -> None:
    """A date already past gets none: it would close the case while its history is being entered."""
    if step.today <= due_date:
        step.open_deadline(duty, due_date=due_date, basis="The Schedule fixes this date")
