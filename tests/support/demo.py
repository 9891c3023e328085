"""The demo, loaded once in a run as at the start of a test. Whoever asks gets a copy."""

import json
import shutil
from contextlib import contextmanager

import pytest
import time_machine
from django.test import override_settings

from reband.demo.loading import load_demo
from tests.support.clock import START
from tests.support.databases import another_database, save_database, template
from tests.support.once import made_once


@contextmanager
def copy_of_the_demo(request):
    """Switch to the demo's database and files, and give what `load_demo` returned.

    It is for a fixture that outlives a test, and comes before `shared` if that is used too.
    """

    def load(folder):
        (folder / "files").mkdir()
        with (
            another_database(template(request)),
            override_settings(MEDIA_ROOT=folder / "files"),
            time_machine.travel(START, tick=False),
        ):
            (folder / "loaded.json").write_text(json.dumps(load_demo(START)))
            save_database(folder)

    request.getfixturevalue("django_db_setup")
    with request.getfixturevalue("django_db_blocker").unblock():
        saved = made_once(request, "demo", load)
        files = request.getfixturevalue("tmp_path_factory").mktemp("files")
        shutil.copytree(saved / "files", files, dirs_exist_ok=True)
        with another_database(saved), override_settings(MEDIA_ROOT=files):
            yield json.loads((saved / "loaded.json").read_text())


# Outside a class this scope lasts for one test, and begins before that test's transaction.
@pytest.fixture(scope="class")
def _demo_database(request):
    with copy_of_the_demo(request) as loaded:
        yield loaded


@pytest.fixture
def loaded_demo(_demo_database, db):
    """Run the test on the demo. It gives what `load_demo` returned: tokens and free sites."""
    return _demo_database
