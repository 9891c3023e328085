"""Copy the database and every stored file into one archive, while people go on working."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from reband.commands import add_json_flag, report, start_django
from schedule32.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        default=Path(),
        help="a new file, or a folder in which to make one named for the time (default: here)",
    )
    add_json_flag(parser)


def run(options: Namespace) -> None:
    start_django()
    from django.utils import timezone

    from reband.backup import write_backup

    now, path = timezone.now(), options.path
    if path.is_dir():
        path /= f"reband-{now:%Y%m%dT%H%M%SZ}.zip"
    contents = write_backup(path=path, now=now)
    report(
        options,
        data={"path": path, **asdict(contents)},
        text=f"Wrote {contents.rows:,} rows and {contents.files:,} files to {path}. "
        "It is not encrypted: guard it as you do the database.",
    )
    if missing := contents.missing_files:
        raise InputError(
            f"The backup is written, but the store has lost {len(missing):,} of the files that "
            f"the database names, starting with {missing[0]}. Keep your earlier backups."
        )
