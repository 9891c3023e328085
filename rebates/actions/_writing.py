"""Writing figures on a statement that has not been issued."""

from casework.actions import Step
from casework.models import Organisation
from casework.roles import Role
from rebates.models import Share, Statement, StatementItem, StatementLine
from rebates.models.statements import UNISSUED, UNKNOWN_REGISTRANT
from rebates.queries.figures import Figures
from rebates.queries.ledger import registrants_billing
from schedule32.lines import NOTHING


def write_figures(step: Step[Statement], figures: Figures) -> None:
    statement = step.case
    assert statement.state in UNISSUED, "An issued statement never changes."
    for name in ("from_date", "to_date", "capped", "is_charge", "waiting_for", "digest"):
        setattr(statement, name, getattr(figures, name))
    statement.total_gbp = None if figures.waiting_for else sum(figures.totals.values(), NOTHING)
    statement.paragraph = figures.working.paragraph
    statement.unit_rates_differ = any(line.unit_rates_differ for line in figures.lines)
    statement.steps, statement.notes = list(figures.working.steps), list(figures.notes)
    statement.readings = [reading.text for reading in figures.working.readings]
    if not statement.original_id:
        statement.title = "Additional charge" if figures.is_charge else "Rebate"
    shares = _write_shares(statement, figures)
    if statement.site_id:
        _admit_registrants(step, [share.payee for share in shares if share.payee])
    step.detail = {"total_gbp": statement.total_gbp, "digest": statement.digest}


def _write_shares(statement: Statement, figures: Figures) -> list[Share]:
    statement.shares.all().delete()
    known = Organisation.objects.in_bulk([payee for payee in figures.payable if payee])
    shares, totals = {}, figures.totals
    for key, payable in figures.payable.items():
        payee = known[key] if key else None
        shares[key] = statement.shares.create(
            payee=payee,
            payee_name=payee.name if payee else UNKNOWN_REGISTRANT,
            total_gbp=totals.get(key, NOTHING),
            payable_gbp=payable,
        )
    StatementLine.objects.bulk_create(
        StatementLine.of(line, shares[line.registrant]) for line in figures.lines
    )
    StatementItem.objects.bulk_create(
        StatementItem(share=share, **vars(item))
        for share in shares.values()
        for item in figures.items
    )
    return list(shares.values())


def _admit_registrants(step: Step[Statement], payees: list[Organisation]) -> None:
    """Those with lines, and whoever bills the new band. One recorded in error is shut out."""
    statement = step.case
    admitted = payees if statement.original_id else [*payees, *registrants_billing(statement)]
    for party in list(statement.party_list):
        if party.role == Role.REGISTRANT and party.organisation not in admitted:
            step.add_party(party.organisation, Role.REGISTRANT, has_access=False)
    for registrant in dict.fromkeys(admitted):
        step.add_party(registrant, Role.REGISTRANT)
