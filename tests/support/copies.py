"""Many cases from a few real ones: their rows are copied in SQL, on either database.

A copy is whole enough to list, open and act on. Its audit hashes are its original's.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models

from banding.models import Allocation, Job, Meter, Registration, Site
from casework.models import Case, Draft, Organisation, RequestKey
from disputes.models import AgendaItem
from private_networks.models import LicenceExemptSystem, MeterDay
from schedule32.mpan import with_check_digit

_STRIDE = 10**7
"""Copy n of a row has n strides added to its id."""
_PLACES = (Site, LicenceExemptSystem)
_LEFT_OUT = (Job, Draft, RequestKey, MeterDay)
_NAMING_A_SITE = {"identifier", "meter", "lead_meter", "subject", "about", "name", "site_name"}
_REGISTER_MARKS = {"last_allocation": Allocation, "last_registration": Registration}


@dataclass(eq=False)
class Family:
    """Cases that refer to each other or to one site, with the ids of every row that is theirs."""

    cases: list[Case]
    rows: dict[type[models.Model], list]


@dataclass(frozen=True)
class Copy:
    family: Family
    number: int
    """From 1, and never used twice. A later number is a newer case."""
    days_earlier: int = 0
    name: str = "Example"
    """Takes the place of that word in the names of sites."""
    distributor_id: str = ""
    organisations: dict[int, int] = field(default_factory=dict)
    """Who stands in for whom. All the copies of one call replace the same organisations."""


def families(cases):
    by_id = {case.pk: case for case in cases}
    links = [((Case, case.pk), (Case, case.source_id)) for case in cases if case.source_id in by_id]
    links += [
        ((Case, meeting), (Case, dispute))
        for meeting, dispute in AgendaItem.objects.filter(meeting__in=by_id).values_list(
            "meeting", "dispute"
        )
    ]
    for model in apps.get_models():
        for link in _links(model) if issubclass(model, Case) else ():
            if link.related_model in _PLACES:
                pairs = model.objects.filter(pk__in=by_id).values_list("pk", link.name)
                links += [((Case, pk), (link.related_model, at)) for pk, at in pairs if at]
    groups = {(Case, pk): frozenset([(Case, pk)]) for pk in by_id}
    for pair in links:
        joined = frozenset(pair).union(*(groups.get(each, ()) for each in pair))
        groups |= dict.fromkeys(joined, joined)
    found = []
    for group in dict.fromkeys(groups.values()):
        rows = defaultdict(list)
        for model, pk in group:
            rows[model].append(pk)
        found.append(Family([by_id[pk] for pk in sorted(rows[Case])], _with_dependants(dict(rows))))
    return found


def make(copies):
    """Call it within a transaction, and then `carry_on_numbering`."""
    by_family = defaultdict(list)
    for copy in copies:
        by_family[copy.family].append(copy)
    replaced = list(copies[0].organisations)
    columns = ["number BIGINT", "days INTEGER", "name TEXT", "meters TEXT"]
    columns += [f"for_{pk} BIGINT" for pk in replaced]
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMPORARY TABLE copies ({', '.join(columns)})")
        for family, wanted in by_family.items():
            cursor.execute("DELETE FROM copies")
            cursor.executemany(
                f"INSERT INTO copies VALUES ({', '.join(['%s'] * len(columns))})",
                [
                    (c.number, c.days_earlier, c.name, _meters(c), *c.organisations.values())
                    for c in wanted
                ],
            )
            for model, ids in family.rows.items():
                fields = model._meta.local_concrete_fields
                cursor.execute(
                    f"""INSERT INTO {model._meta.db_table} ({", ".join(map(_column, fields))})
                    SELECT {", ".join(_value(each, family, replaced) for each in fields)}
                    FROM {model._meta.db_table} t CROSS JOIN copies c
                    WHERE t.{_column(model._meta.pk)} IN ({_listed(ids)}) ORDER BY c.number"""
                )
        cursor.execute("DROP TABLE copies")


def carry_on_numbering():
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)


def _links(model):
    return [each for each in model._meta.local_concrete_fields if each.is_relation]


def _with_dependants(rows):
    """A row belongs to the first thing that it refers to, of those that are being copied."""
    waiting = [model for model in apps.get_models() if model not in (Case, *_PLACES, *_LEFT_OUT)]
    for owner in (owners := list(rows)):
        for model in list(waiting):
            links = [link for link in _links(model) if link.related_model is owner]
            if links and (owner is Case or not issubclass(model, Case)):
                theirs = model.objects.filter(**{f"{links[0].name}__in": rows[owner]})
                if ids := list(theirs.values_list("pk", flat=True)):
                    rows[model] = ids
                    owners.append(model)
                    waiting.remove(model)
    return rows


def free_numbers(first):
    """Numbers for copies, less those that would give one an MPAN that is registered already."""
    alike = Meter.objects.filter(pk__regex="^..77.{9}$").values_list("pk", flat=True)
    taken = {int(mpan[4:10]) for mpan in alike}
    return (number for number in count(first) if number not in taken)


def _meters(copy):
    return "".join(
        with_check_digit(f"{copy.distributor_id or old[:2]}77{copy.number:06}{place:02}")
        for place, old in enumerate(copy.family.rows.get(Meter, ()))
    )


def _value(column, family, replaced):
    old, target = f"t.{_column(column)}", column.related_model
    if column.name in _NAMING_A_SITE:
        for place, meter in enumerate(family.rows.get(Meter, ())):
            old = f"replace({old}, '{meter}', substr(c.meters, {13 * place + 1}, 13))"
        return f"replace({old}, 'Example', c.name)"
    if column.primary_key:
        return f"{old} + c.number * {_STRIDE}"
    if (target := _REGISTER_MARKS.get(column.name, target)) in family.rows:
        is_copied = f"{old} IN ({_listed(family.rows[target])})"
        return f"{old} + CASE WHEN {is_copied} THEN c.number * {_STRIDE} ELSE 0 END"
    if target is Organisation and replaced:
        return (
            f"CASE {old} {' '.join(f'WHEN {pk} THEN c.for_{pk}' for pk in replaced)} ELSE {old} END"
        )
    if column.model is Case and column.name == "reference":
        return f"substr({old}, 1, length({old}) - 8) || c.number || 'X' || t.id"
    on_postgresql = connection.vendor == "postgresql"
    if isinstance(column, models.UUIDField):
        return "gen_random_uuid()" if on_postgresql else "lower(hex(randomblob(16)))"
    if column.unique and isinstance(column, models.CharField):
        return f"{old} || ':' || c.number"
    is_a_date = isinstance(column, models.DateField)
    if is_a_date and on_postgresql and column.model not in _REGISTER_MARKS.values():
        return f"{old} - c.days * INTERVAL '1 day'"
    return old


def _column(column):
    return connection.ops.quote_name(column.column)


def _listed(ids):
    return ", ".join(map(repr, ids))
