"""Reband as an operator has it: real commands, in processes of their own, set up by variables."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import requests

from tests.support.servers import LOOPBACK, Process, free_port, is_listening

CHECKOUT = Path(__file__).parents[2]


class Installation:
    interpreter = sys.executable

    def __init__(self, folder, **variables):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.data = folder / "data"
        self.variables = {
            "PATH": os.environ.get("PATH", ""),
            "HOME": str(folder),
            "PYTHONPATH": str(CHECKOUT),
            "PYTHONUTF8": "1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "REBAND_DATA_DIR": str(self.data),
            **variables,
        }

    def attempt(self, *arguments, stdin=""):
        return subprocess.run(
            [self.interpreter, "-m", "reband", *map(str, arguments)],
            env=self.variables,
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )

    def run(self, *arguments, stdin=""):
        result = self.attempt(*arguments, stdin=stdin)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def json(self, *arguments, stdin=""):
        return json.loads(self.run(*arguments, "--json", stdin=stdin))

    def refusal(self, *arguments, stdin=""):
        result = self.attempt(*arguments, stdin=stdin)
        assert result.returncode != 0, result.stdout
        assert "Traceback" not in result.stderr, result.stderr
        return result.stderr

    def python(self, code):
        return self.run("shell", "--no-imports", "--command", code)

    def process(self, name, *module_and_arguments, **options):
        return Process(
            [self.interpreter, "-m", *module_and_arguments],
            log=self.folder / f"{name}.log",
            env=self.variables,
            cwd=self.folder,
            **options,
        )

    def web(self, server="reband serve"):
        """`reband serve`, or gunicorn as docs/operations.md starts it."""
        port = free_port()
        command = {
            "reband serve": ["reband", "serve", "--port", port],
            "gunicorn": ["gunicorn", "reband.wsgi", f"--bind={LOOPBACK}:{port}", "--threads=8"],
        }[server]
        process = self.process("web", *command, ready=lambda: is_listening(port))
        process.port, process.url = port, f"http://{LOOPBACK}:{port}"
        return process


@contextmanager
def visitor(token=None):
    """An HTTP client that takes no proxy from the environment."""
    with requests.Session() as session:
        session.trust_env = False
        if token:
            session.headers["Authorization"] = f"Token {token}"
        yield session


def fetch(url, *, token=None, method="GET", **options):
    with visitor(token) as session:
        return session.request(method, url, allow_redirects=False, timeout=90, **options)
