"""Real servers on free loopback ports. Each can be stopped, killed and started again."""

import asyncio
import contextlib
import email
import email.policy
import itertools
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psycopg
import pytest
import redis
from aiosmtpd.controller import Controller

from tests.support.programs import require

LOOPBACK = "127.0.0.1"


def free_port():
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def wait_until(condition, what, *, seconds=90):
    """The condition's first true value. The limit is generous: it only ends a hung test."""
    began = time.monotonic()
    while not (result := condition()):
        if (waited := time.monotonic() - began) > seconds:
            pytest.fail(f"Gave up waiting for {what}.")
        # Asking often would take the processor from what is being waited for.
        time.sleep(min(0.05 + waited / 5, 0.5))
    return result


class Process:
    """A program in a process group of its own, so that its children end with it."""

    stop_signal = signal.SIGTERM

    def __init__(self, command, *, log, ready=lambda: True, **popen_options):
        self.command = [str(part) for part in command]
        self._log = log
        self._ready = ready
        self._options = popen_options
        self._process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.kill()

    @property
    def pid(self):
        return self._process.pid

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def start(self):
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **self._options,
            )
        try:
            wait_until(self._has_started, f"{self.command} to start")
        except BaseException:
            self.kill()
            raise
        return self

    def _has_started(self):
        assert self._process.poll() is None, f"{self.command} ended early:\n{self.output}"
        return self._ready()

    def send(self, signal_number):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, signal_number)

    def stop(self):
        """Ask it to finish, and give its exit status."""
        if self._process is None:
            return None
        self._process.send_signal(self.stop_signal)
        try:
            return self._process.wait(timeout=30)
        finally:
            self.kill()

    def kill(self):
        if self._process is not None:
            self.send(signal.SIGKILL)
            self._process.wait()
            self._process = None

    def restart(self):
        self.stop()
        self.start()


class Redis(Process):
    """Saves nothing, so a restart loses every queued task."""

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"redis://{LOOPBACK}:{self.port}/0"
        super().__init__(
            [require("redis-server"), "--bind", LOOPBACK, "--port", self.port, "--save", ""],
            log=folder / "redis.log",
            ready=lambda: is_listening(self.port),
            cwd=folder,
        )

    def client(self):
        return redis.Redis.from_url(self.url)

    def flush(self):
        with self.client() as client:
            client.flushall()


class Postgres(Process):
    stop_signal = signal.SIGINT  # a fast shutdown, which does not wait for clients

    def __init__(self, kept_in=None):
        """Its databases end with it, unless they are `kept_in` a folder."""
        programs = Path(require("initdb")).resolve().parent
        # PostgreSQL will not run as root, and no other user can enter root's tmp_path.
        self._folder = kept_in or Path(tempfile.mkdtemp(prefix="reband-postgres-"))
        self._folder.mkdir(parents=True, exist_ok=True)
        self._is_kept = kept_in is not None
        run_as = {"cwd": self._folder}
        if os.geteuid() == 0:
            shutil.chown(self._folder, "nobody")
            run_as["user"] = "nobody"
        data = self._folder / "data"
        options = [
            "--username=reband",
            "--auth=trust",
            "--encoding=UTF8",
            "--locale=C",
            "--no-sync",
        ]
        if not data.exists():
            subprocess.run(
                [programs / "initdb", data, *options], check=True, capture_output=True, **run_as
            )
        self.port = free_port()
        self._numbers = itertools.count(1)
        options = ["-D", data, "-h", LOOPBACK, "-p", self.port, "-k", "", "-F"]
        # A test's rows are never committed, so autovacuum would tell the planner there are none.
        options += [] if self._is_kept else ["--autovacuum=off"]
        super().__init__(
            [programs / "postgres", *options],
            log=self._folder / "postgres.log",
            ready=self._answers,
            **run_as,
        )

    def __exit__(self, *exception):
        self.stop()
        if not self._is_kept:
            shutil.rmtree(self._folder)

    def url(self, database="postgres"):
        return f"postgres://reband@{LOOPBACK}:{self.port}/{database}"

    def create_database(self, copy_of="/template1"):
        """The URL of a new database: empty, or a copy of the one at another URL."""
        name = f"reband_{next(self._numbers)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {copy_of.rpartition('/')[2]}")
        return self.url(name)

    def _answers(self):
        try:
            psycopg.connect(self.url()).close()
        except psycopg.OperationalError:
            return False
        return True


class Smtp:
    """Keeps what it receives in `messages`, across restarts."""

    def __init__(self):
        self.port = free_port()
        self.url = f"smtp://{LOOPBACK}:{self.port}"
        self.messages = []
        self.acknowledges = True
        self.refusals = {}
        self._controller = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.stop()

    def start(self):
        self._controller = Controller(
            self, hostname=LOOPBACK, port=self.port, server_hostname="localhost", ready_timeout=60
        )
        self._controller.start()
        return self

    def stop(self):
        if self._controller is not None:
            self._controller.stop()
            self._controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        while not self.acknowledges:
            await asyncio.sleep(0.05)
        return "250 OK"


class S3(Process):
    """moto's server, with one bucket. `settings` point Reband at it, and at nothing else."""

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"http://{LOOPBACK}:{self.port}"
        self.settings = {
            "REBAND_S3_BUCKET": "evidence",
            "REBAND_S3_PREFIX": "reband",
            "REBAND_S3_ENDPOINT_URL": self.url,
            "REBAND_S3_REGION": "us-east-1",
            "REBAND_S3_ACCESS_KEY": "dummy",
            "REBAND_S3_SECRET_KEY": "dummy",
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        super().__init__(
            [sys.executable, "-m", "moto.server", "--host", LOOPBACK, "--port", self.port],
            log=folder / "s3.log",
            ready=lambda: is_listening(self.port),
            env={"AWS_EC2_METADATA_DISABLED": "true"},
        )

    def __enter__(self):
        import boto3
        from botocore.config import Config

        self.start()
        self.bucket = boto3.resource(
            "s3",
            endpoint_url=self.url,
            region_name="us-east-1",
            aws_access_key_id="dummy",
            aws_secret_access_key="dummy",
            config=Config(proxies={}),
        ).create_bucket(Bucket="evidence")
        return self


@pytest.fixture
def s3_server(tmp_path, monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    with S3(tmp_path) as server:
        yield server


@pytest.fixture
def redis_server(tmp_path):
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def smtp_server():
    with Smtp() as server:
        yield server


@pytest.fixture(scope="session")
def shared_postgres():
    """For tests that want a database. One that stops the server takes `postgres_server`."""
    with Postgres() as server:
        yield server


@pytest.fixture
def postgres_server():
    with Postgres() as server:
        yield server
