"""What someone with the database's own password could try."""

import pytest
from django.db import DatabaseError, connection, transaction

from casework.audit import triggers
from casework.audit.verify import faults_in
from disputes.triggers import CLOSED_VOTES, SUBMISSIONS
from private_networks.triggers import CALCULATIONS
from rebates.triggers import ISSUED_STATEMENTS

FROZEN = (*triggers.AUDIT_TRAIL, *ISSUED_STATEMENTS, *CLOSED_VOTES, *SUBMISSIONS, *CALCULATIONS)

_NUMBERS = ("total_gbp", "amount_gbp", "sequence")


def drop_the_triggers():
    """The test's rollback puts them back."""
    connection.check_constraints()
    triggers.remove(connection, FROZEN)


def faults(case):
    return " ".join(fault for _, fault in faults_in(case.pk))


def assert_refused(model, refusal, unique=(), changed=None):
    """Each way to change or remove the table's rows, with no help from its foreign keys."""
    table, key = model._meta.db_table, model._meta.pk.column
    columns = [each.column for each in model._meta.local_concrete_fields]
    changed = changed or next(name for name in columns if name in _NUMBERS)
    ways = [f"UPDATE {table} SET {changed} = {changed} + 100", f"DELETE FROM {table}"]
    if connection.vendor == "postgresql":
        ways.append(f"TRUNCATE {table} CASCADE")
    else:
        # A row is replaced through its primary key, or through any other that is unique.
        for kept in ([key], unique) if unique else ([key],):
            moved = [name for name in (key, *unique) if name not in kept]
            values = ", ".join(f"{name} + 1000" if name in moved else name for name in columns)
            ways.append(f"REPLACE INTO {table} ({', '.join(columns)}) SELECT {values} FROM {table}")
    connection.check_constraints()
    for sql in ways:
        with (
            pytest.raises(DatabaseError, match=refusal),
            transaction.atomic(),
            connection.cursor() as cursor,
        ):
            cursor.execute(sql)
