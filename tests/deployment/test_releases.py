"""What each release stored opens, whole, in this one."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.installation import Installation
from tests.support.release import LATEST, RELEASES, export_source, unpack

pytestmark = pytest.mark.drill

OPEN_EVERY_CASE = """
from django.test import Client
from casework.models import Case, User

client = Client(headers={"host": "localhost"})
client.force_login(User.objects.get(email="secretariat@demo.example"))
for case in Case.objects.all():
    print(*(client.get(root + case.get_absolute_url()).status_code for root in ("", "/api/v1")))
"""


def test_the_last_release_has_a_fixture_made_after_its_last_migration(tmp_path):
    export_source(source := tmp_path / "source")
    released = {(path.parts[-3], path.stem) for path in source.glob("*/migrations/0*.py")}
    unpack(LATEST, kept := Installation(tmp_path))
    with closing(sqlite3.connect(kept.data / "reband.sqlite3")) as database:
        applied = set(database.execute("SELECT app, name FROM django_migrations"))
    assert released
    assert released <= applied


@pytest.mark.parametrize("kept", sorted(RELEASES.glob("*.tar.xz")), ids=lambda path: path.name)
def test_a_releases_database_and_files_open_whole(kept, tmp_path):
    upgraded = Installation(tmp_path)
    unpack(kept, upgraded)

    with closing(sqlite3.connect(upgraded.data / "reband.sqlite3")) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        stored = {}
        for (table,) in tables:
            if not table.startswith(("sqlite_", "django_", "auth_")):
                rows = database.execute(f"SELECT * FROM {table}")
                columns = ", ".join(f"{table}.[{column[0]}]" for column in rows.description)
                stored[f"SELECT {columns} FROM {table}"] = set(rows)
        (cases,) = database.execute("SELECT count(*) FROM casework_case").fetchone()

        upgraded.run("migrate")

        # A migration that moves data on purpose must say here where it went.
        for query, rows in stored.items():
            assert rows <= set(database.execute(query)), query
        for table in ("casework_auditevent", "rebates_statement"):
            with pytest.raises(sqlite3.IntegrityError, match="cannot be changed"):
                database.execute(f"REPLACE INTO {table} SELECT * FROM {table}")
        database.rollback()

    assert upgraded.json("audit", "verify") == {"cases": cases, "faults": []}
    assert upgraded.python(OPEN_EVERY_CASE).splitlines() == ["200 200"] * cases
    assert cases > 50
