"""Five years of cases: the demo's, made through the real actions, and copies of them."""

from random import Random

from django.db import connection, transaction
from django.utils import timezone

from banding.models import Meter
from benchmarks.register import TABLES
from casework.models import Case, Message, Organisation, OrganisationKind
from casework.timers.sweep import run_timers
from reband.demo.cast import Demo
from reband.demo.loading import load_cases
from rebates.models import Statement, StatementState
from tests.support import copies

_LEAVE_KEYS_UNCHECKED = "SET LOCAL session_replication_role = replica"
_SHARE_OPEN = 0.05
_DAYS_OF_HISTORY = 5 * 365
_CASES_OF_A_CUSTOMER = 10
_AGENTS = 20
# Their number follows the calendar or the committee's seats, and not the caseload.
_NOT_COPIED = ("office", "review", "review-return", "charge-import")
_WEIGHTS = {"load": 0.1, "private-network-claim": 0.2, "meeting": 0.5}


def load_originals() -> None:
    """The demo's reviews would take in the whole register, so empty tables hide it meanwhile."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(_LEAVE_KEYS_UNCHECKED)
        for table in TABLES:
            cursor.execute(f"CREATE TEMPORARY TABLE {table} (LIKE {table} INCLUDING ALL)")
            if table != Meter._meta.db_table:
                cursor.execute(
                    f"SELECT setval(pg_get_serial_sequence('{table}', 'id'), max(id)) "
                    f"FROM public.{table}"
                )
        load_cases(Demo(timezone.now()))
        Message.objects.update(sent_at=timezone.now())
        for table in TABLES:
            cursor.execute(f"INSERT INTO public.{table} SELECT * FROM {table}; DROP TABLE {table}")
        copies.carry_on_numbering()


def fill(total: int) -> None:
    demo, chance = Demo(timezone.now()), Random(total)
    # The first case is the load of the register itself.
    copied = Case.objects.exclude(kind__in=_NOT_COPIED).exclude(source__kind__in=_NOT_COPIED)
    originals = [case.pk for case in copied.order_by("pk")[1:]]
    cast = _cast(demo, total)

    def copy(families: list[copies.Family], cases: float, first: int, days: int) -> None:
        weights = [min(_WEIGHTS.get(case.kind, 1) for case in each.cases) for each in families]
        wanted, made = [], 0
        for number in copies.free_numbers(first):
            if made >= cases:
                break
            family = chance.choices(families, weights)[0]
            chosen = {pk: chance.choice(others) for pk, others in cast.items()}
            wanted.append(
                copies.Copy(
                    family,
                    number,
                    days_earlier=round(days * (1 - made / cases)),
                    name="".join(chance.choices("bcdfglmnprstaeiou", k=8)).title(),
                    distributor_id=chosen[demo.organisation("distributor").pk].code,
                    organisations={pk: each.pk for pk, each in chosen.items()},
                )
            )
            made += len(family.cases)
        copies.make(wanted)

    with transaction.atomic():
        connection.cursor().execute(_LEAVE_KEYS_UNCHECKED)
        under_way = [
            family
            for family in copies.families(Case.objects.filter(pk__in=originals))
            if not _is_closed(family) and not _has_a_meeting_to_come(family)
        ]
        copy(under_way, total * _SHARE_OPEN, first=total, days=0)
        _pay_what_is_owed(demo, originals)
        Message.objects.filter(sent_at=None).update(sent_at=demo.now)
        ended = list(filter(_is_closed, copies.families(Case.objects.filter(pk__in=originals))))
        copy(ended, total - Case.objects.count(), first=1, days=_DAYS_OF_HISTORY)
        copies.carry_on_numbering()
    connection.cursor().execute("ANALYZE")
    run_timers(timezone.now())


def _is_closed(family: copies.Family) -> bool:
    return all(case.closed_at for case in family.cases)


def _has_a_meeting_to_come(family: copies.Family) -> bool:
    return any(case.kind == "meeting" and not case.closed_at for case in family.cases)


def _pay_what_is_owed(demo: Demo, originals: list[int]) -> None:
    """So that the history has rebates in it."""
    theirs = Statement.objects.filter(
        pk__in=originals, distributor=demo.organisation("distributor")
    )
    for statement in theirs.filter(state=StatementState.CALCULATED):
        statement = demo.act(statement, "issue", "distributor", demo.now)
    for statement in theirs.filter(state=StatementState.ISSUED):
        for share in statement.shares.filter(settled_date=None).exclude(payable_gbp=0):
            note = {"payee": share.payee_id, "credit_note": f"CN-{share.pk}"}
            demo.act(statement, "settle", "distributor", demo.now, **note)


def _cast(demo: Demo, total: int) -> dict[int, list[Organisation]]:
    """For each persona's organisation, those among whom its cases are shared out."""

    def invented(kind: str, number: int) -> list[Organisation]:
        named = (Organisation(kind=kind, name=f"Invented {kind} {n}") for n in range(number))
        return Organisation.objects.bulk_create(named)

    distributors = Organisation.objects.filter(kind=OrganisationKind.DISTRIBUTOR)
    others = {
        "customer": invented(OrganisationKind.CUSTOMER, total // _CASES_OF_A_CUSTOMER),
        "operator": invented(OrganisationKind.CUSTOMER, total // 100),
        "agent": invented(OrganisationKind.AGENT, _AGENTS - 1),
        "distributor": distributors.filter(code__range=("10", "23")),
        "supplier": Organisation.objects.filter(
            kind=OrganisationKind.SUPPLIER, code__startswith="SUP"
        ),
    }
    return {
        demo.organisation(persona).pk: list(dict.fromkeys([demo.organisation(persona), *rest]))
        for persona, rest in others.items()
    }
