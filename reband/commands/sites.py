"""Load the site register from files, after a preview."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reband.commands import add_json_flag, open_database, report
from reband.commands._progress import progress_bar
from reband.commands._typed import add_period_option, naming
from schedule32.bands import PriceControlPeriod
from schedule32.errors import InputError
from schedule32.typed import parse_date, parse_month, parse_yes_no

if TYPE_CHECKING:
    from banding.loading import LoadTerms
    from banding.models import Load


def add_arguments(parser: ArgumentParser) -> None:
    load = parser.add_subparsers(dest="task", required=True).add_parser("load", description=__doc__)
    load.add_argument("sites", nargs="+", type=Path, metavar="SITES")
    load.add_argument("--history", action="append", default=[], type=Path, metavar="FILE")
    add_period_option(load)
    load.add_argument(
        "--as-of", metavar="MONTH", help="the last month of the history; by default the review's"
    )
    load.add_argument(
        "--distributor", metavar="ID", help="its two digits; by default each MPAN names its own"
    )
    load.add_argument(
        "--from",
        dest="from_date",
        metavar="DATE",
        help="when new sites and changes of Supplier start",
    )
    load.add_argument(
        "--correct-bands",
        action="store_true",
        help="replace bands that were loaded wrongly for a period that has begun",
    )
    load.add_argument("--yes", action="store_true", help="load without a preview")
    add_json_flag(load)


def run(options: Namespace) -> None:
    open_database()
    from banding.panels.loads import summary_panel

    def in_words(title: str, summary: dict[str, Any]) -> str:
        panel = summary_panel(title, summary)
        facts = (f"  {fact.label}: {fact.text}" for fact in panel.facts)
        return "\n".join([f"{title}. {panel.text}".strip(), *facts])

    terms = _terms(options)
    if not options.yes:
        summary = _preview(options, terms)
        report(
            options, data={"loaded": False, **summary}, text=in_words("What would change", summary)
        )
        if options.json or not _agrees():
            print("Nothing was loaded. Add --yes to load these files.", file=sys.stderr)
            return
    load = _load(options, terms)
    report(
        options,
        data={"loaded": True, "reference": load.reference, **load.summary},
        text=in_words(f"What {load.reference} changed", load.summary),
    )


def _terms(options: Namespace) -> "LoadTerms":
    from django.utils.timezone import localdate

    from banding.forms.loads import check_from_date
    from banding.loading import LoadTerms
    from banding.queries import boundaries_for
    from casework.models import Organisation

    period, distributor = PriceControlPeriod(options.period), None
    if options.distributor:
        distributors = Organisation.objects.distributors()
        if (distributor := distributors.filter(code=options.distributor).first()) is None:
            raise InputError(f"No distributor has the id {options.distributor}.")
    boundaries_for(period)
    from_date, as_of = None, period.review.snapshot_month
    if options.from_date:
        with naming("--from", options.from_date):
            from_date = parse_date(options.from_date)
            check_from_date(from_date, period, today=localdate())
    if options.as_of:
        with naming("--as-of", options.as_of):
            as_of = parse_month(options.as_of)
    return LoadTerms(
        distributor=distributor,
        period=period,
        as_of=as_of,
        from_date=from_date,
        corrects_bands=options.correct_bands,
    )


def _unwatched(stage: str, done: float) -> None:
    pass


def _agrees() -> bool:
    with suppress(InputError):
        return sys.stdin.isatty() and parse_yes_no(input("Load these files? [y/N] "))
    return False


def _preview(options: Namespace, terms: "LoadTerms") -> dict[str, Any]:
    from django.utils.timezone import localdate

    from banding.loading import compared

    with (
        progress_bar() as progress,
        compared(
            options.sites,
            history=options.history,
            terms=terms,
            today=localdate(),
            progress=progress or _unwatched,
        ) as comparison,
    ):
        return comparison.summary()


def _load(options: Namespace, terms: "LoadTerms") -> "Load":
    from banding.jobs.foreground import load_now

    with progress_bar() as progress:
        return load_now(
            options.sites,
            history=options.history,
            terms=terms,
            progress=progress or _unwatched,
        )
