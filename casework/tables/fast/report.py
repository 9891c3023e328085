"""Several files read into DuckDB, and everything that is wrong with them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain

from casework.tables.columns import Column
from casework.tables.fast.engine import Engine
from casework.tables.fast.loading import LoadedFile, NamedSource
from casework.tables.fast.reduction import WHOLE, Reduction
from casework.tables.layouts import Layout
from casework.tables.limits import Limits
from casework.tables.problems import MOST_PROBLEMS_LISTED, Problem, TableError

# A row's `place` is its file's number times this, plus its ordinal in the file.
_PLACES_IN_A_FILE = 1 << 40
FILE_NUMBER = f"(place // {_PLACES_IN_A_FILE})"


@dataclass(frozen=True)
class _Finding:
    place: int
    column: str
    message: str
    other_place: int | None


class Report:
    """Row numbers cost a pass over a file, so they are looked up only when there is a problem."""

    def __init__(self, engine: Engine, open_files: ExitStack, limits: Limits) -> None:
        self._engine, self._open_files, self._limits = engine, open_files, limits
        self._files: list[LoadedFile] = []
        self._problems: list[Problem] = []
        self._findings: list[_Finding] = []
        self._refusals: list[Problem] = []
        self._behind: dict[str, list[LoadedFile]] = {}
        self.total = 0

    def read(
        self,
        view: str,
        sources: Sequence[NamedSource],
        columns: Sequence[Column],
        *,
        reduce: Callable[[list[Layout]], Reduction] = lambda layouts: WHOLE,
    ) -> list[Layout]:
        """Make a view of the files' rows: `place`, `faulty` and the columns.

        A faulty row has NULL for each value at fault. A file that cannot be read at all is kept
        for `raise_refusals`, which must be called before the view is used. `reduce` is shown the
        files' headings, and says how much of the rows to keep.
        """
        queries, layouts, first = [], [], len(self._files)
        refusals: list[list[Problem]] = [[] for _ in sources]
        opened = []
        for source, refused in zip(sources, refusals, strict=True):
            with _keeping_problems(refused):
                self._files.append(file := self._open(source, columns))
                opened.append((file, refused))
        reduction = reduce([file.layout for file, _ in opened])
        for number, (file, refused) in enumerate(opened, first):
            with _keeping_problems(refused):
                rows = file.load(self._found, reduction)
                layouts.append(file.layout)
                place = f"ordinal + {number * _PLACES_IN_A_FILE} AS place"
                queries.append(f"SELECT {place}, * EXCLUDE (ordinal) FROM ({rows})")
        self._refusals += chain.from_iterable(refusals)
        self._behind[view] = self._files[first:]
        if queries:
            self._engine.run(f"CREATE VIEW {view} AS {' UNION ALL '.join(queries)}")
        return layouts

    def release(self, view: str) -> None:
        """Free the memory of rows that are no longer needed, which would otherwise spill."""
        for file in self._behind.pop(view):
            file.release()

    def refuse(self, problem: Problem) -> None:
        self._refusals.append(problem)

    def raise_refusals(self) -> None:
        if self._refusals:
            problems = [*self._refusals, *self._problems][:MOST_PROBLEMS_LISTED]
            raise TableError(problems, self.total + len(self._refusals))

    def add(self, query: str, stage: str = "") -> None:
        """Add the problems that a query finds: a place, a column, a message and another place.

        Where there is another place, its row's number replaces `{row}` in the message.
        """
        count = self._engine.value(f"CREATE OR REPLACE TABLE findings AS {query}", stage)
        if count:
            first = self._engine.run(f"FROM findings ORDER BY 1 LIMIT {MOST_PROBLEMS_LISTED}")
            self._findings += [_Finding(*row) for row in first]
            self.total += count

    def raise_problems(self) -> None:
        if not self.total:
            return
        places = {f.place for f in self._findings}
        places |= {f.other_place for f in self._findings if f.other_place is not None}
        rows = self._rows_at(sorted(places))
        problems = [*self._problems, *(self._problem(f, rows) for f in self._findings)]
        names = [file.layout.name for file in self._files]
        problems.sort(key=lambda problem: (names.index(problem.file), problem.row))
        raise TableError(problems[:MOST_PROBLEMS_LISTED], self.total)

    def _open(self, source: NamedSource, columns: Sequence[Column]) -> LoadedFile:
        return LoadedFile(
            self._engine,
            source,
            columns,
            table=f"file_{len(self._files)}",
            limits=self._limits,
            open_files=self._open_files,
        )

    def _found(self, problems: list[Problem]) -> None:
        self.total += len(problems)
        if len(self._problems) < MOST_PROBLEMS_LISTED:
            self._problems += problems

    def _rows_at(self, places: list[int]) -> dict[int, tuple[int, list[str]]]:
        rows = {}
        for index, file in enumerate(self._files):
            start = index * _PLACES_IN_A_FILE
            ordinals = (place - start for place in places if place // _PLACES_IN_A_FILE == index)
            for ordinal, number, cells in file.pick(ordinals, "Listing the problems"):
                rows[start + ordinal] = number, cells
        return rows

    def _problem(self, finding: _Finding, rows: dict[int, tuple[int, list[str]]]) -> Problem:
        file = self._files[finding.place // _PLACES_IN_A_FILE]
        layout, message = file.layout, finding.message
        if finding.other_place is not None:
            other = self._files[finding.other_place // _PLACES_IN_A_FILE]
            elsewhere = "" if other is file else f" of {other.layout.name}"
            message = message.replace("{row}", f"row {rows[finding.other_place][0]}{elsewhere}")
        number, cells = rows[finding.place]
        for place in layout.places.get(finding.column, []):
            if place < len(cells) and (value := cells[place].strip()):
                return Problem(layout.name, number, layout.heading_at(place), value, message)
        return Problem(layout.name, number, layout.heading(finding.column), "", message)


@contextmanager
def _keeping_problems(kept: list[Problem]) -> Iterator[None]:
    try:
        yield
    except TableError as error:
        kept += error.problems
