"""Money, as other kinds of case show it on their own pages."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from casework.access import Viewer
from casework.models import Organisation
from casework.panels import Fact, Panel
from casework.roles import DETAILS
from rebates.models import StatementState
from rebates.models.statements import UNKNOWN_REGISTRANT
from rebates.queries.extracts import Extract
from rebates.queries.outcomes import statement_of, supplements_gbp
from schedule32.lines import EXCLUSIONS, Line, transmission_note
from schedule32.pricing import Rebate
from schedule32.working import pounds

_OF_THE_OUTCOME = ("Band change", "Period")


def statement_panel(viewer: Viewer[Any], *, part: str = DETAILS) -> Panel | None:
    """The statement that the viewer's case led to, if any. It shows every Registrant's money, so
    `part` must be one that a mere Registrant cannot see."""
    if (statement := statement_of(viewer.case)) is None:
        return None
    extract, since = Extract(statement), supplements_gbp(statement)
    may_open = viewer.visible_cases.filter(pk=statement.pk).exists()
    facts = [
        Fact("Statement", statement.reference, statement.get_absolute_url() if may_open else ""),
        Fact("Stage", StatementState(statement.state).label, hint=statement.waiting_for),
        *(Fact(label, value) for label, value in extract.facts if label in _OF_THE_OUTCOME),
        Fact("Supplements since", None if since is None else pounds(since)),
    ]
    context = {"extract": extract, "facts": facts}
    return Panel(
        extract.heading, template="rebates/statement_heading.html", context=context, part=part
    )


def estimate_panel(
    rebate: Rebate, *, part: str = DETAILS, title: str = "What is at stake"
) -> Panel:
    """`rebate` comes from `rebates.queries.estimates`."""
    context = {
        "rebate": rebate,
        "transmission": transmission_note(rebate.lines),
        "method": EXCLUSIONS,
        **lines_context(_with_names(rebate.lines), rebate.total_gbp),
    }
    return Panel(title, template="rebates/estimate.html", context=context, part=part)


def lines_context(rows: Sequence[tuple[Line, str]], total_gbp: Decimal | None) -> dict[str, Any]:
    sources = list(dict.fromkeys(line.source for line, _ in rows))
    return {
        "rows": [(line, name, sources.index(line.source) + 1) for line, name in rows],
        "sources": sources,
        "total_gbp": total_gbp,
        "names_registrants": any(name for _, name in rows),
        "names_meters": len({line.meter for line, _ in rows}) > 1,
    }


def _with_names(lines: Sequence[Line]) -> list[tuple[Line, str]]:
    known = Organisation.objects.in_bulk({line.registrant for line in lines if line.registrant})
    unknown = UNKNOWN_REGISTRANT if known else ""
    return [(line, known[line.registrant].name if line.registrant else unknown) for line in lines]
