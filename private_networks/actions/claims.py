"""The claim of Part 5, from the application to each year's statement."""

from datetime import date
from functools import partial

from casework.actions import Step, action, opening, perform
from casework.errors import Refusal
from casework.forms import ReasonForm
from casework.roles import Role
from casework.timers import deadlines
from casework.timers.deadlines import Duty
from private_networks.actions.register import lock_system
from private_networks.actions.statements import state_rebate
from private_networks.forms import claims as forms
from private_networks.models import ClaimState
from private_networks.models import PrivateNetworkClaim as Claim
from private_networks.models.claims import period_name
from private_networks.queries import claims, systems
from private_networks.queries.pricing import Pricing, price_system
from schedule32.dcp328.rebates import TARGET_WORKING_DAYS, period_end
from schedule32.working import long_date, pounds
from schedule32.working_days import ONE_DAY

_GAPS_NAMED = 3
_APPLICANTS = (Role.OPERATOR, Role.AGENT)
_BY_POST_TOO = [Role.SECRETARIAT]
_EVIDENCE, _YEARLY = "187 of DCP328", "188 of DCP328"

# The targets are Reband's own, so they cite no paragraph.
_target = partial(
    Duty, paragraph="", owed_by=[Role.DISTRIBUTOR], working_days=TARGET_WORKING_DAYS, is_target=True
)
DECIDE = _target("decide", "Decide the claim")
CALCULATE = _target("calculate", "Make the statement")
YEAR_END = Duty("year-end", "End of the charging year", _YEARLY, [], on_expiry="open_calculation")


@opening(
    Claim,
    by=[Role.CUSTOMER, Role.AGENT],
    label="Claim a rebate",
    done="Claim made",
    paragraph=_EVIDENCE,
    form=forms.ApplicationForm,
    recorded_by=_BY_POST_TOO,
)
def apply(step: Step[Claim]) -> None:
    """Show the distributor that your network is Fully Settled. You apply only once."""
    system = lock_system(step.data["system"].pk)
    if reason := system.no_rebate:
        raise Refusal(str(reason), _EVIDENCE)
    if other := claims.open_claim_on(system):
        raise Refusal(f"This network already has an open claim, {other.reference}.")
    step.begin(
        Claim(
            state=ClaimState.APPLIED,
            title="Private network rebate",
            subject=system.name,
            system=system,
            fully_settled_date=step.data["fully_settled_since"],
            explanation=step.data["explanation"],
        )
    )
    step.add_party(system.operator, Role.OPERATOR)
    if step.actor != system.operator:
        appointment = systems.appointments_of(step.actor).get(customer=system.operator)
        step.add_party(step.actor, Role.AGENT, appointment=appointment)
    step.add_party(system.distributor, Role.DISTRIBUTOR)
    step.open_deadline(DECIDE)
    step.notify(*_APPLICANTS, Role.DISTRIBUTOR)


@action(
    Claim,
    by=_APPLICANTS,
    label="Add evidence",
    done="Evidence added",
    paragraph=_EVIDENCE,
    form=forms.EvidenceForm,
    states=[ClaimState.APPLIED],
    recorded_by=_BY_POST_TOO,
)
def add_evidence(step: Step[Claim]) -> None:
    step.note = step.data["note"]
    step.notify(Role.DISTRIBUTOR)


@action(
    Claim,
    by=_APPLICANTS,
    label="Withdraw the claim",
    minor=True,
    done="Claim withdrawn",
    form=ReasonForm,
    recorded_by=_BY_POST_TOO,
    style="warning",
)
def withdraw(step: Step[Claim]) -> None:
    """You can apply again later."""
    step.note = step.data["reason"]
    step.notify(Role.DISTRIBUTOR)


@action(
    Claim,
    by=[Role.DISTRIBUTOR],
    label="Accept the claim",
    done="Claim accepted",
    paragraph=_EVIDENCE,
    form=forms.AcceptanceForm,
    recorded_by=_BY_POST_TOO,
    style="primary",
)
def accept(step: Step[Claim]) -> None:
    """Check the level of connection and the embedded MPANs too, as they set the rebate. From now
    on only you can change them."""
    claim = step.case
    lock_system(claim.system_id)
    claim.from_date = step.data["from_date"]
    claim.reasons = step.note = step.data["reason"]
    step.summary = f"Claim accepted, from {long_date(step.data['from_date'])}"
    step.close_deadline(DECIDE)
    step.notify(*_APPLICANTS)
    _start_period(step, step.data["from_date"])


@action(
    Claim,
    by=[Role.DISTRIBUTOR],
    label="Refuse the claim",
    done="Claim refused",
    paragraph=_EVIDENCE,
    form=forms.RefusalForm,
    recorded_by=_BY_POST_TOO,
    style="warning",
)
def refuse(step: Step[Claim]) -> None:
    """Say what the evidence lacks, so that the operator can apply again."""
    step.case.reasons = step.note = step.data["reason"]
    step.close_deadline(DECIDE)
    step.notify(*_APPLICANTS)


def _period_is_over(step: Step[Claim]) -> None:
    if not step.case.period_is_over(step.today):
        raise Refusal(f"The year runs to {long_date(step.case.period[1])}.", _YEARLY)


@action(
    Claim,
    by=[Role.SYSTEM],
    label="Open the calculation",
    done="Calculation opened",
    paragraph=_YEARLY,
    guards=[_period_is_over],
)
def open_calculation(step: Step[Claim]) -> None:
    step.summary = f"Calculation opened for {period_name(*step.case.period)}"
    _ask_for_the_statement(step)
    step.notify(*_APPLICANTS, Role.DISTRIBUTOR, headline=step.summary)


