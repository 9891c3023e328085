"""Carrying out whatever job a case is waiting for."""

from collections.abc import Callable
from dataclasses import asdict, astuple
from typing import Any

from django.db.models import F
from django.utils import timezone

from banding.jobs import loads, reviews
from banding.jobs.presence import claimed, reporting
from banding.jobs.results import Problems
from banding.jobs.run import Clock, Run, csv_file
from banding.models import Job, Load, LoadState, Return, ReturnState, Review, ReviewState
from casework.errors import Refusal
from casework.kinds import kind_of
from casework.models import Case
from casework.tables import TableError
from casework.tables.fast import Progress
from casework.tables.problems import excerpt, refusal
from schedule32.errors import InputError

MOST_ATTEMPTS = 3
_PROBLEMS_SHOWN = 100
_WORK: dict[tuple[type[Case], str], Callable[[Run[Any]], None]] = {
    (Load, LoadState.CHECKING): loads.preview,
    (Load, LoadState.LOADING): loads.load,
    (Return, ReturnState.CHECKING): reviews.check_data,
    (Review, ReviewState.DETERMINING): reviews.determine,
    (Return, ReturnState.ISSUING): reviews.write_lists,
}


def work_on(
    job_id: int, *, watcher: Progress = lambda stage, done: None, clock: Clock = timezone.now
) -> None:
    """Does nothing if the job is over or in other hands. After a fault, the sweep asks again."""
    with claimed(job_id) as is_ours:
        if not is_ours or not Job.objects.filter(pk=job_id).update(attempts=F("attempts") + 1):
            return
        job = Job.objects.select_related("case").get(pk=job_id)
        case = kind_of(job.case).model._default_manager.get(pk=job.case_id)
        with reporting(job) as report:

            def progress(stage: str, done: float) -> None:
                report(stage, done)
                watcher(stage, done)

            run = Run(job, case, progress, clock)
            if job.attempts > MOST_ATTEMPTS:
                reason = f"The work was interrupted {MOST_ATTEMPTS} times. Tell the Secretariat."
                return stop(run, InputError(reason))
            try:
                _WORK[type(case), case.state](run)
            except (InputError, Refusal) as error:
                stop(run, error)


def stop(run: Run[Any], error: Exception) -> None:
    """End the job with a report of what was wrong."""
    found = error if isinstance(error, TableError) else refusal("", str(error))
    shown = [
        asdict(problem) | {"value": excerpt(problem.value)}
        for problem in found.problems[:_PROBLEMS_SHOWN]
    ]
    header = ("file", "row", "column", "value", "problem")
    with csv_file("validation-report.csv", header, map(astuple, found.problems)) as file:
        run.end("stop", Problems(run.job.pk, {"total": found.total, "problems": shown}, file))
