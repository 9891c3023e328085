"""Asking for a job, and asking again for one that was lost."""

from datetime import datetime, timedelta
from typing import Any

from banding.jobs.results import Problems, Result
from banding.models import Job
from casework.actions import Step
from casework.background import enqueue
from casework.errors import Refusal
from casework.forms import ActionForm
from casework.roles import Role

NUDGE_AFTER = timedelta(minutes=2)


def start_job(step: Step[Any], *, runs_here: bool = False) -> None:
    """Ask for the job that belongs to the state in which the step leaves its case."""
    step.case.report = {}
    job = Job.objects.create(case_id=step.case.pk, nudged_at=step.now)
    if not runs_here:
        _nudge(job.pk)


def end_job(step: Step[Any, ActionForm, Result]) -> None:
    deleted, _ = Job.objects.filter(pk=step.arguments.job).delete()
    if not deleted:
        raise Refusal("This job has already ended.")


def end_with_a_report(step: Step[Any, ActionForm, Problems]) -> None:
    end_job(step)
    step.case.report = step.arguments.report
    step.attach(step.arguments.file, purpose="report", label="Validation report")


def nudge_lost_jobs(kind: str, now: datetime) -> None:
    """Ask again for each job that has gone quiet. One that is still running ignores it."""
    waiting = Job.objects.filter(case__kind=kind, nudged_at__lte=now - NUDGE_AFTER)
    for pk in list(waiting.values_list("pk", flat=True)):
        Job.objects.filter(pk=pk).update(nudged_at=now)
        _nudge(pk)


def _nudge(pk: int) -> None:
    from banding.tasks import run_job  # The task takes the actions that import this module.

    enqueue(run_job, pk)


# Names from 0.1.0.
BY_REBAND: dict[str, Any] = {"by": [Role.SYSTEM], "offered": False}
