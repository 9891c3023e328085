"""A new installation's tables, which are made the quick way, are those that `migrate` makes."""

import pytest

from tests.support.installation import Installation

pytestmark = pytest.mark.drill

DESCRIBE = """
from django.apps import apps
from django.db import connection

queries = {
    "sqlite": ["SELECT name, sql FROM sqlite_master"],
    "postgresql": [
        "SELECT table_name, ordinal_position, column_name, udt_name, character_maximum_length, "
        "numeric_precision, numeric_scale, is_nullable, column_default, is_identity "
        "FROM information_schema.columns WHERE table_schema = 'public'",
        "SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'",
        "SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint",
        "SELECT pg_get_triggerdef(oid), pg_get_functiondef(tgfoid) FROM pg_trigger "
        "WHERE NOT tgisinternal",
    ],
}
with connection.cursor() as cursor:
    for query in (*queries[connection.vendor], "SELECT app, name FROM django_migrations"):
        cursor.execute(query)
        print(*sorted(map(repr, cursor.fetchall())), sep="\\n")
for model in apps.get_models():
    print(model._meta.label, model._base_manager.count())
"""


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_first_command_makes_the_same_database_as_migrate(database, tmp_path, request):
    def described(name, *command):
        where = {}
        if database == "postgresql":
            where["DATABASE_URL"] = request.getfixturevalue("shared_postgres").create_database()
        installation = Installation(tmp_path / name, **where)
        installation.run(*command)
        return installation.python(DESCRIBE).splitlines()

    migrated = described("migrated", "migrate")
    assert described("new", "audit", "verify") == migrated
    assert any("vote_refuses" in line for line in migrated)
