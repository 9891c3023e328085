"""Read a distributor's "Schedule of charges and other tables", or import it."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from reband.commands import add_json_flag, open_database, report
from rebates.workbooks import Schedule, read_schedule_at
from rebates.workbooks.summary import as_data, as_text
from schedule32.terms import GspGroup


def add_arguments(parser: ArgumentParser) -> None:
    commands = parser.add_subparsers(dest="command", required=True)
    show = commands.add_parser("show", help="print what a workbook says")
    load = commands.add_parser("import", help="print how it differs from the charges in use")
    load.add_argument("--accept", action="store_true", help="and put it into use")
    load.add_argument("--distributor", metavar="ID", help="where the workbook's name is not known")
    for command in (show, load):
        command.add_argument("workbook", type=Path)
        command.add_argument("--gsp", help="the GSP group, where the workbook does not name one")
        add_json_flag(command)


def run(options: Namespace) -> None:
    gsp_group = GspGroup.parse(options.gsp) if options.gsp else None
    schedule = read_schedule_at(options.workbook, gsp_group=gsp_group)
    if options.command == "show":
        report(options, data=as_data(schedule), text=as_text(schedule))
    else:
        _import(schedule, options)


def _import(schedule: Schedule, options: Namespace) -> None:
    open_database()
    from django.core.files import File
    from django.utils import timezone

    from rebates.actions.charges import import_workbook
    from rebates.queries.differences import differences_from_use, doubts_about
    from rebates.queries.issues import distributor_with_code, owner_of

    named = distributor_with_code(options.distributor) if options.distributor else None
    distributor = owner_of(schedule, named=named)
    differences = differences_from_use(schedule, distributor=distributor)
    warnings = doubts_about(schedule, distributor=distributor)
    version = None
    if options.accept:
        with options.workbook.open("rb") as file:
            version = import_workbook(
                File(file), distributor=distributor, schedule=schedule, now=timezone.now()
            ).version
    area = schedule.gsp_group
    lines = [
        f"{distributor}: {area.label} ({area}), {schedule.year}",
        *(f"  {each.item}: {each.before} -> {each.after}" for each in differences),
        *([] if differences else ["  Nothing differs from the charges in use."]),
        *(f"Warning: {warning}" for warning in warnings),
        f"In use as version {version}."
        if version
        else "Nothing has been changed. Add --accept to put these charges into use.",
    ]
    data = {
        "distributor_id": distributor.code,
        "gsp_group": area,
        "year": str(schedule.year),
        "differences": [asdict(each) for each in differences],
        "warnings": warnings,
        "accepted": options.accept,
        "version": version,
    }
    report(options, data=data, text="\n".join(lines))
