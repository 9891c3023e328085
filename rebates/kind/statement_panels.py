"""A statement's own page."""

from collections.abc import Iterator

from django.urls import reverse

from casework.access import Viewer
from casework.panels import Fact, Panel
from casework.roles import SUMMARY, Role
from rebates.models import Statement
from rebates.panels import lines_context
from rebates.queries.extracts import Extract, extract_for
from schedule32.working import pounds


def panels_for(viewer: Viewer[Statement]) -> Iterator[Panel]:
    """Each is drawn from the reader's own extract, so all belong to the summary."""
    extract = extract_for(viewer)
    statement = extract.statement
    yield Panel(
        extract.heading,
        template="rebates/statement_heading.html",
        context={"extract": extract, "facts": _facts(viewer, extract)},
        part=SUMMARY,
    )
    if extract.warnings:
        text = "\n\n".join(extract.warnings)
        yield Panel("Read this with the figures", text=text, is_warning=True, part=SUMMARY)
    if extract.steps:
        title = "How the dates were set" if statement.site_id else "How it was worked out"
        context = {"steps": extract.steps, "paragraph": statement.paragraph}
        yield Panel(title, template="rebates/steps.html", context=context, part=SUMMARY)
    if extract.rows:
        context = lines_context(extract.rows, extract.total_gbp) | {"method": extract.method}
        yield Panel("Lines", template="rebates/lines.html", context=context, part=SUMMARY)
    for title, template, shown in (
        ("Lines", "rebates/items.html", extract.items),
        ("Payment", "rebates/shares.html", extract.shares),
    ):
        if shown:
            yield Panel(title, template=template, context={"extract": extract}, part=SUMMARY)
    yield from _beside_the_total(extract)
    if extract.readings:
        context = {"steps": extract.readings}
        yield Panel("Where the Schedule is silent", template="rebates/steps.html", context=context)


def _facts(viewer: Viewer[Statement], extract: Extract) -> list[Fact]:
    site = extract.statement.site
    keeps_register = viewer.has(Role.DISTRIBUTOR, Role.SECRETARIAT)
    links = {"Site": reverse("site", args=[site.pk])} if site and keeps_register else {}
    return [Fact(label, value, links.get(label, "")) for label, value in extract.facts]


def _beside_the_total(extract: Extract) -> Iterator[Panel]:
    if (effect := extract.unit_rate_effect_gbp) is not None and extract.total_gbp is not None:
        facts = [
            Fact("Fixed charges", pounds(extract.total_gbp), hint="The statement's total"),
            Fact(
                "Unit charges", pounds(effect), hint="On the consumption given. Not payable here."
            ),
            Fact("Both together", pounds(extract.total_gbp + effect)),
        ]
        yield Panel("The effect of unit rates", facts, part=SUMMARY)
    if extract.transmission_note:
        yield Panel("Transmission charges", text=extract.transmission_note, part=SUMMARY)
