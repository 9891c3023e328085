"""A review's long work: checking a distributor's data, finding boundaries, writing lists."""

import csv
from codecs import iterdecode
from collections.abc import Iterable, Iterator, Sequence
from tempfile import TemporaryFile
from typing import Any

from django.core.files import File

from banding.bulk import Sites, open_sites
from banding.jobs.results import CheckedData, FoundBoundaries, WrittenLists
from banding.jobs.run import Run, csv_file, opened
from banding.loading.checks import flag_other_networks
from banding.loading.terms import REGISTER_COLUMNS
from banding.models import Return, Review
from banding.plots import bar_edges
from banding.queries.lists import LIST_HEADER, list_rows, listed_meters, require_every_band
from banding.queries.reviews import networks_of
from casework.tables import Sheet, write_xlsx
from casework.tables.fast import Progress
from schedule32.errors import InputError
from schedule32.percentiles import Determination, Method
from schedule32.terms import Group
from schedule32.working import in_a_sentence, long_date

_ROWS_BETWEEN_REPORTS = 5_000


def check_data(run: Run[Return]) -> None:
    with (
        opened(run.case.files_to_check, "sites") as files,
        open_sites(files, extra=REGISTER_COLUMNS, progress=run.progress, check=False) as sites,
    ):
        flag_other_networks(sites, run.case.distributor)
        sites.raise_problems()
        found = sites.summary()
    data = {
        "meters": found.meters,
        "sites": found.sites,
        "without_snapshot": found.without_snapshot,
        "notes": found.exclusions(),
        "unused": found.notes,
    }
    run.end("accept_data", CheckedData(run.job.pk, data))


def determine(run: Run[Review]) -> None:
    with (
        opened(run.case.files, "sites") as files,
        open_sites(
            files, progress=run.progress, networks=networks_of(run.case), for_boundaries=True
        ) as sites,
    ):
        found = sites.boundaries(Method(run.case.method))
        if empty := [group.value for group in Group if group not in found]:
            raise InputError(
                "Each group needs boundaries, and the data has no site in "
                f"{in_a_sentence(empty, 'or')}."
            )
        groups = {group.value: _described(sites, found[group]) for group in Group}
    run.end("record_boundaries", FoundBoundaries(run.job.pk, groups))


def write_lists(run: Run[Return]) -> None:
    """The workbook is made from the CSV, so that the two agree whatever happens meanwhile."""
    distributor, period = run.case.distributor, run.case.review.price_control
    require_every_band(distributor, period)
    total = listed_meters(distributor, period).count()
    name = f"bands-from-{period.year}-distributor-{distributor.code}"
    rows = _counted(list_rows(distributor, period), total, "Writing the CSV list", run.progress)
    with csv_file(f"{name}.csv", LIST_HEADER, rows) as plain, TemporaryFile() as workbook:
        again = csv.reader(iterdecode(plain, "utf-8-sig"))
        next(again)
        note = f"{distributor}: charging bands from {long_date(period.start_date)}"
        counted = _counted(again, total, "Writing the XLSX list", run.progress)
        write_xlsx(workbook, Sheet("Bands", LIST_HEADER, counted, notes=[note]))
        files = [plain, File(workbook, name=f"{name}.xlsx")]
        run.end("record_lists", WrittenLists(run.job.pk, files, total))


def _described(sites: Sites, found: Determination) -> dict[str, Any]:
    group, edges = found.boundaries.group, bar_edges(found.boundaries)
    return {
        "sites": found.sites,
        "boundaries": list(found.boundaries.limits),
        "sites_by_band": sites.distribution(group, found.boundaries.limits),
        "working": list(found.working.steps),
        "edges": [float(edge) for edge in edges],
        "counts": sites.distribution(group, edges),
    }


def _counted(
    rows: Iterable[Sequence[object]], total: int, stage: str, progress: Progress
) -> Iterator[Sequence[object]]:
    for done, row in enumerate(rows):
        if done % _ROWS_BETWEEN_REPORTS == 0:
            progress(stage, done / max(total, 1))
        yield row
