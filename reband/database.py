"""Checking the database before a command relies on it."""

from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState

from schedule32.errors import InputError


class _NewDatabase(ProjectState):
    """Migration state that rebuilds only the model that an operation changes.

    Django also rebuilds every model that is related to it, however distantly, which here is all of
    them. Making a table needs only its own model, and `RunPython` starts afresh from a state that
    `is_delayed`. A test checks that the tables are those that `migrate` makes.
    """

    def reload_model(self, app_label: str, model_name: str, delay: bool = False) -> None:
        self.is_delayed = True
        if "apps" in vars(self):
            with self.apps.bulk_update():
                self.apps.unregister_model(app_label, model_name)
                self.models[app_label, model_name].render(self.apps)


def prepare_database() -> None:
    """Create the tables of a new installation. Upgrading an old one is the operator's decision."""
    executor = migration_executor()
    if not executor.loader.applied_migrations:
        executor.migrate(executor.loader.graph.leaf_nodes(), state=_NewDatabase())
        call_command("migrate", verbosity=0)  # Only its last step is left: the permissions.
    elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise InputError("The database needs upgrading. Take a backup, then run `reband migrate`.")


def migration_executor() -> MigrationExecutor:
    try:
        return MigrationExecutor(connection)
    except OperationalError as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"The database cannot be reached: {cause}") from None