def _period_has_begun(step: Step[Claim]) -> None:
    if step.today < step.case.period[0]:
        raise Refusal(f"No rebate builds up until {long_date(step.case.period[0])}.", _YEARLY)


@action(
    Claim,
    by=[Role.DISTRIBUTOR],
    label="Calculate early",
    done="Calculation opened early",
    paragraph=_YEARLY,
    form=forms.EarlyCalculationForm,
    guards=[_period_has_begun],
)
def calculate_early(step: Step[Claim]) -> None:
    """Use this if you have agreed not to wait for 31 March. The rest of the year follows then."""
    step.case.period_end_date, step.note = step.data["to_date"], step.data["reason"]
    step.summary = f"Calculation opened early, for {period_name(*step.case.period)}"
    _ask_for_the_statement(step)
    step.notify(*_APPLICANTS)


@action(
    Claim,
    by=[Role.DISTRIBUTOR],
    label="Make the statement",
    done="Rebate calculated",
    paragraph=_YEARLY,
    form=forms.CalculationForm,
    style="primary",
)
def calculate(step: Step[Claim]) -> None:
    """The statement joins your ledger, where you issue it and record its payment."""
    claim = step.case
    first, last = claim.period
    calculation = state_rebate(claim, _priced(claim, first, last), now=step.now)
    step.summary = f"Rebate for {calculation}: {pounds(calculation.rebate_gbp)}"
    step.detail = {"statement": calculation.statement.reference}
    step.close_deadline(CALCULATE)
    if last == claim.end_date:
        step.target = ClaimState.ENDED
    else:
        step.target = ClaimState.ACCEPTED
        _start_period(step, last + ONE_DAY)


def _has_a_statement(step: Step[Claim]) -> None:
    if not claims.calculations_of(step.case):
        raise Refusal("No rebate has been calculated yet.")


@action(
    Claim,
    by=[Role.DISTRIBUTOR],
    label="Correct a rebate",
    done="Rebate corrected",
    paragraph=_YEARLY,
    form=forms.CorrectionForm,
    guards=[_has_a_statement],
    states=[ClaimState.ACCEPTED, ClaimState.CALCULATING, ClaimState.ENDED],
)
def correct(step: Step[Claim, forms.CorrectionForm]) -> None:
    """First put right the MPANs, bills or contributions. The rebate is then worked out again, and
    the difference goes on a new statement."""
    claim, earlier = step.case, step.form.calculation
    pricing = _priced(claim, earlier.from_date, earlier.to_date)
    if pricing.total_gbp == earlier.rebate_gbp:
        raise Refusal(
            f"On the figures held now, the rebate for {earlier} is still "
            f"{pounds(earlier.rebate_gbp)}, so there is nothing to correct."
        )
    calculation = state_rebate(claim, pricing, now=step.now, replacing=earlier)
    step.note, step.detail = step.data["reason"], {"statement": calculation.statement.reference}
    step.summary = (
        f"Rebate for {earlier} corrected from {pounds(earlier.rebate_gbp)} to "
        f"{pounds(calculation.rebate_gbp)}"
    )


@action(
    Claim,
    by=[*_APPLICANTS, Role.DISTRIBUTOR],
    label="End the claim",
    minor=True,
    done="Claim brought to an end",
    paragraph=_EVIDENCE,
    form=forms.EndingForm,
    recorded_by=_BY_POST_TOO,
    style="warning",
)
def end(step: Step[Claim]) -> None:
    """Use this if the network has closed, changed hands or stopped being Fully Settled. The days
    up to then are still rebated."""
    claim, last = step.case, step.data["end_date"]
    first, period_last = claim.period
    claim.end_date, step.note = last, step.data["reason"]
    step.notify(*_APPLICANTS, Role.DISTRIBUTOR)
    if last < first:
        step.target = ClaimState.ENDED
        return
    step.summary = f"The claim ends with {long_date(last)}"
    step.target, claim.period_end_date = ClaimState.CALCULATING, min(last, period_last)
    if claim.state == ClaimState.ACCEPTED:
        _ask_for_the_statement(step)


def _start_period(step: Step[Claim], first: date) -> None:
    claim = step.case
    last = period_end(first, claim_end_date=claim.end_date)
    claim.period_start_date, claim.period_end_date = first, last
    if claim.period_is_over(step.today):
        step.then(lambda: perform(claim, "open_calculation", user=None, now=step.now))
    else:
        basis = f"The calculation for {period_name(first, last)} opens the next day."
        # Nobody owes anything, so there is no reminder before the day.
        step.open_deadline(YEAR_END, due_date=last, basis=basis, remind_date=last + ONE_DAY)


def _ask_for_the_statement(step: Step[Claim]) -> None:
    if wait := step.case.open_deadline(YEAR_END.key):
        # However late the sweep, nobody has missed anything.
        deadlines.cancel(step.case, wait, min(step.today, wait.due_date))
    step.open_deadline(CALCULATE)


def _priced(claim: Claim, first: date, last: date) -> Pricing:
    """Under the system's lock, so that no upload lands halfway through."""
    pricing = price_system(lock_system(claim.system_id), first, last)
    if pricing.missing:
        more = len(pricing.missing[_GAPS_NAMED:])
        named = " ".join(pricing.missing[:_GAPS_NAMED])
        raise Refusal(named + (f" There are {more:,} more like these." if more else ""), _YEARLY)
    return pricing
