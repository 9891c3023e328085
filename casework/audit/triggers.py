"""Triggers by which the database itself refuses to change what must be kept.

SQLite drops a table's triggers when a migration rebuilds it, and will not rebuild one that another
table's trigger names. So a migration that alters such a table must `remove` them first, and
`install` them afterwards.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db.backends.base.base import BaseDatabaseWrapper

_SQLITE_VERBS = ("update", "delete", "insert")


@dataclass(frozen=True, kw_only=True)
class Freeze:
    """Rows that can be added, but never changed, deleted or replaced."""

    name: str
    table: str
    refusal: str
    keys: Sequence[Sequence[str]] = (("id",),)
    """The columns of each unique key, the primary one first."""
    when: str = ""
    """SQL that says whether the row `OLD` is frozen. By default, every row is."""
    free: Sequence[str] = ()
    """Columns that can still change."""
    partial_keys: Sequence[Sequence[str]] = ()
    unique_while: str = ""
    """SQL that says whether the `partial_keys` apply to the row `OLD`."""


AUDIT_TRAIL = (
    Freeze(
        name="audit",
        table="casework_auditevent",
        refusal="Audit events cannot be changed or deleted.",
        keys=[["id"], ["case_id", "sequence"]],
    ),
)


def install(connection: BaseDatabaseWrapper, freezes: Sequence[Freeze] = AUDIT_TRAIL) -> None:
    """It replaces any earlier triggers of the same names."""
    remove(connection, freezes)
    with connection.cursor() as cursor:
        for freeze in freezes:
            described = connection.introspection.get_table_description(cursor, freeze.table)
            frozen = [each.name for each in described if each.name not in freeze.free]
            write = _for_sqlite if connection.vendor == "sqlite" else _for_postgresql
            for statement in write(freeze, list(map(connection.ops.quote_name, frozen))):
                cursor.execute(statement)


def remove(connection: BaseDatabaseWrapper, freezes: Sequence[Freeze] = AUDIT_TRAIL) -> None:
    with connection.cursor() as cursor:
        for freeze in freezes:
            if connection.vendor == "sqlite":
                for verb in _SQLITE_VERBS:
                    cursor.execute(f"DROP TRIGGER IF EXISTS {freeze.name}_refuses_{verb}")
            else:
                cursor.execute(f"DROP FUNCTION IF EXISTS {freeze.name}_refusal CASCADE")


def _for_sqlite(freeze: Freeze, columns: list[str]) -> Iterator[str]:
    is_frozen, (pk,) = freeze.when or "1", freeze.keys[0]
    changes = " OR ".join(f"OLD.{each} IS NOT NEW.{each}" for each in columns)

    both_are_keyed = [freeze.unique_while.replace("OLD.", row) for row in ("held.", "NEW.")]
    clashes = [
        [*(f"held.{each} = NEW.{each}" for each in key), *conditions]
        for keys, conditions in ((freeze.keys, []), (freeze.partial_keys, both_are_keyed))
        for key in keys
    ]

    # REPLACE deletes whatever row is in its way, and fires no trigger for that.
    def displaces(condition: str = "1") -> str:
        return " OR ".join(
            f"EXISTS (SELECT 1 FROM {freeze.table} held WHERE {condition} AND "
            f"{' AND '.join(clash)} AND {is_frozen.replace('OLD.', 'held.')})"
            for clash in clashes
        )

    conditions = {
        "update": f"({is_frozen} AND ({changes})) OR {displaces(f'held.{pk} <> OLD.{pk}')}"
        if freeze.when
        else "1",
        "delete": is_frozen,
        "insert": displaces(),
    }
    for verb in _SQLITE_VERBS:
        yield (
            f"CREATE TRIGGER {freeze.name}_refuses_{verb} BEFORE {verb} ON {freeze.table} "
            f"WHEN {conditions[verb]} BEGIN SELECT RAISE(ABORT, '{freeze.refusal}'); END"
        )


def _for_postgresql(freeze: Freeze, columns: list[str]) -> Iterator[str]:
    refuse = f"RAISE integrity_constraint_violation USING MESSAGE = '{freeze.refusal}';"
    old, new = (", ".join(f"{row}.{each}" for each in columns) for row in ("OLD", "NEW"))
    body = (
        f"IF TG_LEVEL = 'STATEMENT' THEN {refuse} END IF; "
        f"IF {freeze.when} AND (TG_OP = 'DELETE' OR ({old}) IS DISTINCT FROM ({new})) "
        f"THEN {refuse} END IF; "
        "IF TG_OP = 'DELETE' THEN RETURN OLD; END IF; RETURN NEW;"
    )
    function = f"{freeze.name}_refusal()"
    yield (
        f"CREATE FUNCTION {function} RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN {body if freeze.when else refuse} END $$"
    )
    wholesale = "TRUNCATE" if freeze.when else "UPDATE OR DELETE OR TRUNCATE"
    yield (
        f"CREATE TRIGGER {freeze.name}_refuses BEFORE {wholesale} ON {freeze.table} "
        f"FOR EACH STATEMENT EXECUTE FUNCTION {function}"
    )
    if freeze.when:
        yield (
            f"CREATE TRIGGER {freeze.name}_refuses_row BEFORE UPDATE OR DELETE ON {freeze.table} "
            f"FOR EACH ROW EXECUTE FUNCTION {function}"
        )
