"""Reading a table into memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from casework.tables.columns import Column
from casework.tables.layouts import Layout, Source, find_layout, name_of, opened
from casework.tables.limits import Limits
from casework.tables.numbers import DecimalMark, marks_shown, settle_mark
from casework.tables.problems import MOST_PROBLEMS_LISTED, Problem, TableError, refusal
from casework.tables.records import RecordParser, number_cells

NO_ROWS = "The table has a header but no rows."


@dataclass(frozen=True)
class Row:
    """Values by column name, and the row's number as a spreadsheet shows it."""

    number: int
    values: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        return self.values[column]


@dataclass
class Table:
    """The rows that could be read. `headings` has the file's spelling of each column in it."""

    name: str
    headings: dict[str, str]
    ignored: list[str]
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def add_problem(self, row: Row, column: str, message: str) -> None:
        """Add a caller's own finding to the report."""
        value = "" if row.values.get(column) is None else str(row[column])
        heading = self.headings.get(column, column)
        self.problems.append(Problem(self.name, row.number, heading, value, message))

    def raise_problems(self) -> None:
        if self.problems:
            in_order = sorted(self.problems, key=lambda problem: problem.row)
            raise TableError(in_order[:MOST_PROBLEMS_LISTED], len(in_order))


def read_table(
    source: Source,
    columns: Sequence[Column],
    *,
    name: str = "",
    unique: Sequence[str] = (),
    limits: Limits | None = None,
    check: bool = True,
) -> Table:
    """Read a CSV, TSV or XLSX file, raising one TableError for everything wrong with it.

    No two rows may share their values in the `unique` columns. With `check=False`, rows at fault
    are left out and the caller adds any problems of its own, then calls `raise_problems`.
    """
    name, limits = name or name_of(source), limits or Limits()
    with opened(source, name=name, limits=limits) as file:
        layout = find_layout(file, columns, name=name, limits=limits)
        table = Table(name, {c: layout.heading(c) for c in layout.places}, layout.ignored)
        parser = RecordParser(layout, decimal_mark(layout))
        first_rows: dict[tuple[Any, ...], int] = {}
        count = 0
        for number, cells in layout.rows():
            values, problems = parser.parse(number, cells)
            count += bool(values or problems)
            if count > limits.rows:
                raise too_many_rows(name, limits)
            table.problems += problems
            if values is None:
                continue
            row, key = Row(number, values), tuple(values[column] for column in unique)
            if unique and None not in key and first_rows.setdefault(key, number) != number:
                table.add_problem(row, unique[0], f"This is a duplicate of row {first_rows[key]}.")
            elif not problems:
                table.rows.append(row)
    if not count:
        raise refusal(name, NO_ROWS)
    if check:
        table.raise_problems()
    return table


def decimal_mark(layout: Layout) -> DecimalMark:
    rows = (cells for _, cells in layout.rows())
    return settle_mark(marks_shown(number_cells(layout, rows)), delimiter=layout.delimiter)


def too_many_rows(name: str, limits: Limits) -> TableError:
    return refusal(name, f"The table has more than {limits.rows:,} rows, which is the limit.")
