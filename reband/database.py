"""Checking the database before a command relies on it."""

from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from schedule32.errors import InputError


def prepare_database() -> None:
    """Create the tables of a new installation. Upgrading an old one is the operator's decision."""
    executor = migration_executor()
    if not executor.loader.applied_migrations:
        call_command("migrate", verbosity=0)
    elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise InputError("The database needs upgrading. Take a backup, then run `reband migrate`.")


def migration_executor() -> MigrationExecutor:
    try:
        return MigrationExecutor(connection)
    except OperationalError as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"The database cannot be reached: {cause}") from None
