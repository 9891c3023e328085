"""Reading one file into DuckDB."""

import csv
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import IO

import duckdb

from casework.tables.columns import Column
from casework.tables.fast import sql
from casework.tables.fast.engine import Engine, file_literal, literal
from casework.tables.fast.reduction import WHOLE, Reduction
from casework.tables.layouts import Source, find_layout, name_of, opened
from casework.tables.limits import Limits
from casework.tables.numbers import DecimalMark, Number, marks_shown, settle_mark
from casework.tables.problems import Problem, refusal
from casework.tables.reader import NO_ROWS, too_many_rows
from casework.tables.records import RecordParser
from casework.tables.shapes import Shape

# A source, or the name by which its owner knows it and the source.
NamedSource = Source | tuple[str, Source]

_SAMPLE_ROWS = 200
_MOST_SPELLINGS = 5_000
# With more rows in doubt than this, it is quicker to learn their spellings and read again.
_WORTH_LEARNING = 1_000
_ROWS_BETWEEN_REPORTS = 50_000
_BUFFER_BYTES = 8 << 20


class LoadedFile:
    """A file's rows, each known by its `ordinal`: its place, from 0, among the `records`."""

    def __init__(
        self,
        engine: Engine,
        source: NamedSource,
        columns: Sequence[Column],
        *,
        table: str,
        limits: Limits,
        open_files: ExitStack,
    ) -> None:
        name, self._source = source if isinstance(source, tuple) else (name_of(source), source)
        self._file: IO[bytes] = open_files.enter_context(
            opened(self._source, name=name, limits=limits)
        )
        self.layout = find_layout(self._file, columns, name=name, limits=limits)
        self._engine, self._table, self._limits = engine, table, limits
        self._present = [column for column in columns if column.name in self.layout.places]
        self._stage = f"Reading {name or 'the file'}"
        self._scan = ""
        self._reduction = WHOLE
        self._surplus: list[str] = []
        self._spellings = {
            column.name: sql.usual_spellings(column.kind)
            for column in self._present
            if sql.has_few_spellings(column.kind)
        }
        self._count = self._doubtful = self._furniture = 0

    def load(self, found: Callable[[list[Problem]], None], reduction: Reduction = WHOLE) -> str:
        """Read the file, passing on what is wrong with it. Gives a query for its rows."""
        layout, self._reduction = self.layout, reduction
        sample = [cells for _, cells in islice(self.records(), _SAMPLE_ROWS)]
        if not sample:
            raise refusal(layout.name, NO_ROWS)
        for column in self._looked_up():
            place = layout.places[column.name][0]
            self._learn(column, {cells[place] for cells in sample if place < len(cells)})
        mark = self._read_in_place() or self._read_a_copy()
        query = self._select(f"{self._table} WHERE NOT in_doubt", "rowid", "false", defaults=True)
        if self._doubtful:
            self._parse_doubtful_rows(mark, found)
            query += " UNION ALL " + self._select(f"{self._table}_parsed", "ordinal", "faulty")
        if self._count == self._furniture:
            raise refusal(layout.name, NO_ROWS)
        return query

    def release(self) -> None:
        self._engine.run(f"DROP TABLE {self._table}; DROP TABLE IF EXISTS {self._table}_parsed")

    def records(self, stage: str = "") -> Iterator[tuple[int, list[str]]]:
        """Each row that is not an empty line, with its number."""
        progress = self._engine.progress if stage else None
        for number, cells in self.layout.rows():
            if progress and number % _ROWS_BETWEEN_REPORTS == 0:
                progress(stage, min(number / self._count, 1) if self._count else 0)
            if cells:
                yield number, cells

    def _read_in_place(self) -> DecimalMark | None:
        """DuckDB reads a well-formed UTF-8 file as it stands."""
        layout = self.layout
        if layout.encoding != "utf-8-sig" or layout.header_row != 1:
            return None
        if isinstance(self._source, str | os.PathLike):
            path = Path(self._source)
        else:
            path = self._engine.folder / f"{self._table}.csv"
            self._file.seek(0)
            with path.open("wb") as copy:
                shutil.copyfileobj(self._file, copy)
        places = range(len(layout.header))
        self._surplus = [f"c{place}" for place in places[layout.width :]]
        self._scan = _scan(path, {f"c{p}": "VARCHAR" for p in places}, layout.delimiter)
        try:
            return self._read()
        except (duckdb.InvalidInputException, duckdb.IOException, duckdb.NotImplementedException):
            self._count = 0
            return None

    def _read_a_copy(self) -> DecimalMark:
        """Anything else is first written out as such a file."""
        layout, width, shape = self.layout, self.layout.width, Shape(self.layout)
        places = sorted({place for places in layout.places.values() for place in places})
        names = [*(f"c{place}" for place in places), "surplus"]
        path = self._engine.folder / f"{self._table}.csv"
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(names)
            for _, cells in self.records(self._stage):
                misshapen = shape.fault(cells)
                cells += [""] * (width - len(cells))
                writer.writerow([*[cells[place] for place in places], "yes" if misshapen else ""])
        self._surplus = ["surplus"]
        self._scan = _scan(path, dict.fromkeys(names, "VARCHAR"), ",")
        try:
            return self._read()
        except duckdb.InvalidInputException:
            raise refusal(layout.name, "This is not a table: a row is far too long.") from None

    def _read(self) -> DecimalMark:
        # Rows that all read with a decimal point show no other mark, so most files need no survey.
        semicolons = self.layout.delimiter == ";"
        mark = self._decimal_mark() if semicolons else DecimalMark.POINT
        self._fill_table(mark)
        if self._doubtful:
            settled = mark if semicolons else self._decimal_mark()
            learnt = self._doubtful > _WORTH_LEARNING and self._learn_every_spelling()
            if learnt or settled is not mark:
                self._fill_table(settled)
            return settled
        return mark

    def _fill_table(self, mark: DecimalMark) -> None:
        values, settled = [], [f"{cell} = ''" for cell in self._surplus]
        for column in self._present:
            cell, value = self._cell(column), f'"{column.name}"'
            reading = sql.first_reading(
                column.kind, cell, mark, self._spellings.get(column.name, {})
            )
            values.append(f"{reading} AS {value}")
            if len(places := self.layout.places[column.name]) > 1:
                settled.append(" + ".join(f"(c{place} <> '')::INT" for place in places) + " < 2")
        doubt = sql.in_doubt(((c, self._cell(c)) for c in self._present), needed=settled)
        rows = f"SELECT *, {', '.join(values)} FROM {self._scan}"
        rows = sql.with_check_digits(rows, self._present)
        self._count = self._store(self._table, rows, f"{doubt} AS in_doubt", self._stage)
        if self._count > self._limits.rows:
            raise too_many_rows(self.layout.name, self._limits)
        self._doubtful = self._engine.value(f"SELECT count(*) FROM {self._table} WHERE in_doubt")

    def _store(self, table: str, rows: str, marks: str, stage: str = "") -> int:
        """Make a table of `marks`, and of what is to be kept of the columns. Gives its length."""
        if self._reduction.added:
            absent = (c for c in self.layout.columns if c not in self._present)
            given = ", ".join(["*", *(f'{_default(c)} AS "{c.name}"' for c in absent)])
            rows = f"SELECT {given} FROM ({rows})"
        kept = ", ".join([*self._reduction.of([c.name for c in self._present]), marks])
        count: int = self._engine.value(
            f"CREATE OR REPLACE TABLE {table} AS SELECT {kept} FROM ({rows})", stage
        )
        return count

    def _cell(self, column: Column) -> str:
        cells = [f"c{place}" for place in self.layout.places[column.name]]
        return f"({' || '.join(cells)})"  # A row that fills in more than one is in doubt.

    def _looked_up(self) -> list[Column]:
        return [column for column in self._present if column.name in self._spellings]

    def _learn(self, column: Column, cells: set[str]) -> bool:
        known = self._spellings[column.name]
        meanings = sql.meanings_of(column.kind, sorted(cells - known.keys()))
        self._spellings[column.name] = meanings | known
        return bool(meanings)

    def _learn_every_spelling(self) -> bool:
        learnt = False
        for column in self._looked_up():
            cell = self._cell(column)
            rows = self._engine.run(
                f"SELECT DISTINCT {cell} FROM {self._scan} WHERE {cell} <> '' "
                f"LIMIT {_MOST_SPELLINGS}"
            )
            learnt |= self._learn(column, {text for (text,) in rows})
        return learnt

    def _decimal_mark(self) -> DecimalMark:
        numbers = [(c.kind, self._cell(c)) for c in self._present if isinstance(c.kind, Number)]
        if not numbers:
            return DecimalMark.POINT
        # Only a number's shape shows its mark, and a file has few shapes.
        shapes = self._engine.stream(
            f"""SELECT DISTINCT n, translate(cell, '23456789', '11111111') FROM (
                SELECT DISTINCT unnest(range({len(numbers)})) AS n,
                    unnest([{", ".join(cell for _, cell in numbers)}]) AS cell FROM {self._scan}
            ) WHERE contains(cell, ',') OR contains(cell, '.')"""
        )
        shown = marks_shown((numbers[n][0], shape.strip()) for n, shape in shapes)
        return settle_mark(shown, delimiter=self.layout.delimiter)

    def _parse_doubtful_rows(
        self, mark: DecimalMark, found: Callable[[list[Problem]], None]
    ) -> None:
        parser = RecordParser(self.layout, mark)
        types = {"ordinal": "BIGINT", "faulty": "BOOLEAN"}
        types |= {column.name: sql.sql_type(column.kind) for column in self._present}
        path = self._engine.folder / f"{self._table}-parsed.csv"
        doubtful = self._engine.stream(f"SELECT rowid FROM {self._table} WHERE in_doubt ORDER BY 1")
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(types)
            stage = f"Checking {self.layout.name or 'the file'}"
            for ordinal, number, cells in self.pick((n for (n,) in doubtful), stage):
                values, problems = parser.parse(number, cells)
                found(problems)
                if values is None:
                    self._furniture += not problems
                    continue
                row = (sql.stored(column.kind, values[column.name]) for column in self._present)
                writer.writerow([ordinal, bool(problems), *row])
        parsed = f"FROM {_scan(path, types, ',', null='')}"
        self._store(f"{self._table}_parsed", parsed, "ordinal, faulty")

    def pick(self, ordinals: Iterator[int], stage: str) -> Iterator[tuple[int, int, list[str]]]:
        """The ordinal, number and cells of some rows, which are given in order."""
        records, passed = self.records(stage), 0
        for ordinal in ordinals:
            if (record := next(islice(records, ordinal - passed, None), None)) is None:
                raise refusal(self.layout.name, "The rows cannot be told apart. Save it again.")
            passed = ordinal + 1
            yield ordinal, *record

    def _select(self, rows: str, ordinal: str, faulty: str, *, defaults: bool = False) -> str:
        values = [f"{ordinal} AS ordinal", f"{faulty} AS faulty"]
        for column in self.layout.columns:
            name = f'"{column.name}"'
            if column.name in self._reduction.dropped:
                continue
            if column not in self._present:
                values.append(f"{_default(column)} AS {name}")
            elif defaults and column.default not in (None, ""):
                values.append(f"coalesce({name}, {_default(column)}) AS {name}")
            else:
                values.append(name)
        values += [f'"{name}"' for name in self._reduction.added]
        return f"SELECT {', '.join(values)} FROM {rows}"


def _default(column: Column) -> str:
    given = None if column.default == "" else column.default
    return f"{literal(given)}::{sql.sql_type(column.kind)}"


def _scan(path: Path, types: dict[str, str], delimiter: str, *, null: str = "\x01") -> str:
    """Blank cells are not NULL by default: if they were, DuckDB would pass over a long row."""
    columns = ", ".join(f"{literal(name)}: {literal(kind)}" for name, kind in types.items())
    return f"""read_csv({file_literal(path)}, columns = {{{columns}}}, delim = '{delimiter}',
        auto_detect = false, header = true, quote = '"', escape = '"', strict_mode = true,
        nullstr = '{null}',
        compression = 'none', hive_partitioning = false, buffer_size = {_BUFFER_BYTES})"""
