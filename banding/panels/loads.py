"""What a job is doing, what was wrong with a file, and what a load changes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from banding.models import Load, LoadState
from banding.queries.jobs import progress_of
from casework.models import Case
from casework.panels import Fact, Panel
from casework.roles import DETAILS
from schedule32.allocation import Basis
from schedule32.bands import PriceControlPeriod
from schedule32.terms import Band, Classification, Group
from schedule32.working import count_of, in_a_sentence

_SUPPLIERS_NAMED = 30
_COUNTS = {
    "new_sites": ("Sites new to the register", ""),
    "added": ("Sites given a band for the period", ""),
    "replaced": ("Allocations replaced", "The old ones stay in each site’s history."),
    "unchanged": ("Bands that already agree", ""),
    "kept_for_a_case": (
        "Bands kept because of a case",
        "The files give another band, but a case has set this one or is still open (4.5).",
    ),
    "kept_for_the_period": (
        "Bands kept until the period ends",
        "The files give another band, but a site does not move in mid-period (4.5).",
    ),
    "certified": ("Sites that stay Non-Final Demand", "A case has certified them (1.10)."),
    "carried_on": (
        "Sites whose band carries on",
        "The review’s boundaries were published after the period began (3.6).",
    ),
    "taken_out": (
        "Registered sites taken out of the bands",
        "The files call them unmetered or domestic (1.2, 1.4).",
    ),
    "marked_but_kept": (
        "Sites called unmetered or domestic that keep their band",
        "The period has begun, or the band rests on a case (4.5).",
    ),
    "absent": ("Sites on the register but not in the files", "None is removed."),
    "absent_with_a_figure": ("Of those, banded on their last figure", ""),
    "absent_with_no_figure": (
        "Of those, left in their old band",
        "The register has no figure for them. Add them to the files to have them re-assessed.",
    ),
    "new_meters": ("Meters new to the register", ""),
    "changed_sites": ("Sites with new details", ""),
    "changed_meters": ("Meters with new details", ""),
    "new_registrations": ("Meters given their first Registrant", ""),
    "changed_registrations": ("Changes of Registrant", ""),
}
_CHANGES = ("added", "replaced", "taken_out", "new_meters", "changed_sites", "changed_meters")
_CHANGES_OF_REGISTRANT = ("new_registrations", "changed_registrations")


def job_panels(case: Case, report: dict[str, Any], part: str = DETAILS) -> Iterator[Panel]:
    if progress := progress_of(case):
        context = {"progress": progress}
        yield Panel("Progress", template="banding/progress.html", context=context, part=part)
    if report:
        total = report["total"]
        yield Panel(
            f"Validation report: {count_of(total, 'problem')}",
            template="banding/report.html",
            context=report | {"has_rows": any(each["row"] for each in report["problems"])},
            is_warning=True,
            part=part,
        )


def load_panels(load: Load, *, may_upload: bool = True) -> Iterator[Panel]:
    yield from job_panels(load, load.report)
    if load.summary and load.state in (LoadState.PREVIEWED, LoadState.LOADED):
        title = "What changed" if load.state == LoadState.LOADED else "What would change"
        yield summary_panel(title, load.summary)
        yield from movement_panels(load.summary)
    source = load.source
    if load.state == LoadState.STOPPED and may_upload:
        url = source.get_absolute_url() if source else reverse("load-open", args=["upload"])
        yield Panel("What to do next", facts=[Fact("Corrected files", "Upload them", url=url)])
    yield Panel(
        "About this load",
        facts=[
            Fact("Network", load.distributor or "The one that each MPAN names"),
            Fact("Price control period", f"April {PriceControlPeriod(load.period)}"),
            Fact("History", f"The 24 months to {load.as_of:%B %Y}"),
            Fact("Files hold from", load.from_date),
            Fact("Replaces bands loaded wrongly", load.corrects_bands or None),
            Fact("Re-allocates for", source, url=source.get_absolute_url() if source else ""),
        ],
    )


def changes_anything(summary: dict[str, Any]) -> bool:
    return any(summary["counts"].get(name) for name in (*_CHANGES, *_CHANGES_OF_REGISTRANT))


def summary_panel(title: str, summary: dict[str, Any]) -> Panel:
    counts, suppliers = summary["counts"], summary["new_registrants"]
    named = suppliers[:_SUPPLIERS_NAMED]
    named += [f"{len(suppliers) - len(named):,} more"] if len(suppliers) > len(named) else []
    facts = [
        Fact("Sites in the files", f"{counts['sites']:,}"),
        *(
            Fact(label, f"{counts[name]:,}", hint=hint)
            for name, (label, hint) in _COUNTS.items()
            if counts.get(name)
        ),
        *(
            Fact(f"Banded under {basis}", f"{summary['bases'][basis]:,}", hint=f"{basis.label}.")
            for basis in Basis
            if basis in summary["bases"]
        ),
        *(
            Fact(f"Left out: {Classification(kind).label}", f"{count:,}")
            for kind, count in summary["left_out"].items()
        ),
        *(Fact("Note", note) for note in summary["notes"]),
    ]
    if named:
        hint = "Each becomes an organisation. Check the spelling."
        facts.append(Fact("Suppliers new to Reband", in_a_sentence(named), hint=hint))
    text = "" if changes_anything(summary) else "Nothing. The register stays as it is."
    return Panel(title, text=text, facts=facts)


def movement_panels(summary: dict[str, Any]) -> Iterator[Panel]:
    counted: dict[str, Counter[tuple[str | None, str]]] = defaultdict(Counter)
    for each in summary["movements"]:
        counted[each["group"]][each["before"], each["after"]] += each["sites"]
    moves = [each for each in summary["movements"] if each["before"]]
    context = {
        "tables": [_table(group, counted[group]) for group in Group if group in counted],
        "moving": sum(each["sites"] for each in moves if each["before"] != each["after"]),
        "staying": sum(each["sites"] for each in moves if each["before"] == each["after"]),
    }
    if counted:
        title = "Movements between bands" if moves else "Sites in each band"
        yield Panel(title, template="banding/movements.html", context=context)


def _table(group: Group, counts: Counter[tuple[str | None, str]]) -> dict[str, Any]:
    afters = [b for b in Band if b is not Band.NONE or any(after == b for _, after in counts)]
    befores = [b for b in (*Band, None) if any(before == b for before, _ in counts)]
    rows = [
        (
            f"Was {before.label}" if before else "Had no band",
            [(counts[before, after], before is not None and before != after) for after in afters],
        )
        for before in befores
    ]
    totals = [sum(counts[before, after] for before in befores) for after in afters]
    return {"group": group, "bands": afters, "rows": rows, "totals": totals}
