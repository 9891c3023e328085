"""As much of a statement as one reader may see. Every page, answer and download starts here."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from casework.access import Viewer
from casework.models import Organisation
from casework.roles import DETAILS
from rebates.models import Share, Statement, StatementItem, StatementLine, StatementState
from schedule32 import lines as sums
from schedule32.backdating import Route
from schedule32.lines import NOTHING, Line
from schedule32.working import long_date, pounds

_NIL = "Nothing is payable."


@dataclass(frozen=True)
class Extract:
    """The whole statement, or with `only_for` one Registrant's lines and nothing of the case."""

    statement: Statement
    only_for: Organisation | None = None

    @property
    def is_whole(self) -> bool:
        return self.only_for is None

    @cached_property
    def shares(self) -> list[Share]:
        shares = self.statement.shares.all()
        return [s for s in shares if self.only_for is None or s.payee_id == self.only_for.pk]

    @cached_property
    def rows(self) -> list[tuple[Line, str]]:
        """Each line, with its Registrant's name."""
        stored = StatementLine.objects.filter(share__in=self.shares).select_related("share")
        return [(row.as_line(), row.share.payee_name) for row in stored]

    @property
    def lines(self) -> list[Line]:
        return [line for line, _ in self.rows]

    @cached_property
    def items(self) -> list[StatementItem]:
        if self.statement.site_id:
            return []
        return list(StatementItem.objects.filter(share__in=self.shares))

    @property
    def total_gbp(self) -> Decimal | None:
        if self.statement.total_gbp is None:
            return None
        return sum((share.total_gbp for share in self.shares), NOTHING)

    @property
    def payable_gbp(self) -> Decimal | None:
        if self.statement.total_gbp is None:
            return None
        return sum((share.payable_gbp for share in self.shares), NOTHING)

    @property
    def _covers_the_window(self) -> bool:
        return self.is_whole and not self.statement.original_id

    @property
    def from_date(self) -> date | None:
        if self._covers_the_window:
            return self.statement.from_date
        return min((line.start_date for line in self.lines), default=None)

    @property
    def to_date(self) -> date | None:
        if self._covers_the_window:
            return self.statement.to_date
        return max((line.end_date for line in self.lines), default=None)

    @property
    def heading(self) -> str:
        if self.statement.original_id:
            return "Supplementary statement"
        return "Additional charge" if self.statement.is_charge else "Rebate statement"

    @property
    def headline(self) -> str:
        total, payable = self.total_gbp, self.payable_gbp
        if self.statement.state == StatementState.CANCELLED:
            return "The difference has gone away, so nothing is due."
        if total is None or payable is None:
            return "This cannot be priced yet, because some published charges are missing."
        if not (self.is_whole or self.shares):
            return "None of these lines is yours, so only the band change concerns you."
        if payable == total and total:
            debtor = "by" if total > 0 else "to"
            return f"{pounds(abs(total))} is payable {debtor} {self.statement.distributor_name}."
        if payable == total:
            moved = any(share.payable_gbp for share in self.shares)
            return "Money moves between Registrants, and nets to nothing." if moved else _NIL
        due = f"{pounds(payable)} is payable" if payable else "nothing is payable"
        return (
            f"The lines come to {pounds(total)}. A Registrant is not charged where the correct "
            f"band costs it more, so {due}."
        )

    @property
    def facts(self) -> list[tuple[str, str]]:
        statement, start, end = self.statement, self.from_date, self.to_date
        facts = [
            ("Site" if statement.site_id else "Network", statement.about),
            ("Distributor", statement.distributor_name),
            ("Prepared for", str(self.only_for or "")),
            ("Band change", statement.band_change),
            (
                "Period",
                f"{long_date(start)} to {long_date(end)}" if start and end and start <= end else "",
            ),
            ("Basis", Route(statement.route).label if self.is_whole and statement.route else ""),
            ("Case", statement.case_reference if self.is_whole else ""),
            ("Supplements", str(statement.original or "")),
            ("Issued", long_date(statement.issued_date) if statement.issued_date else "Not yet"),
        ]
        return [(label, value) for label, value in facts if value]

    @property
    def steps(self) -> list[str]:
        """Which rule set the start date, and what the cap cut off. That tells of the case, but a
        supplement's first step, which says why there is one, does not."""
        steps: list[str] = self.statement.steps
        return steps if self.is_whole else steps[:1] if self.statement.original_id else []

    @property
    def steps_heading(self) -> str:
        if self.statement.original_id:
            return "Why there is a supplement"
        return "How the dates were set" if self.statement.site_id else "How it was worked out"

    @property
    def paragraph(self) -> str:
        return self.statement.paragraph if self.is_whole else ""

    @property
    def readings(self) -> list[str]:
        return self.statement.readings if self.is_whole else []

    @property
    def warnings(self) -> list[str]:
        notes = [self.statement.waiting_for, *self.statement.notes] if self.is_whole else []
        return [*filter(None, notes), *sums.warnings_about(self.lines)]

    @property
    def unit_rate_effect_gbp(self) -> Decimal | None:
        return sums.unit_rate_effect(self.lines)

    @property
    def transmission_gbp(self) -> Decimal | None:
        return sums.transmission_indication(self.lines)

    @property
    def transmission_note(self) -> str:
        if not self.statement.original_id:
            return sums.transmission_note(self.lines)
        if not (moved := self.transmission_gbp):
            return ""
        return (
            f"These lines {'add' if moved > 0 else 'take'} {pounds(abs(moved))} "
            f"{'to' if moved > 0 else 'from'} the indicated saving on the transmission (TNUoS) "
            "residual. That is billed apart, and is not in the total."
        )

    @property
    def method(self) -> str:
        if not self.statement.site_id:
            return sums.EXCLUSIONS
        return (
            "Each line is the fixed charge billed, less the correct one, times its days, rounded "
            f"half up to the penny. The total is their sum. {sums.EXCLUSIONS}"
        )

    @property
    def has_several_meters(self) -> bool:
        return len({line.meter for line in self.lines}) > 1


def extract_for(viewer: Viewer[Statement]) -> Extract:
    if viewer.sees(DETAILS):
        return Extract(viewer.case)
    assert viewer.user is not None
    assert viewer.user.organisation is not None
    return Extract(viewer.case, only_for=viewer.user.organisation)
