"""Each test process's database, which is a copy of a template that is migrated once in a run."""

import shutil
import subprocess
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg
import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.backends.base.operations import BaseDatabaseOperations

from banding.actions import ensure_distributors
from tests.support.once import made_once
from tests.support.programs import require

_numbers = count(1)


@pytest.fixture(scope="session")
def django_db_setup(request, django_test_environment, django_db_blocker):
    """Stand in for pytest-django's fixture, which would migrate afresh in every process."""
    if connection.vendor == "postgresql":
        connection.settings_dict["PORT"] = request.getfixturevalue("shared_postgres").port
    with django_db_blocker.unblock():
        _connect_to(_new_database(template(request)))
    yield
    with django_db_blocker.unblock():
        connection.close()


def template(request):
    """The folder in which the migrated database is saved."""

    def migrate(folder):
        with another_database():
            call_command("migrate", run_syncdb=True, verbosity=0)
            save_database(folder)

    return made_once(request, "template", migrate)


@contextmanager
def another_database(saved_in=None):
    """Use an empty database, or a copy of a saved one, and then go back to the one in use."""
    assert not connection.in_atomic_block, "The database cannot be changed within a transaction."
    before = connection.settings_dict["NAME"]
    _connect_to(_new_database(saved_in))
    try:
        yield
    finally:
        _connect_to(before)


def save_database(folder):
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM INTO %s", [str(folder / "database")])
    else:
        _run("pg_dump", connection.settings_dict["NAME"], "-Fc", "-f", folder / "database")


def _new_database(saved_in):
    name = f"tests_{next(_numbers)}"
    if connection.vendor == "sqlite":
        # On a file, so that each thread has a connection of its own, as in service.
        path = settings.DATA_DIR / f"{name}.sqlite3"
        if saved_in:
            shutil.copy(saved_in / "database", path)
        return str(path)
    with psycopg.connect(_url("postgres"), autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
    if saved_in:
        _run("pg_restore", name, "--single-transaction", saved_in / "database")
    return name


def _connect_to(name):
    connection.close()
    connection.settings_dict["NAME"] = name


def _url(name):
    return "postgres://{USER}@{HOST}:{PORT}/".format_map(connection.settings_dict) + name


def _run(program, name, *arguments):
    # The server's own programs, since those of an older version would refuse it.
    programs = Path(require("initdb")).resolve().parent
    subprocess.run([programs / program, "--dbname", _url(name), *arguments], check=True)


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    """Let a transactional test empty the tables that the database guards. What the migrations
    loaded is put back, so that the order of the tests never matters."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_unguarded(operations, statements):
        flush(operations, _past_the_triggers(statements))
        ensure_distributors()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_unguarded)
        yield


def _past_the_triggers(statements):
    if connection.vendor == "postgresql":
        return ["SET LOCAL session_replication_role = replica", *statements]
    with connection.cursor() as cursor:
        cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' ORDER BY rowid")
        triggers = dict(cursor.fetchall())
    return [*(f"DROP TRIGGER {name}" for name in triggers), *statements, *triggers.values()]
