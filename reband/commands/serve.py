"""Serve the portal, the admin and the API. With no Redis, run the timers too."""

from argparse import ArgumentParser, Namespace

from reband.commands import open_database
from reband.commands._typed import whole_number


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=whole_number, default=8000)
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")


def run(options: Namespace) -> None:
    open_database()
    from django.conf import settings

    from reband.demo.loading import refuse_real_data
    from reband.server import serve

    if settings.DEMO:
        refuse_real_data()
    serve(port=options.port, host=options.host)
