"""The pages of a review, and of a distributor's return to it."""

from collections.abc import Iterator
from datetime import date

from banding.models import Load, Return, ReturnState, Review
from banding.panels.loads import job_panels, movement_panels
from banding.parts import LISTS, WORKING
from banding.plots import plot
from banding.queries import known_boundaries
from banding.queries.reviews import boundaries_found, deferral, lists_of, returns_of
from casework.access import Viewer, visible
from casework.kinds import kind_for
from casework.panels import Fact, Panel
from casework.roles import SUMMARY, Role
from schedule32.bands import LATE_REVIEW, NUMBERED_BANDS
from schedule32.percentiles import Method
from schedule32.terms import Group
from schedule32.working import long_date


def review_panels(viewer: Viewer[Review]) -> Iterator[Panel]:
    review = viewer.case
    returns = list(returns_of(review))
    yield from job_panels(review, review.report, WORKING)
    yield from _lateness_panels(review, viewer.today)
    if viewer.user and viewer.has(Role.DISTRIBUTOR):
        own = [each for each in returns if each.distributor == viewer.user.organisation]
        facts = [Fact("Your return", each, url=each.get_absolute_url()) for each in own]
        yield Panel("Your part", facts=facts, part=SUMMARY)
    yield from _list_panels(returns)
    if review.groups:
        yield _boundaries_panel(review)
    stages = kind_for(Return).stages
    yield Panel(
        "Distributors",
        template="banding/returns.html",
        context={
            "rows": [
                (each, stages[each.state])
                for each in sorted(returns, key=lambda each: not each.is_missing)
            ],
            "missing": sum(each.is_missing for each in returns),
            "today": viewer.today,
        },
        part=WORKING,
    )
    yield _dates_panel(review)


def return_panels(viewer: Viewer[Return]) -> Iterator[Panel]:
    case = viewer.case
    yield from job_panels(case, case.report)
    yield from _lateness_panels(case.review, viewer.today)
    yield from _list_panels([case])
    if viewer.user and not viewer.stage.closed:
        waiting = visible(kind_for(Load), viewer.user, viewer.today)
        for load in waiting.filter(source=case, closed_at=None):
            stage = kind_for(Load).stages[load.state].label
            yield Panel(
                "A re-allocation is under way", facts=[Fact(stage, load, load.get_absolute_url())]
            )
    if case.summary:
        yield from movement_panels(case.summary)
    if case.review.is_published and case.state == ReturnState.AWAITING_ALLOCATION:
        found = boundaries_found(case.review).items()
        yield Panel(
            "The new boundaries",
            facts=[
                Fact(group.label, f"{each.p40:,}, {each.p70:,} and {each.p85:,} {group.unit}")
                for group, each in found
            ],
        )
    if unused := case.data.get("unused"):
        yield Panel(
            "Some of the data was not used",
            text="Check that none of this should have counted.",
            facts=[Fact("Note", note) for note in unused],
            is_warning=True,
        )
    if case.data:
        yield _data_panel(case)
    yield _dates_panel(case.review, linked=True)


def _lateness_panels(review: Review, today: date) -> Iterator[Panel]:
    if not review.is_cancelled and (first := deferral(review, today=today)):
        text = (
            f"The period began on {long_date(review.price_control.start_date)}, before the "
            f"boundaries were published, so they apply from {long_date(first.start_date)}. "
            f"Our reading of {LATE_REVIEW.paragraph}: {LATE_REVIEW.text}"
        )
        yield Panel("Too late for this period", text=text, is_warning=True, part=SUMMARY)


def _data_panel(case: Return) -> Panel:
    data = case.data
    return Panel(
        "The data that the Banding Agent holds",
        facts=[
            Fact("Provided on", case.provided_date),
            Fact("MPANs and MSIDs", f"{data['meters']:,}"),
            *(Fact(group.label, f"{data['sites'].get(group, 0):,} sites") for group in Group),
            Fact(
                "Sites with only an estimate",
                data["without_snapshot"] or None,
                hint="They get a band, but do not count toward the boundaries.",
            ),
            *(Fact("Not counted", note) for note in data["notes"]),
        ],
    )


def _list_panels(returns: list[Return]) -> Iterator[Panel]:
    if issued := lists_of(returns):
        context = {"issued": issued}
        yield Panel("Supplier lists", template="banding/lists.html", context=context, part=LISTS)


def _boundaries_panel(review: Review) -> Panel:
    earlier = [each for period, each in known_boundaries().items() if period.year < review.period]
    groups = []
    for group, boundaries in boundaries_found(review).items():
        found = review.groups[group]
        before = earlier[-1][group].limits if earlier else (None,) * 3
        rows = zip(NUMBERED_BANDS, (*before, None), found["sites_by_band"], strict=True)
        groups.append(
            {
                "group": group,
                "sites": found["sites"],
                "working": found["working"],
                "plot": plot(boundaries, found["edges"], found["counts"]),
                "rows": [(band, boundaries.describe(band), was, n) for band, was, n in rows],
            }
        )
    return Panel(
        "Boundaries" if review.is_published else "Boundaries, not yet published",
        template="banding/boundaries.html",
        context={"groups": groups, "method": Method(review.method), "compares": bool(earlier)},
        part=SUMMARY if review.is_published else WORKING,
    )


def _dates_panel(review: Review, *, linked: bool = False) -> Panel:
    dates = review.dates
    return Panel(
        "The review’s dates",
        facts=[
            Fact("Review", review if linked else None, url=review.get_absolute_url()),
            Fact("Data as at", f"{dates.snapshot_month:%B %Y}"),
            Fact("Data due", dates.data_due_date, hint=f"Paragraph {dates.data_paragraph}"),
            Fact(
                "Boundaries due",
                dates.boundaries_due_date,
                hint=f"Paragraph {dates.boundaries_paragraph}",
            ),
            Fact(
                "Supplier lists due",
                dates.lists_due_date,
                hint=f"Paragraph {dates.lists_paragraph}",
            ),
            Fact("New bands apply from", review.applies_from_date),
        ],
        part=SUMMARY,
    )
