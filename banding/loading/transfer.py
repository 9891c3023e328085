"""Moving millions of rows between DuckDB and the database: COPY, or SQLite's nearest thing."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from django.db import connection
from django.db.models import Field, Model, QuerySet
from duckdb import DuckDBPyConnection

from casework.tables.fast.engine import file_literal, literal

_BATCH_ROWS = 20_000
_CHUNK_BYTES = 1 << 20
_DUCKDB_TYPES = {
    "BigAutoField": "BIGINT",
    "BooleanField": "BOOLEAN",
    "DateField": "DATE",
    "DecimalField": "DECIMAL(18, 6)",
    "PositiveIntegerField": "INTEGER",
    "PositiveSmallIntegerField": "SMALLINT",
}


def set_variables(db: DuckDBPyConnection, **variables: str | bool | date | None) -> None:
    for name, value in variables.items():
        kind = "DATE" if isinstance(value, date) else "BOOL" if isinstance(value, bool) else "TEXT"
        db.execute(f"SET VARIABLE {name} = {literal(value)}::{kind}")


def batches(db: DuckDBPyConnection, query: str) -> Iterator[list[tuple[Any, ...]]]:
    result = db.execute(query)
    while batch := result.fetchmany(_BATCH_ROWS):
        yield batch


class Transfer:
    def __init__(self, db: DuckDBPyConnection, folder: Path) -> None:
        self._db = db
        self._file = folder / "transfer.csv"
        self._can_copy = connection.vendor == "postgresql"

    def fetch(self, name: str, rows: QuerySet[Any], *columns: str) -> None:
        """Make a DuckDB table of a query's rows. Empty text becomes NULL."""
        sql, params = rows.order_by().values_list(*columns).query.sql_with_params()
        types = {column: _duckdb_type(rows.model._meta.get_field(column)) for column in columns}
        self._fetch(name, sql, params, types)

    def reserve_ids(self, name: str, model: type[Model], count: int) -> None:
        """Make a DuckDB table of unused ids, numbered from 1 in `n`."""
        table = model._meta.db_table
        if self._can_copy:
            sequence = f"(SELECT pg_get_serial_sequence('{table}', 'id')::regclass)"
            sql = f"SELECT n, nextval({sequence}) FROM generate_series(1, %s) n"
            self._fetch(name, sql, [count], {"n": "BIGINT", "id": "BIGINT"})
        else:
            # The transaction holds the whole of an SQLite database, so nobody else can take one.
            last = model._default_manager.order_by("pk").values_list("pk", flat=True).last() or 0
            self._db.execute(
                f"CREATE TABLE {name} AS SELECT n, n + {last} AS id FROM range(1, {count + 1}) t(n)"
            )

    def insert(
        self, table: str, query: str, progress: Callable[[float], None] = lambda done: None
    ) -> None:
        """Add a DuckDB query's rows. Its columns bear the names of the table's."""
        relation = self._db.sql(query)
        if not self._can_copy:
            as_text = f"SELECT COLUMNS(*)::VARCHAR FROM ({query})"
            self.insert_rows(table, relation.columns, batches(self._db, as_text))
            return
        relation.write_csv(str(self._file), header=False)
        size = self._file.stat().st_size
        statement = f"COPY {table} ({_listed(relation.columns)}) FROM STDIN (FORMAT csv)"
        with (
            connection.cursor() as cursor,
            connection.wrap_database_errors,
            cursor.copy(statement) as copy,
            self._file.open("rb") as file,
        ):
            while chunk := file.read(_CHUNK_BYTES):
                copy.write(chunk)
                progress(file.tell() / size)

    def insert_rows(
        self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Sequence[Any]]]
    ) -> None:
        """Add batches of rows that Python has made."""
        target = f"{table} ({_listed(columns)})"
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if self._can_copy:
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for batch in rows:
                        for row in batch:
                            copy.write_row(row)
            else:
                blanks = ", ".join(["%s"] * len(columns))
                for batch in rows:
                    cursor.executemany(f"INSERT INTO {target} VALUES ({blanks})", batch)

    def update(self, table: str, query: str) -> None:
        """Set the query's other columns on the rows that its first column names."""
        key, *columns = self._db.sql(query).columns
        changes = ", ".join(f'"{column}" = staged."{column}"' for column in columns)
        match = f'{table}."{key}" = staged."{key}"'
        self._with_staged(table, query, f"UPDATE {table} SET {changes} FROM staged WHERE {match}")

    def delete(self, table: str, query: str) -> None:
        (key,) = self._db.sql(query).columns
        statement = f'DELETE FROM {table} WHERE "{key}" IN (SELECT "{key}" FROM staged)'
        self._with_staged(table, query, statement)

    def _with_staged(self, table: str, query: str, statement: str) -> None:
        columns = _listed(self._db.sql(query).columns)
        with connection.cursor() as cursor:
            cursor.execute(f"CREATE TEMP TABLE staged AS SELECT {columns} FROM {table} LIMIT 0")
            self.insert("staged", query)
            if self._can_copy:
                cursor.execute("ANALYZE staged")
            cursor.execute(statement)
            cursor.execute("DROP TABLE staged")

    def _fetch(self, name: str, sql: str, params: Sequence[Any], types: dict[str, str]) -> None:
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if self._can_copy:
                statement = f"COPY ({sql}) TO STDOUT (FORMAT csv)"
                with cursor.copy(statement, params) as copy, self._file.open("wb") as file:
                    file.writelines(copy)
            else:
                cursor.execute(sql, params)
                with self._file.open("w", encoding="utf-8", newline="") as text:
                    while batch := cursor.fetchmany(_BATCH_ROWS):
                        csv.writer(text, lineterminator="\n").writerows(batch)
        self._db.execute(
            f"""CREATE TABLE {name} AS FROM read_csv(
                {file_literal(self._file)}, columns = {types},
                auto_detect = false, header = false, quote = '"', escape = '"'
            )"""
        )


def _duckdb_type(field: Any) -> str:
    held: Field[Any, Any] = field.target_field if field.is_relation else field
    return _DUCKDB_TYPES.get(held.get_internal_type(), "VARCHAR")


def _listed(columns: Iterable[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)
