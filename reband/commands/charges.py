"""Read a distributor's "Schedule of charges and other tables", or import it."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from reband.commands import add_json_flag, report
from rebates.workbooks import read_schedule_at
from rebates.workbooks.summary import as_data, as_text
from schedule32.terms import GspGroup


def add_arguments(parser: ArgumentParser) -> None:
    commands = parser.add_subparsers(dest="command", required=True)
    show = commands.add_parser("show", help="print what a workbook says, and change nothing")
    for command in (show,):
        command.add_argument("workbook", type=Path)
        command.add_argument("--gsp", help="the GSP group, where the workbook does not name one")
        add_json_flag(command)


def run(options: Namespace) -> None:
    gsp_group = GspGroup.parse(options.gsp) if options.gsp else None
    schedule = read_schedule_at(options.workbook, gsp_group=gsp_group)
    report(options, data=as_data(schedule), text=as_text(schedule))
