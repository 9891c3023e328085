"""Loading the register. Users read the first paragraph of each docstring."""

from typing import Any

from banding.forms.loads import LoadForm
from banding.jobs.queue import BY_REBAND, end_job, end_with_a_report, start_job
from banding.models import Load, LoadState, Return
from casework.actions import Step, action, opening, perform
from casework.models import Case, Document, Organisation
from casework.roles import Role
from schedule32.bands import PriceControlPeriod

LOADERS = (Role.DISTRIBUTOR, Role.SECRETARIAT)


@opening(
    Load,
    by=[*LOADERS, Role.SYSTEM],
    label="Upload sites",
    done="Files uploaded",
    paragraph="4.3",
    form=LoadForm,
    style="primary",
)
def upload(step: Step[Load]) -> None:
    """Reband checks every row and shows you what would change. The register stays as it is until
    you confirm."""
    given = step.data
    _begin(
        step,
        state=LoadState.LOADING if step.given.get("confirmed") else LoadState.CHECKING,
        distributor=step.actor if step.has(Role.DISTRIBUTOR) else given["distributor"],
        period=PriceControlPeriod(given["period"]),
        terms=given,
    )
    step.case.files = [document.pk for document in step.store_uploads()]


@opening(
    Load,
    by=LOADERS,
    offered=False,
    label="Re-allocate",
    done="Re-allocation started",
    paragraph="4.4",
)
def reallocate(step: Step[Load]) -> None:
    source: Return = step.given["source"]
    _begin(
        step,
        state=LoadState.CHECKING,
        distributor=source.distributor,
        period=source.review.price_control,
        terms=step.given["terms"],
        source=source,
    )
    documents: list[Document] = step.given["documents"]
    step.case.files = [step.carry_over(document).pk for document in documents]


@action(Load, **BY_REBAND, label="Record the preview", done="Files checked, and preview ready")
def record_preview(step: Step[Load]) -> None:
    _keep_result(step, "What would change")
    step.notify(Role.DISTRIBUTOR)


@action(
    Load,
    by=LOADERS,
    label="Load into the register",
    done="Load confirmed",
    paragraph="4.3",
    style="primary",
)
def confirm(step: Step[Load]) -> None:
    """Every change is made, or none is. If a case has changed a site since the preview, the case
    stands."""
    start_job(step)


@action(Load, **BY_REBAND, label="Record the load", done="Register updated", paragraph="4.3")
def record_load(step: Step[Load]) -> None:
    _keep_result(step, "What changed")
    step.notify(Role.DISTRIBUTOR)
    if source := step.case.source:
        given = {"summary": step.case.summary}
        step.then(
            lambda: perform(source, "record_allocation", user=None, now=step.now, given=given)
        )


@action(Load, **BY_REBAND, label="Stop", done="Stopped, with nothing loaded")
def stop(step: Step[Load]) -> None:
    end_with_a_report(step)
    step.case.summary = {}
    step.notify(Role.DISTRIBUTOR)


@action(Load, by=LOADERS, label="Check the same files again", done="Checking again")
def check_again(step: Step[Load]) -> None:
    """Compare the same files with the register as it now stands."""
    step.case.summary = {}
    start_job(step)


@action(Load, by=LOADERS, label="Discard this load", done="Discarded")
def discard(step: Step[Load]) -> None:
    """The register stays as it is. You can start another load with corrected files."""


def _begin(
    step: Step[Load],
    *,
    state: LoadState,
    distributor: Organisation | None,
    period: PriceControlPeriod,
    terms: dict[str, Any],
    source: Case | None = None,
) -> None:
    what = "Re-allocation" if source else "Sites"
    step.begin(
        Load(
            state=state,
            title=f"{what} of {distributor or 'several distributors'}, {period}",
            source=source,
            distributor=distributor,
            period=period.year,
            as_of=terms["as_of"] or period.review.snapshot_month,
            from_date=terms.get("from_date"),
            corrects_bands=terms.get("corrects_bands", False),
        )
    )
    if distributor:
        step.add_party(distributor, Role.DISTRIBUTOR)
    start_job(step)


def _keep_result(step: Step[Load], label: str) -> None:
    end_job(step)
    summary = step.case.summary = step.given["summary"]
    step.detail = {"counts": summary["counts"]}
    if summary["counts"]["listed_changes"]:
        step.attach(step.given["file"], purpose="changes", label=label)
