"""On PostgreSQL, a search for part of a title or subject reads an index and not every case."""

from typing import Any

from django.db import DatabaseError, migrations, transaction

# These are the expressions that `icontains` compares. A short pending list keeps searches quick.
INDEX = """
    CREATE INDEX case_search ON casework_case
    USING gin (upper(title::text) gin_trgm_ops, upper(subject::text) gin_trgm_ops)
    WITH (gin_pending_list_limit = 128)
"""


def add_index(apps: Any, editor: Any) -> None:
    if editor.connection.vendor != "postgresql":
        return
    try:
        with transaction.atomic(using=editor.connection.alias):
            editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            editor.execute(INDEX)
    except DatabaseError:
        # A server may lack the extension, or forbid it. Searches then find the same, more slowly.
        pass


def remove_index(apps: Any, editor: Any) -> None:
    editor.execute("DROP INDEX IF EXISTS case_search")


class Migration(migrations.Migration):
    dependencies = [("casework", "0005_indexes")]
    operations = [migrations.RunPython(add_index, remove_index)]
