"""Price an invented private network with 10,000 embedded customers, on a fresh SQLite database.

    python -m benchmarks.private_networks [--customers 10000] [--runs 3]

The peer is a bare script that checks and stores nothing. Its total must agree with Reband's.
"""

import argparse
import csv
import io
import os
import random
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from statistics import median

import django

_FIRST, _LAST = date(2025, 4, 1), date(2026, 3, 31)
_timings: dict[str, list[tuple[float, float]]] = defaultdict(list)


@contextmanager
def timed(step: str) -> Iterator[None]:
    wall, processor = time.perf_counter(), time.process_time()
    yield
    _timings[step].append((time.perf_counter() - wall, time.process_time() - processor))


def invented_files(customers: int, run: int) -> tuple[str, str]:
    """One customer in twenty is site-specific, and one in five joins during the year."""
    from tests.support.tables import mpan

    chance = random.Random(328)
    meters = ["mpan,connected_from,tariff,installed_kva"]
    bills = ["mpan,from_date,to_date,red_kwh,amber_kwh,green_kwh,billed_gbp"]
    for number in range(customers):
        core, is_works = mpan(run * customers + number), number % 20 == 0
        joined = _FIRST + timedelta(days=chance.randrange(365) if chance.random() < 0.2 else 0)
        meters.append(f"{core},{joined},{'Works' if is_works else 'Homes'},{chance.randint(9, 99)}")
        if is_works:
            used, billed = chance.randrange(20_000), chance.randrange(1_000, 5_000)
            bills.append(f"{core},{joined},{_LAST},{used},0,0,{billed}")
    return "\n".join(meters), "\n".join(bills)


def bare_total(meters: str, bills: str) -> Decimal:
    """With the example's rates at HV: 7,453p a home, and 3.65p a kWh and 420p a day for works."""
    billed = {row["mpan"]: row for row in csv.DictReader(io.StringIO(bills))}
    pence = 0
    for row in csv.DictReader(io.StringIO(meters)):
        days = (_LAST - date.fromisoformat(row["connected_from"])).days + 1
        rebate = Fraction(7453 * days, 365)
        if bill := billed.get(row["mpan"]):
            due = Fraction(365, 100) * int(bill["red_kwh"]) + 420 * days
            rebate = max(Fraction(0), int(bill["billed_gbp"]) * 100 - due)
        pence += int(rebate + Fraction(1, 2))
    return Decimal(pence).scaleb(-2)


def measure(customers: int, runs: int) -> Decimal:
    from django.core.management import call_command

    from private_networks.queries.pricing import price_system
    from schedule32.dcp328.sharing import BoundaryCharge, share_boundary_charge
    from schedule32.terms import Direction
    from tests.support import private_networks as support
    from tests.support.cases import act, make_people

    call_command("migrate", verbosity=0)
    people = make_people()
    support.upload_tariffs(people.distributor)
    boundary = BoundaryCharge(Direction.IMPORT, Decimal(44150), Decimal("1.35"), Decimal(8000))
    for run in range(runs):
        meters, bills = invented_files(customers, run)
        system = support.register(people.customer, distributor="code:22")
        with timed("read, check and store the MPANs and bills"):
            support.upload(system, "meters", meters, people.distributor)
            support.upload(system, "usage", bills, people.distributor)
        claim = support.accepted(people, system)
        with timed("price every customer"):
            price_system(system, _FIRST, _LAST)
        with timed("price, and write the statement and each customer's record"):
            act(claim, "calculate", people.distributor)
        with timed("share a boundary's charges (28.5)"):
            installed = dict(system.embedded_meters.values_list("mpan", "installed_kva"))
            share_boundary_charge(boundary, installed)
        with timed("peer: a bare script that only adds up the rebate"):
            expected = bare_total(meters, bills)
        if (total := claim.calculations.get().rebate_gbp) != expected:
            sys.exit(f"Reband's total is {total}, and the peer's is {expected}.")
    return expected


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    # Never a real installation's database or file store.
    for name in [name for name in os.environ if name.startswith("REBAND_")]:
        del os.environ[name]
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(REBAND_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="reband.settings")
        django.setup()
        total = measure(options.customers, options.runs)
    print("| step | seconds | CPU seconds |\n| --- | --- | --- |")
    for step, costs in _timings.items():
        wall, processor = map(median, zip(*costs, strict=True))
        print(f"| {step} | {wall:.2f} | {processor:.2f} |")
    print(f"Both make the rebate £{total:,} for {options.customers:,} customers.")


if __name__ == "__main__":
    main()
