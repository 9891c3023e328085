"""A statement's own page."""

from collections.abc import Iterator
from dataclasses import replace

from django.urls import reverse

from casework.access import Viewer
from casework.panels import Fact, Panel
from casework.roles import SUMMARY, Role
from rebates.models import Statement
from rebates.panels.outcomes import lines_context
from rebates.queries.extracts import Extract, extract_for
from schedule32.working import pounds

_KEEPERS = (Role.DISTRIBUTOR, Role.SECRETARIAT)


def statement_page_panels(viewer: Viewer[Statement]) -> list[Panel]:
    """Each is drawn from the reader's own extract, so all belong to the summary."""
    extract = extract_for(viewer)
    panels = [*_heading(viewer, extract), *_working(viewer, extract)]
    return [replace(panel, part=SUMMARY) for panel in panels]


def _heading(viewer: Viewer[Statement], extract: Extract) -> Iterator[Panel]:
    statement, keeps = extract.statement, viewer.has(*_KEEPERS)
    links = (
        {"Site": reverse("site", args=[statement.site_id])} if statement.site_id and keeps else {}
    )
    facts = [Fact(label, value, links.get(label, "")) for label, value in extract.facts]
    context = {"extract": extract, "facts": facts}
    yield Panel(extract.heading, template="rebates/statement_heading.html", context=context)
    if extract.warnings:
        yield Panel(
            "What is missing" if statement.waiting_for else "Read this with the figures",
            text="\n\n".join(extract.warnings),
            template="rebates/missing_charges.html" if statement.waiting_for and keeps else "",
            is_warning=True,
        )
    if (effect := extract.unit_rate_effect_gbp) is not None and extract.total_gbp is not None:
        facts = [
            Fact("Fixed charges", pounds(extract.total_gbp), hint="The statement's total"),
            Fact(
                "Unit charges", pounds(effect), hint="On the consumption given. Not payable here."
            ),
            Fact("Both together", pounds(extract.total_gbp + effect)),
        ]
        yield Panel("The effect of unit rates", facts)


def _working(viewer: Viewer[Statement], extract: Extract) -> Iterator[Panel]:
    if extract.steps:
        steps = {"steps": extract.steps, "paragraph": extract.paragraph}
        yield Panel(extract.steps_heading, template="rebates/steps.html", context=steps)
    if extract.rows:
        lines = lines_context(extract.rows, extract.total_gbp) | {"method": extract.method}
        yield Panel("Lines", template="rebates/lines.html", context=lines)
    if extract.items:
        yield Panel("Lines", template="rebates/items.html", context={"extract": extract})
    if extract.shares:
        # An operator's menu does not offer the ledger.
        is_owed = viewer.has(Role.OPERATOR) and any(share.payable_gbp for share in extract.shares)
        shares = {"extract": extract, "ledger_url": reverse("ledger") if is_owed else ""}
        yield Panel("Payment", template="rebates/shares.html", context=shares)
    if extract.transmission_note:
        yield Panel("Transmission charges", text=extract.transmission_note)
    if extract.readings:
        readings = {"steps": extract.readings}
        yield Panel("Where the Schedule is silent", template="rebates/steps.html", context=readings)
