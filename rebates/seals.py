"""What `audit verify` checks of statements and imported charges."""

from django.db.models import Q

from casework.audit.sealing import Rows, Seals
from rebates.models import Share, Statement, StatementItem, StatementLine
from rebates.models.charges import BandCharge, ChargeIssue, Llfc

_OPENINGS = ("upload", "type_residuals")


def _issued_figures(statement: Statement) -> dict[str, object]:
    """Read the sums. The database refuses to change these rows, but a restore must add them."""
    if statement.issued_date is None:
        return {}
    lines = StatementLine.objects.filter(share__statement=statement)
    items = StatementItem.objects.filter(share__statement=statement)
    return {
        "total_gbp": statement.total_gbp,
        # Stored seals were made from these columns, so another column needs a name of its own.
        "shares": list(statement.shares.values_list("payee", "total_gbp", "payable_gbp")),
        "payee_names": list(statement.shares.values_list("payee_name", flat=True)),
        "lines": list(lines.values_list("share", "start_date", "end_date", "amount_gbp")),
        "items": list(items.values_list("share", "description", "amount_gbp")),
    }


STATEMENT_SEALS = Seals(
    # The total is sealed on issue, and the sweep keeps the rest up to date.
    except_columns=["total_gbp", "in_scotland", "last_allocation", "last_registration"],
    values=_issued_figures,
    rows={
        "credit_notes": Rows(
            model=Share,
            case="statement",
            where=~Q(credit_note=""),
            columns="payee credit_note settled_date",
            changed_by=["settle", "withdraw_credit_note"],
        )
    },
)

CHARGE_IMPORT_SEALS = Seals(
    rows={
        "issue_details": Rows(
            model=ChargeIssue,
            case="case",
            columns="distributor gsp_group start_year source sha256 publisher status boundaries "
            "ehv_sites warnings version accepted_at",
            changed_by=[*_OPENINGS, "accept"],
        ),
        "charges": Rows(
            model=BandCharge,
            case="issue__case",
            columns="tariff band fixed_p_day red_p_kwh amber_p_kwh green_p_kwh capacity_p_kva_day",
            changed_by=_OPENINGS,
        ),
        "llfcs": Rows(
            model=Llfc,
            case="issue__case",
            columns="code tariff band is_closed",
            changed_by=_OPENINGS,
        ),
    }
)
