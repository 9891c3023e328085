"""Reading files of sites and their history, and checking them."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date

from banding.bulk import checks, figures
from banding.bulk.columns import HISTORY_COLUMNS, LIMITS, SITE_COLUMNS
from banding.bulk.sites import Sites, any_has
from casework.tables import Column, Problem
from casework.tables.fast import WHOLE, NamedSource, Progress, Reduction, Report, start_engine
from casework.tables.layouts import Layout
from schedule32.errors import InputError


@contextmanager
def open_sites(
    sources: Sequence[NamedSource],
    *,
    history: Sequence[NamedSource] = (),
    as_of: date | None = None,
    extra: Sequence[Column] = (),
    progress: Progress | None = None,
    check: bool = True,
    memory_mb: int = 1024,
    networks: Sequence[int | None] = (),
    for_boundaries: bool = False,
) -> Iterator[Sites]:
    """Read and check sites files, with any history for the 24 months that end with `as_of`.

    `extra` columns are read too. With `check=False` the caller may `flag` problems of its own,
    and must call `raise_problems` before it uses a figure. `networks` gives the id of each
    source's distributor, where the caller knows it. A caller that reads no figure but the snapshot,
    and will not `allocate`, saves time and memory with `for_boundaries`.
    """
    if not sources:
        raise InputError("Give at least one file of sites.")
    if history and as_of is None:
        raise InputError("Give the last month of the history.")

    def reduce(layouts: list[Layout]) -> Reduction:
        stand_alone = not history and not any_has(layouts, "site")
        return figures.to_snapshots() if for_boundaries and stand_alone else WHOLE

    with start_engine(memory_mb=memory_mb, progress=progress) as engine, ExitStack() as open_files:
        report = Report(engine, open_files, LIMITS)
        layouts = report.read("site_rows", sources, [*SITE_COLUMNS, *extra], reduce=reduce)
        reduced = reduce(layouts) is not WHOLE
        history_layouts = report.read("history_rows", history, HISTORY_COLUMNS)
        for layout in history_layouts:
            if not layout.places.keys() & {"mic_kva", "kwh"}:
                message = "A history needs a column of figures, named 'mic_kva' or 'kwh'."
                report.refuse(Problem(layout.name, layout.header_row, "", "", message))
        report.raise_refusals()
        if references := any_has(layouts, "site"):
            networks = networks or figures.networks_of_files(engine, len(layouts))
        several = figures.join_single_sites(engine, any_references=references, networks=networks)
        if history and as_of:
            figures.total_the_history(engine, as_of=as_of)
            for query in checks.between_months(engine):
                report.add(query, "Checking the history")
        figures.define_figures(engine, several=several, history=bool(history), reduced=reduced)
        report.release("history_rows")
        sites = Sites(
            engine,
            report,
            as_of if history else None,
            layouts + history_layouts,
            for_boundaries=for_boundaries,
        )
        queries = list(checks.duplicates(engine))
        if history or several or not sites.all_have_a_snapshot():
            queries += checks.gaps_and_conflicts(
                several=several, history=bool(history), reduced=reduced
            )
        if any_has(layouts, "direction"):
            queries.append(checks.export_alone())
        for query in queries:
            report.add(query, "Checking the sites")
        if check:
            report.raise_problems()
        yield sites
