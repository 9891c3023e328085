"""What the page of an import shows."""

from collections.abc import Iterator

from django.urls import reverse

from casework.panels import Fact, Panel
from rebates.models.charges import ChargeImport
from rebates.queries.coverage import rows_of
from rebates.queries.differences import differences_of
from rebates.queries.issues import schedule_of
from schedule32.terms import GspGroup


def import_panels(case: ChargeImport) -> Iterator[Panel]:
    issue = case.issue
    schedule, area = schedule_of(issue), GspGroup(issue.gsp_group)
    in_use = reverse("charges-year", args=[issue.distributor.code, area, issue.start_year])
    yield from difference_panels(case)
    yield Panel(
        "This issue",
        facts=[
            Fact("Distributor", issue.distributor),
            Fact("Area", f"{area.label} ({area})"),
            Fact("Charging year", issue.year),
            Fact("Source", issue.source),
            Fact("Status in the workbook", issue.status),
            Fact("Version", issue.version),
            *(
                Fact(
                    group.label,
                    f"{' / '.join(f'{limit:,}' for limit in limits)} {group.unit}",
                    hint="Upper limits of bands 1 to 3",
                )
                for group, limits in schedule.boundaries.items()
            ),
            Fact("Charges in use", "See this year’s charges and versions", url=in_use),
        ],
    )
    yield Panel(
        "Its figures",
        template="rebates/charges/issue.html",
        context={
            "rows": rows_of(schedule),
            "ehv_sites": schedule.ehv_sites,
            "lacks_residuals": not schedule.ehv_residuals,
        },
    )


def difference_panels(case: ChargeImport) -> Iterator[Panel]:
    if case.state == ChargeImport.State.DISCARDED:
        return
    if warnings := case.issue.warnings:
        yield Panel("Points to check", text="\n".join(warnings), is_warning=True)
    accepted = case.state == ChargeImport.State.ACCEPTED
    yield Panel(
        "What it changed" if accepted else "What differs from the charges in use",
        template="rebates/charges/differences.html",
        context={"differences": differences_of(case)},
    )
