"""Load invented people and cases, and serve them on this computer."""

import sys
from argparse import ArgumentParser, Namespace

from reband.commands import add_json_flag, open_database, report
from reband.commands._typed import whole_number


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=whole_number, default=8000)
    parser.add_argument("--no-serve", action="store_true", help="load the demo, then stop")
    add_json_flag(parser)


def run(options: Namespace) -> None:
    from reband import environment

    def progress(stage: str) -> None:
        if not options.json:
            print(f"{stage}...", file=sys.stderr, flush=True)

    environment.assume_demo()
    progress("Preparing the database")
    open_database()
    from django.conf import settings
    from django.db import transaction
    from django.utils import timezone

    from casework.outbox import send_mail
    from reband.demo.loading import load_demo
    from reband.server import link_mail_to, serve

    link_mail_to(options.port)
    with transaction.atomic():
        loaded = load_demo(timezone.now(), progress)
        if not settings.EMAIL_HOST:
            # Afterwards, each of several hundred e-mails would wait for the disk twice.
            progress("Writing e-mails")
            send_mail()
    # Only now: a refusal must not leave a real installation in demo mode.
    environment.record_demo()
    sites = "\n".join(
        f"  {site['mpan']}  {site['tariff']}, band {site['band']}" for site in loaded["free_sites"]
    )
    start = "Run `reband serve`, then choose" if options.no_serve else "Choose"
    text = (
        f"The demo is in {environment.data_dir()}. These sites of `customer` have no case yet:\n"
        f"{sites}\n{start} who to be at http://127.0.0.1:{options.port}/demo/\n"
        "For API tokens, run `reband demo --no-serve --json`."
    )
    report(options, data=loaded, text=text)
    sys.stdout.flush()
    if not options.no_serve:
        serve(port=options.port)
