"""A kind of case made by the steps in docs/contributing.md alone, and one written for 0.1.0."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.installation import CHECKOUT, Installation

pytestmark = pytest.mark.drill

HERE = Path(__file__).with_name("new_kind")
SETTINGS = """
from tests.settings import *

INSTALLED_APPS.insert(INSTALLED_APPS.index("casework"), "enquiries")
"""


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.variables = Installation(folder).variables | {
            "PYTHONPATH": f"{folder}:{CHECKOUT}",
            "DJANGO_SETTINGS_MODULE": "with_enquiries",
        }
        (folder / "with_enquiries.py").write_text(SETTINGS)
        (folder / "enquiries").mkdir()
        (folder / "enquiries/__init__.py").touch()
        manual = (CHECKOUT / "docs/contributing.md").read_text()
        for name, code in re.findall(r"```python\n# (enquiries/\w+\.py)\n(.*?)```", manual, re.S):
            (folder / name).write_text(code)

    def change(self, name, old, new):
        file = self.folder / "enquiries" / name
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def attempt(self, *arguments):
        return subprocess.run(
            [sys.executable, *map(str, arguments)],
            env=self.variables,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=900,
        )

    def run(self, *arguments):
        result = self.attempt(*arguments)
        assert result.returncode == 0, result.stdout + result.stderr
        return result

    def journey(self):
        self.run(CHECKOUT / "manage.py", "makemigrations", "enquiries")
        return json.loads(self.run(HERE / "journey.py").stdout)


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


# Five Working Days from Monday 21 December 2026 pass over Christmas Day and Monday the 28th.
THE_JOURNEY = {
    "asked": {"state": "asked", "due": "2026-12-30", "waiting_on": ["secretariat"]},
    "in the admin's menu": True,
    "the Secretariat's actions": ["draft", "answer", "add_note", "assign"],
    "a stranger gets": 404,
    "the Customer answering gets": 403,
    "working before the answer": {"api": None, "page": False, "timeline": ["Asked"]},
    "working after it": {
        "api": "Band 2 all along.",
        "page": True,
        "timeline": ["Asked", "Working drafted", "Answered"],
    },
    "drafting when closed gets": 409,
    "e-mails to the Customer": 1,
    "faults in the trail": [],
}


def test_the_manuals_steps_make_a_kind_that_works_at_every_door(project):
    assert "no issues" in project.run(CHECKOUT / "manage.py", "check").stdout
    assert project.journey() == THE_JOURNEY | {"in the portal's menu": True, "reported": True}


def test_a_kind_written_for_the_first_release_still_works_and_is_warned_of(project):
    for name in ("actions.py", "api.py", "kind.py"):
        (project.folder / "enquiries" / name).write_text("")
    (project.folder / "enquiries/kind.py").write_text((HERE / "as_in_0_1_0.py").read_text())

    assert "casework.W006" in project.run(CHECKOUT / "manage.py", "check").stderr
    assert project.journey() == THE_JOURNEY | {"in the portal's menu": False, "reported": False}


@pytest.mark.parametrize(
    "start", [("-c", "import reband.wsgi"), ("-m", "reband", "sweep")], ids=["wsgi", "command"]
)
def test_a_misnamed_action_stops_the_start_up(project, start):
    project.change("actions.py", "def answer(", "def reply(")
    project.change("kind.py", "actions.answer", "actions.reply")

    result = project.attempt(*start)

    assert result.returncode != 0
    assert "The action 'reply' has no transition of that name" in result.stderr
    assert "The transition 'answer' has no action" in result.stderr


def test_mypy_passes_the_example_and_holds_a_step_to_its_declaration(project):
    mypy = ("-m", "mypy", "--config-file", CHECKOUT / "pyproject.toml", "enquiries")
    project.variables["MYPYPATH"] = str(CHECKOUT)
    project.run(*mypy)

    project.change(
        "actions.py", "draft(step: Step[Enquiry])", "draft(step: Step[Enquiry, QuestionForm])"
    )
    project.change("actions.py", 'style="primary"', 'stile="primary"')
    faults = project.attempt(*mypy).stdout

    assert 'incompatible type "Callable[[Step[Enquiry, QuestionForm' in faults
    assert 'Unexpected keyword argument "stile"' in faults
