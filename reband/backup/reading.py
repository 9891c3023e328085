import hashlib
import json
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import SuspiciousFileOperation, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction

from banding.models import Site
from casework.models import Case, User
from reband import environment
from reband.backup import archive
from reband.backup.faults import plain_faults
from reband.backup.tables import Table, tables_after
from reband.database import migration_executor
from schedule32.errors import InputError

_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, json.JSONDecodeError, ValidationError)


@plain_faults()
def restore_backup(*, path: Path) -> archive.Contents:
    """Load a backup into an unused installation, whole or not at all, and bring it up to date."""
    try:
        with ZipFile(path) as source:
            manifest = _read_manifest(source)
            files = [name for name in source.namelist() if name.startswith(archive.FILES)]
            tables = _make_tables(manifest)
            with ExitStack() as undo:
                with transaction.atomic(durable=True):
                    _load_tables(tables, source, manifest)
                    for member in files:
                        _store(member, source, undo)
                undo.pop_all()
    except (*_DAMAGE, SuspiciousFileOperation, IntegrityError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"{path} is damaged, or is not a Reband backup ({cause}).") from None
    if manifest["demo"]:
        environment.record_demo()
    call_command("migrate", verbosity=0)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
    rows = sum(table["rows"] for table in manifest["tables"].values())
    return archive.Contents(manifest["taken_at"], rows, len(files), manifest["missing_files"])


def _read_manifest(source: ZipFile) -> dict[str, Any]:
    manifest = json.loads(source.read(archive.MANIFEST))
    if not isinstance(manifest, dict) or "format" not in manifest:
        raise BadZipFile("its manifest is another program's")
    if manifest["format"] != archive.FORMAT:
        raise InputError("This backup is from a later release of Reband. Install that first.")
    if settings.DEMO and not manifest["demo"]:
        raise InputError(
            "This data folder is the demo's, where anyone can sign in. "
            "Set REBAND_DATA_DIR to a new one."
        )
    return manifest


def _make_tables(manifest: dict[str, Any]) -> list[Table]:
    """Build the tables as they were when the backup was taken."""
    executor = migration_executor()
    wanted = [(app, name) for app, name in manifest["migrations"]]
    tables = tables_after(executor.loader, wanted)
    described = {name: table["columns"] for name, table in manifest["tables"].items()}
    if described != {table.name: table.columns for table in tables}:
        raise BadZipFile("its tables are not those that its migrations make")
    if _is_in_use() or set(executor.loader.applied_migrations) - set(wanted):
        raise InputError(
            "This database is already in use, and a restore never overwrites one. "
            "Set REBAND_DATA_DIR to a new folder, or DATABASE_URL to an empty database."
        )
    # Name only the last of each line: to name an earlier one would mean "go back to it".
    nodes = [node for key, node in executor.loader.graph.node_map.items() if key in wanted]
    executor.migrate([node.key for node in nodes if node.children.isdisjoint(nodes)])
    return tables


def _is_in_use() -> bool:
    existing = connection.introspection.table_names()
    return any(m._meta.db_table in existing and m.objects.exists() for m in (User, Case, Site))


def _load_tables(tables: list[Table], source: ZipFile, manifest: dict[str, Any]) -> None:
    for table in tables:
        try:
            with source.open(archive.table_member(table.name)) as lines:
                table.load(lines)
        except DataError as error:
            cause = str(error).partition("\n")[0]
            raise InputError(f"This database cannot hold a row of {table.name}: {cause}") from None
        if table.rows.count() != manifest["tables"][table.name]["rows"]:
            raise BadZipFile(f"{table.name} has the wrong number of rows")
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), [t.model for t in tables]):
            cursor.execute(statement)


def _store(member: str, source: ZipFile, undo: ExitStack) -> None:
    name = member.removeprefix(archive.FILES)
    with source.open(member) as content:
        if not default_storage.exists(name):
            undo.callback(default_storage.delete, name)
            default_storage.save(name, File(content))
            return
        # As when only the database moves, and the files stay where they are.
        with default_storage.open(name) as present:
            if _digest(present) != _digest(content):
                raise InputError(f"The file store already holds a different {name}.")


def _digest(file: Any) -> bytes:
    digest = hashlib.sha256()
    while block := file.read(1024 * 1024):
        digest.update(block)
    return digest.digest()
