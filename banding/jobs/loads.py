"""Previewing a load, and writing it."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from django.db import transaction
from django.utils import timezone

from banding.jobs.results import Changes
from banding.jobs.run import Run, csv_file, opened
from banding.loading import Comparison, LoadTerms, compared, hold_networks, write
from banding.loading.comparison import CHANGES_HEADER
from banding.models import Load
from schedule32.bands import PriceControlPeriod


def preview(run: Run[Load]) -> None:
    with _compared(run, hold=lambda: None) as comparison:
        _record(run, "record_preview", comparison)


def load(run: Run[Load]) -> None:
    """The register may have moved since the preview, so it is compared again, under lock."""
    with ExitStack() as until_the_end:

        def hold() -> None:
            until_the_end.enter_context(transaction.atomic())
            hold_networks(terms_of(run.case))

        with _compared(run, hold=hold) as comparison:
            write(comparison, reference=run.case.reference, now=run.clock(), progress=run.progress)
            _record(run, "record_load", comparison)


def terms_of(load: Load) -> LoadTerms:
    return LoadTerms(
        distributor=load.distributor,
        period=PriceControlPeriod(load.period),
        as_of=load.as_of,
        from_date=load.from_date,
        corrects_bands=load.corrects_bands,
        covers_every_site=load.source_id is not None,
    )


@contextmanager
def _compared(run: Run[Load], *, hold: Callable[[], None]) -> Iterator[Comparison]:
    with (
        opened(run.case.files, "sites") as sites,
        opened(run.case.files, "history") as history,
        compared(
            sites,
            history=history,
            terms=terms_of(run.case),
            today=timezone.localdate(run.clock()),
            progress=run.progress,
            hold=hold,
        ) as comparison,
    ):
        yield comparison


def _record(run: Run[Load], action: str, comparison: Comparison) -> None:
    summary = comparison.summary()
    with csv_file("changes.csv", CHANGES_HEADER, comparison.changes()) as file:
        run.progress("Saving", 0)
        run.end(action, Changes(run.job.pk, summary, file))
