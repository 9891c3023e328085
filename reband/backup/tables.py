"""Rows to and from JSON lines, a batch at a time, whatever the model."""

import base64
import json
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from itertools import islice
from typing import IO, Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils.duration import duration_iso_string

from schedule32.errors import InputError

_BATCH = 1000
_STORED_AS_THEY_ARE = (models.IntegerField, models.BooleanField, models.CharField, models.TextField)


@dataclass(frozen=True)
class Table:
    model: type[models.Model]

    @property
    def name(self) -> str:
        return self.model._meta.db_table

    @property
    def fields(self) -> list[Any]:
        """Its own columns: a kind of case leaves those of `Case` to that table."""
        fields = self.model._meta.local_fields
        return sorted((f for f in fields if f.concrete and not f.generated), key=lambda f: f.column)

    @property
    def columns(self) -> list[str]:
        return [field.column for field in self.fields]

    @property
    def rows(self) -> models.QuerySet[Any]:
        return self.model._base_manager.order_by("pk")

    def file_names(self) -> Iterator[str]:
        for field in self.fields:
            if isinstance(field, models.FileField):
                yield from filter(None, self.rows.values_list(field.name, flat=True).iterator())

    def dump(self, out: IO[bytes]) -> int:
        encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
        rows = self.rows.values_list(*(field.attname for field in self.fields))
        count = 0
        for batch in _batches(rows.iterator(_BATCH)):
            out.write("".join(f"{encode(row)}\n" for row in batch).encode())
            count += len(batch)
        return count

    def load(self, lines: Iterable[bytes]) -> None:
        """Replace the rows, beneath the models, so that no default or guard alters one."""
        quote = connection.ops.quote_name
        target = f"{quote(self.name)} ({', '.join(map(quote, self.columns))})"
        with connection.cursor() as cursor:
            # Migrations fill a few tables. The audit trail refuses even a DELETE of nothing.
            if self.rows.exists():
                cursor.execute(f"DELETE FROM {quote(self.name)}")
            if connection.vendor == "postgresql":
                with (
                    connection.wrap_database_errors,
                    cursor.copy(f"COPY {target} FROM STDIN") as to,
                ):
                    for row in self._parse(lines):
                        to.write_row(row)
            else:
                insert = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(self.columns))})"
                for batch in _batches(self._parse(lines)):
                    cursor.executemany(insert, batch)

    def _parse(self, lines: Iterable[bytes]) -> Iterator[list[Any]]:
        readers = [(i, read) for i, field in enumerate(self.fields) if (read := _reader(field))]
        for batch in _batches(lines):
            for row in json.loads(b"[" + b",".join(batch) + b"]"):
                for index, read in readers:
                    row[index] = read(row[index])
                yield row


def tables_after(loader: MigrationLoader, migrations: Collection[tuple[str, str]]) -> list[Table]:
    """The tables as these migrations leave them, which may be older than today's models."""
    if unknown := sorted(set(migrations) - set(loader.disk_migrations)):
        raise InputError(
            f"This data is from a later release of Reband (it has {'.'.join(unknown[0])}). "
            "Install that release first."
        )
    state = loader.project_state([key for key in migrations if key in loader.graph.nodes])
    everything = state.apps.get_models(include_auto_created=True)
    tables = [Table(model) for model in everything if model._meta.managed and not model._meta.proxy]
    return sorted(tables, key=lambda table: table.name)


def _batches(items: Iterable[Any]) -> Iterator[list[Any]]:
    remaining = iter(items)
    while batch := list(islice(remaining, _BATCH)):
        yield batch


def _as_text(value: object) -> str:
    """In full: Django's own encoder rounds instants, which would break the audit chain."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


def _reader(field: Any) -> Callable[[Any], Any] | None:
    while field.is_relation:
        field = field.target_field
    if isinstance(field, _STORED_AS_THEY_ARE):
        return None
    if isinstance(field, models.JSONField):
        return lambda value: None if value is None and field.null else json.dumps(value)

    # A register has millions of dates, and few different ones.
    @lru_cache(maxsize=4096)
    def read(value: Any) -> Any:
        return None if value is None else field.get_db_prep_save(field.to_python(value), connection)

    return read
