"""The web server, which also keeps the timers when there is no broker to hand them to."""

import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask
from waitress.utilities import RequestEntityTooLarge

from casework.background import run_here, workers_in_process
from reband import environment, limits
from reband.celery import app
from schedule32.errors import InputError

LOOPBACK = "127.0.0.1"


class _ErrorTask(ErrorTask):
    """Waitress refuses an oversized upload before Django sees it. Say why in plain words."""

    def execute(self) -> None:
        if isinstance(self.request.error, RequestEntityTooLarge):
            self.request.error.body = limits.upload_limit()
        super().execute()


class _Channel(HTTPChannel):
    error_task_class = _ErrorTask


def serve(*, port: int, host: str = LOOPBACK, threads: int = 8) -> None:
    """Serve until interrupted. Django must have been started and the database prepared."""
    if settings.DEMO and host not in (LOOPBACK, "localhost", "::1"):
        raise InputError("Anyone can sign in to the demo, so it is served on loopback only.")
    listener = _listen(host, port)
    port = listener.getsockname()[1]
    link_mail_to(port)
    server = waitress.create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=threads,
        ident="Reband",
        max_request_body_size=settings.UPLOAD_LIMIT_BYTES,
        # Django reads the forwarded headers itself, and only if REBAND_PROXY_COUNT says to.
        clear_untrusted_proxy_headers=not settings.PROXY_COUNT,
    )
    server.channel_class = _Channel
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with ExitStack() as stack:
        if not settings.CELERY_BROKER_URL:
            stack.enter_context(workers_in_process())
            stack.enter_context(_beat_in_process())
        print(_greeting(host, port), file=sys.stderr, flush=True)
        server.run()


def link_mail_to(port: int) -> None:
    """Point the links in e-mails at this port, unless the operator has given a public address."""
    if not settings.HTTPS_ONLY and not environment.text("REBAND_BASE_URL"):
        settings.BASE_URL = f"http://{LOOPBACK}:{port}"


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise InputError(f"Cannot listen on {host}:{port}: {cause}. Try another --port.") from None


def _greeting(host: str, port: int) -> str:
    lines = [f"Reband is at http://{host}:{port}/ (Ctrl+C stops it)."]
    if settings.HTTPS_ONLY and not settings.PROXY_COUNT:
        lines.append(
            "Pages need HTTPS. Put a proxy in front and set REBAND_PROXY_COUNT=1, "
            "or set REBAND_HTTPS=off for a trial."
        )
    if settings.CELERY_BROKER_URL:
        lines.append("Timers and mail are left to `celery -A reband worker` and `beat`.")
    if not settings.EMAIL_HOST:
        lines.append(f"E-mail is written to {settings.EMAIL_FILE_PATH}.")
    return "\n".join(lines)


@contextmanager
def _beat_in_process() -> Iterator[None]:
    app.loader.import_default_modules()
    stopping = threading.Event()
    timers = [
        threading.Thread(
            target=_repeat, args=(entry["task"], entry["schedule"], stopping), daemon=True
        )
        for entry in settings.CELERY_BEAT_SCHEDULE.values()
    ]
    for timer in timers:
        timer.start()
    try:
        yield
    finally:
        stopping.set()
        # Let a sweep that has just sent an e-mail record the fact.
        for timer in timers:
            timer.join(timeout=settings.EMAIL_TIMEOUT)


def _repeat(task_name: str, seconds: float, stopping: threading.Event) -> None:
    while not stopping.is_set():
        run_here(app.tasks[task_name])
        connections.close_all()
        stopping.wait(seconds)
