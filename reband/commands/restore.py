"""Load a backup into an unused installation, on SQLite or PostgreSQL."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from reband.commands import add_json_flag, report, start_django


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("path", type=Path, help="an archive made by `reband backup`")
    add_json_flag(parser)


def run(options: Namespace) -> None:
    start_django()
    from reband.backup import restore_backup

    contents = restore_backup(path=options.path)
    text = f"Restored {contents.rows:,} rows and {contents.files:,} files from {contents.taken_at}."
    if contents.missing_files:
        text += f" Already lost by then: {', '.join(contents.missing_files)}."
    report(options, data=asdict(contents), text=text)
