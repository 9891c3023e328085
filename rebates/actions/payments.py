"""What people do with a statement: issue it, and record how each share was paid."""

from functools import partial

from casework.actions import ALWAYS, Step, action, slow
from casework.errors import Refusal
from casework.roles import CLAIMANTS, Role
from rebates.actions.statements import PRINCIPALS, bring_up_to_date
from rebates.forms.statements import ConsumptionForm, IssueForm, SettleForm, WithdrawCreditNoteForm
from rebates.models import Share, Statement, StatementState
from rebates.queries.figures import revisions
from schedule32.working import long_date, pounds

SHARE = "share-"


def part_of(payee_id: int | None) -> str:
    """Name the part of the timeline that one Registrant shares with the principals."""
    return f"{SHARE}{payee_id}"


def _has_every_payee(step: Step[Statement]) -> None:
    if any(share.payee_id is None and share.payable_gbp for share in step.case.shares.all()):
        raise Refusal(
            "The register names no Registrant for some of these days, so there is nobody to pay. "
            "Record the Registrant on the site's page first."
        )


def _is_up_to_date(step: Step[Statement]) -> None:
    statement = step.case
    if statement.site and any(each.draft == statement for each in revisions(statement.site)):
        raise Refusal(
            "The register or the charges have changed since this was priced. Choose “Check the "
            "figures again” first."
        )


@action(
    Statement,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Issue the statement",
    done="Statement issued",
    form=IssueForm,
    guards=[_has_every_payee, slow(_is_up_to_date)],
    style="primary",
)
def issue(step: Step[Statement]) -> None:
    """Once issued it never changes. Any later correction comes as a supplementary statement."""
    statement = step.case
    if step.data["digest"] not in ("", statement.digest):
        raise Refusal("The figures have changed since you read them. Read the statement again.")
    statement.issued_date = step.received_date
    step.target = _payment_state(statement)
    step.detail = {"total_gbp": statement.total_gbp, "digest": statement.digest}
    step.notify(*PRINCIPALS, Role.REGISTRANT)


@action(
    Statement,
    by=[Role.DISTRIBUTOR],
    recorded_by=[Role.SECRETARIAT],
    label="Record a credit note",
    done="Credit note recorded",
    form=SettleForm,
    style="primary",
)
def settle(step: Step[Statement, SettleForm]) -> None:
    """The statement is settled once each payee has a credit note."""
    share = step.form.share
    share.credit_note, share.settled_date = step.data["credit_note"], step.data["settled_date"]
    step.summary = (
        f"{pounds(share.payable_gbp)} settled with {share.payee_name} by {share.credit_note}, "
        f"dated {long_date(step.data['settled_date'])}"
    )
    _record(step, share)
    step.target = _payment_state(step.case)


def _has_a_credit_note(step: Step[Statement]) -> None:
    if not any(share.credit_note for share in step.case.shares.all()):
        raise Refusal("No credit note has been recorded.")


@action(
    Statement,
    by=[Role.DISTRIBUTOR, Role.SECRETARIAT],
    label="Withdraw a credit note",
    minor=True,
    done="Credit note withdrawn",
    form=WithdrawCreditNoteForm,
    guards=[_has_a_credit_note],
)
def withdraw_credit_note(step: Step[Statement, WithdrawCreditNoteForm]) -> None:
    """For one recorded in error. The sum is owed again, and its payee will see your reason."""
    share = step.form.share
    step.summary = f"{share.credit_note} withdrawn, for {share.payee_name}"
    step.note = step.data["reason"]
    share.credit_note, share.settled_date = "", None
    _record(step, share)


def _record(step: Step[Statement], share: Share) -> None:
    share.save(update_fields=["credit_note", "settled_date"])
    step.part = part_of(share.payee_id)
    people = share.payee.people.filter(is_active=True) if share.payee else ()
    step.notify(*CLAIMANTS, people=people)


def _payment_state(statement: Statement) -> str:
    owing = any(share.is_outstanding for share in Share.objects.filter(statement=statement))
    return StatementState.ISSUED if owing else StatementState.SETTLED


def _unit_rates_differ(step: Step[Statement]) -> None:
    if step.case.original_id:
        raise Refusal("A supplement uses the consumption given on the first statement.")
    if not step.case.unit_rates_differ:
        raise Refusal("Unit rates are the same in both bands, so consumption makes no difference.")


@action(
    Statement,
    by=[*CLAIMANTS, Role.DISTRIBUTOR, Role.SECRETARIAT],
    label="Give consumption",
    done="Consumption given",
    form=ConsumptionForm,
    guards=[_unit_rates_differ],
    states=[StatementState.CALCULATED],
)
def give_consumption(step: Step[Statement]) -> None:
    """Unit rates differ between the two bands. Give what the site used in each time band, and the
    statement shows that effect beside the rebate. The sum payable stays the same."""
    used = [step.data[f"{colour}_kwh"] for colour in ("red", "amber", "green")]
    step.case.consumption[step.data["year"]] = [str(kwh) for kwh in used]
    step.summary = "Consumption given for {}: {:,} red, {:,} amber and {:,} green kWh".format(
        step.data["year"], *used
    )
    _then_check(step)


def _is_priced_here(step: Step[Statement]) -> None:
    if not step.case.site_id:
        raise Refusal("These figures were fixed when the claim was decided.")


@action(
    Statement,
    by=[Role.DISTRIBUTOR, Role.SECRETARIAT],
    label="Check the figures again",
    minor=True,
    done="Checked against the register and the charges",
    guards=[_is_priced_here],
    states=ALWAYS,
)
def check_again(step: Step[Statement]) -> None:
    """Reband does this itself soon after the register or the charges change. A statement that is
    not yet issued is priced again. One that is issued gets a supplement for any difference."""
    _then_check(step)


def _then_check(step: Step[Statement]) -> None:
    assert step.case.site is not None
    step.then(partial(bring_up_to_date, site=step.case.site, now=step.now))
