"""Work out rebates on a private network under the DCP328 draft."""

import sys
from argparse import ArgumentParser, Namespace

from private_networks.tariff_files import read_tariff_files
from reband.commands import add_json_flag, report
from schedule32.charges import ChargingYear
from schedule32.dcp328 import DRAFT_NOTICE
from schedule32.dcp328.rebates import Rebate, aggregated_rebate, why_no_rebate
from schedule32.dcp328.tariffs import PrivateTariff, private_tariff
from schedule32.dcp328.terms import Arrangement, Connection
from schedule32.errors import InputError
from schedule32.working import pounds

_CONNECTIONS = ", ".join(each for each in Connection if not each.is_ehv)


def add_arguments(parser: ArgumentParser) -> None:
    summary = "each tariff's rebate, for one customer for a year"
    rebate = parser.add_subparsers(dest="task", required=True).add_parser(
        "rebate", help=summary, description=f"Print {summary}. {DRAFT_NOTICE}"
    )
    rebate.add_argument(
        "--contributions", required=True, metavar="FILE", help="rates by tariff and network level"
    )
    rebate.add_argument("--volumes", required=True, metavar="FILE", help="the volume forecast")
    rebate.add_argument("--connection", required=True, metavar="LEVEL", help=_CONNECTIONS)
    rebate.add_argument("--year", required=True, help="the charging year, like 2022/23")
    rebate.add_argument("--working", action="store_true", help="show how each is worked out")
    add_json_flag(rebate)


def run(options: Namespace) -> None:
    connection, year = Connection.parse(options.connection), ChargingYear.parse(options.year)
    if reason := why_no_rebate(Arrangement.FULLY_SETTLED, connection):
        raise InputError(f"{reason} ({reason.paragraph}) Use one of {_CONNECTIONS}.")
    groups, caution = read_tariff_files(options.contributions, options.volumes, year)
    if caution:
        print(caution, file=sys.stderr)
    tariffs = [private_tariff(group, connection, days=year.days) for group in groups]
    priced = [(tariff, aggregated_rebate(tariff)) for tariff in tariffs]
    heading = f"Rebate a customer for {year}, on a network connected at {connection.label}"
    lines = [heading, "", *_table(priced), *(_working(priced) if options.working else [])]
    report(
        options,
        data=[
            {"tariff": tariff.group.name, "rebate_gbp": rebate.rebate_gbp}
            for tariff, rebate in priced
        ],
        text="\n".join([*lines, "", DRAFT_NOTICE]),
    )


def _table(priced: list[tuple[PrivateTariff, Rebate]]) -> list[str]:
    width = max(len(tariff.group.name) for tariff, _ in priced)
    lines = [
        f"{tariff.group.name:<{width}}  {pounds(rebate.rebate_gbp):>12}"
        + (" *" if tariff.group.site_specific else "")
        for tariff, rebate in priced
    ]
    if any(tariff.group.site_specific for tariff, _ in priced):
        lines += [
            "",
            "* For the forecast's average customer. A site-specific customer's real rebate comes "
            "from its own usage and bill (88F).",
        ]
    return lines


def _working(priced: list[tuple[PrivateTariff, Rebate]]) -> list[str]:
    lines = []
    for tariff, rebate in priced:
        steps = (*tariff.working.steps, *rebate.working.steps)
        lines += ["", tariff.group.name, *(f"  {step}" for step in steps)]
    readings = dict.fromkeys(each for _, rebate in priced for each in rebate.working.readings)
    return [*lines, "", *(f"Our reading of {each.paragraph}: {each.text}" for each in readings)]
