"""Loading the register. Users read the first paragraph of each docstring."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from banding.forms.loads import LoadForm
from banding.jobs.queue import end_job, end_with_a_report, start_job
from banding.jobs.results import Changes, Problems
from banding.models import Load, LoadState, Return
from casework.actions import Step, action, opening, perform
from casework.forms import ActionForm
from casework.models import Case, Document, Organisation
from casework.roles import Role
from schedule32.bands import PriceControlPeriod

LOADERS = (Role.DISTRIBUTOR, Role.SECRETARIAT)


@dataclass(frozen=True)
class LoadOptions:
    confirmed: bool = False
    """Load the files with no preview."""
    runs_here: bool = False
    """The caller runs the job itself, so no worker is asked."""


@dataclass(frozen=True)
class Reallocating:
    source: Return
    documents: Sequence[Document]
    terms: dict[str, Any]


@dataclass(frozen=True)
class Allocated:
    summary: dict[str, Any]


@opening(
    Load,
    by=[*LOADERS, Role.SYSTEM],
    label="Upload sites",
    done="Files uploaded",
    paragraph="4.3",
    form=LoadForm,
    style="primary",
    arguments=LoadOptions,
)
def upload(step: Step[Load, LoadForm, LoadOptions]) -> None:
    """Reband checks every row and shows you what would change. The register stays as it is until
    you confirm."""
    terms = step.data
    _begin(
        step,
        state=LoadState.LOADING if step.arguments.confirmed else LoadState.CHECKING,
        distributor=step.actor if step.has(Role.DISTRIBUTOR) else terms["distributor"],
        period=PriceControlPeriod(terms["period"]),
        terms=terms,
        runs_here=step.arguments.runs_here,
    )
    step.case.files = [document.pk for document in step.store_uploads()]


@opening(
    Load,
    by=LOADERS,
    label="Re-allocate",
    done="Re-allocation started",
    paragraph="4.4",
    arguments=Reallocating,
)
def reallocate(step: Step[Load, ActionForm, Reallocating]) -> None:
    source = step.arguments.source
    _begin(
        step,
        state=LoadState.CHECKING,
        distributor=source.distributor,
        period=source.review.price_control,
        terms=step.arguments.terms,
        source=source,
    )
    step.case.files = [step.carry_over(document).pk for document in step.arguments.documents]


@action(
    Load,
    by=[Role.SYSTEM],
    label="Record the preview",
    done="Files checked, and preview ready",
    arguments=Changes,
)
def record_preview(step: Step[Load, ActionForm, Changes]) -> None:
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


@action(
    Load,
    by=[Role.SYSTEM],
    label="Record the load",
    done="Register updated",
    paragraph="4.3",
    arguments=Changes,
)
def record_load(step: Step[Load, ActionForm, Changes]) -> None:
    _keep_result(step, "What changed")
    step.notify(Role.DISTRIBUTOR)
    if source := step.case.source:
        done = Allocated(step.case.summary)
        step.then(
            lambda: perform(source, "record_allocation", user=None, now=step.now, arguments=done)
        )


@action(
    Load,
    by=[Role.SYSTEM],
    label="Stop",
    done="Stopped, with nothing loaded",
    arguments=Problems,
)
def stop(step: Step[Load, ActionForm, Problems]) -> None:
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
    runs_here: bool = False,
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
    start_job(step, runs_here=runs_here)


def _keep_result(step: Step[Load, ActionForm, Changes], label: str) -> None:
    end_job(step)
    summary = step.case.summary = step.arguments.summary
    step.detail = {"counts": summary["counts"]}
    if summary["counts"]["listed_changes"]:
        step.attach(step.arguments.file, purpose="changes", label=label)
