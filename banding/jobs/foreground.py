"""A load that runs in the caller's own process, and leaves the same record as any other."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from django.core.files import File
from django.utils import timezone

from banding.actions.loads import LoadOptions
from banding.jobs.run import Run
from banding.jobs.runner import stop, work_on
from banding.loading import LoadTerms
from banding.models import Job, Load, LoadState
from casework.actions import open_case
from casework.errors import InvalidInput
from casework.tables import Problem, TableError
from casework.tables.fast import Progress
from schedule32.errors import InputError


def load_now(
    sites: Sequence[Path],
    *,
    history: Sequence[Path] = (),
    terms: LoadTerms,
    progress: Progress = lambda stage, done: None,
) -> Load:
    """Ctrl-C abandons the load. If the process is killed, the sweep finishes it."""
    load = _open(sites, history, terms)
    job = Job.objects.get(case_id=load.pk)
    try:
        work_on(job.pk, watcher=progress)
    except KeyboardInterrupt:
        if Job.objects.filter(pk=job.pk).exists():
            stop(Run(job, load, progress), InputError("The load was stopped at the keyboard."))
        raise
    load = load.reloaded()
    if load.state == LoadState.STOPPED:
        raise TableError(
            [Problem(**each) for each in load.report["problems"]], load.report["total"]
        )
    if load.state != LoadState.LOADED:
        raise InputError(f"A worker has taken over load {load}. Follow it in the portal.")
    return load


def _open(sites: Sequence[Path], history: Sequence[Path], terms: LoadTerms) -> Load:
    with ExitStack() as stack:

        def upload(path: Path) -> "File[bytes]":
            try:
                return File(stack.enter_context(path.open("rb")))
            except OSError as error:
                raise InputError(f"{path} cannot be read: {error.strerror}.") from None

        data = {
            "distributor": terms.distributor and terms.distributor.code,
            "sites": [upload(path) for path in sites],
            "history": [upload(path) for path in history],
            "period": terms.period.year,
            "as_of": terms.as_of,
            "from_date": terms.from_date,
            "corrects_bands": terms.corrects_bands,
        }
        at_once = LoadOptions(confirmed=True, runs_here=True)
        try:
            return open_case(
                Load, "upload", user=None, now=timezone.now(), data=data, arguments=at_once
            ).case
        except InvalidInput as error:
            faults = error.form.errors.items()
            raise InputError(
                " ".join(f"{name}: {' '.join(map(str, each))}" for name, each in faults)
            ) from None
