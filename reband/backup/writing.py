import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection, transaction

from reband.backup import archive
from reband.backup.faults import plain_faults
from reband.backup.tables import Table, tables_after
from reband.database import migration_executor
from schedule32.errors import InputError


@plain_faults()
def write_backup(*, path: Path, now: datetime) -> archive.Contents:
    """Safe while people work. The archive has its name only once it is whole."""
    loader = migration_executor().loader
    migrations = sorted(loader.applied_migrations)
    if not migrations:
        raise InputError("There is nothing to back up. Check REBAND_DATA_DIR and DATABASE_URL.")
    tables = tables_after(loader, migrations)
    with _new_archive(path) as out:
        with _snapshot():
            described = {table.name: _dump(table, out) for table in tables}
            named = _file_names(tables)
        # A file is stored before its row is committed, so the snapshot's are all there by now.
        copied = {name for name in _stored_names("") if _copy(name, out)}
        # A draft thrown away since the snapshot takes its files with it. That is no loss.
        missing = sorted((named - copied) & _file_names(tables))
        manifest = {
            "format": archive.FORMAT,
            "taken_at": now.isoformat(),
            "demo": settings.DEMO,
            "migrations": migrations,
            "tables": described,
            "missing_files": missing,
        }
        out.writestr(archive.MANIFEST, json.dumps(manifest, indent=1))
    rows = sum(table["rows"] for table in described.values())
    return archive.Contents(now.isoformat(), rows, len(copied), missing)


@contextmanager
def _new_archive(path: Path) -> Iterator[ZipFile]:
    if path.exists():
        raise InputError(f"{path} already exists. Give the name of a new file.")
    if path.resolve().is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise InputError(
            "A backup cannot go among the files that it copies. Choose another folder."
        )
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(handle, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as out:
                yield out
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every table as it stood at one moment, holding up no writer."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # Not `atomic`, which begins by taking SQLite's one write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def _dump(table: Table, out: ZipFile) -> dict[str, Any]:
    with out.open(archive.table_member(table.name), "w", force_zip64=True) as member:
        return {"columns": table.columns, "rows": table.dump(member)}


def _file_names(tables: list[Table]) -> set[str]:
    return {name for table in tables for name in table.file_names()}


def _stored_names(folder: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (f"{folder}{name}" for name in sorted(files))
    for name in sorted(folders):
        yield from _stored_names(f"{folder}{name}/")


def _copy(name: str, out: ZipFile) -> bool:
    try:
        stored = default_storage.open(name)
    except FileNotFoundError:
        return False
    with stored, out.open(archive.FILES + name, "w", force_zip64=True) as member:
        shutil.copyfileobj(stored, member)
    return True
