"""The API on the demo's cases, in process: the manual's example, and Schemathesis.

`TEST_FUZZ_EXAMPLES=50` makes a longer run, which takes in more personas and cases.
"""

import json
import os
import re
from collections import Counter

import pytest
import requests
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections
from django.utils import timezone
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from rest_framework.test import RequestsClient
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from casework import access
from casework.actions import checks
from casework.models import Document
from casework.queries.case_file import downloads
from private_networks.models import LicenceExemptSystem
from reband.demo.personas import existing_people
from tests.support import openapi
from tests.support.demo import copy_of_the_demo
from tests.support.routes import all_routes
from tests.support.scenarios import undone

pytestmark = pytest.mark.django_db

EXAMPLES = int(os.environ.get("TEST_FUZZ_EXAMPLES", "0"))


class Targets:
    """Who can use each operation, and on what, so that a request gets past 403, 404 and 409."""

    def __init__(self, loaded):
        self.today, self.demo = timezone.localdate(), loaded
        self.tokens = {name: each["token"] for name, each in loaded["people"].items()}
        self.people, self.mpan = existing_people(), loaded["free_sites"][0]["mpan"]
        self.viewers = {}
        self.routes = {_shape(route.template): route for route in all_routes()}

    def of(self, operation):
        route = self.routes[_shape(operation.path)]
        found = list(self._in_a_kind(route, operation)) if route.kind else []
        real = {
            "mpan": self.mpan,
            "id": LicenceExemptSystem.objects.first().pk,
            "key": str(Document.objects.first().key),
            "name": "meters",
            "distributor": "22",
            "gsp_group": "_L",
            "year": 2026,
        }
        if route.kind:
            real["reference"] = route.kind.model.objects.first().reference
        named = {each.name: real[each.name] for each in operation.path_parameters}
        return found or [(name, named) for name in ("distributor", "secretariat", "operator")]

    def _in_a_kind(self, route, operation):
        kind, view = route.kind, route.pattern.callback.cls
        action = view.declared if operation.method == "post" else None
        for persona, user in self.people.items():
            if not route.arguments:
                if not action or action in checks.openings_for(
                    kind, user, recording=view.recording
                ):
                    yield persona, {}
                continue
            for viewer in self._viewers(kind, persona):
                keys = {kind.lookup: viewer.case.key}
                if "name" in route.arguments:
                    if persona == "secretariat":
                        yield from ((persona, keys | {"name": d.name}) for d in downloads(viewer))
                elif not action or (
                    viewer.has(*(action.recorded_by if view.recording else action.by))
                    and viewer.case.state in kind.open_states[action.name]
                ):
                    yield persona, keys

    def _viewers(self, kind, persona):
        if (kind, persona) not in self.viewers:
            user = self.people[persona]
            cases = access.with_parties_and_deadlines(
                access.visible(kind, user, self.today)
            ).order_by("pk")
            self.viewers[kind, persona] = access.viewers_of(cases, user, self.today)
        return self.viewers[kind, persona]


def _shape(path):
    return tuple("*" if part.startswith(("{", "%")) else part for part in path.split("/"))


@pytest.fixture(scope="module")
def targets(request):
    # As Django's own test client does, or each request would close the test's connection.
    hooks = (signals.request_started, signals.request_finished)
    for each in hooks:
        each.disconnect(close_old_connections)
    with copy_of_the_demo(request) as loaded:
        yield Targets(loaded)
    for each in hooks:
        each.connect(close_old_connections)


def fuzz(operation, targets, statuses):
    choices, app = targets.of(operation), WSGIHandler()
    has_input = operation.body or operation.query or EXAMPLES
    modes = list(GenerationMode) if has_input else [GenerationMode.POSITIVE]
    keys = choices[0][1]
    cases = st.one_of([operation.as_strategy(mode, path_parameters=keys) for mode in modes])

    @settings(
        max_examples=EXAMPLES or (3 if has_input else 1),
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(case=cases, target=st.sampled_from(choices), is_real=st.booleans())
    def send(case, target, is_real):
        persona, case.path_parameters = target
        if is_real and isinstance(case.body, dict):
            case.body |= {name: real[name] for name in case.body.keys() & real.keys()}
        with undone():
            answer = case.call(
                app=app, headers={"Authorization": f"Token {targets.tokens[persona]}"}
            )
        statuses[answer.status_code] += 1
        case.validate_response(answer, checks=[not_a_server_error, response_schema_conformance])

    real = {
        "mpan": targets.mpan,
        "wrong_since": "2022-04-01",
        "sent_by": targets.people["customer"].email,
        "received_on": str(targets.today),
    }
    send()


@pytest.mark.slow
def test_schemathesis_finds_no_500_and_no_answer_that_belies_the_schema(targets, subtests):
    schema = schemathesis.openapi.from_dict(openapi.read())
    schema.app = WSGIHandler()
    statuses = Counter()
    operations = [each.ok() for each in schema.get_all_operations()]
    for operation in operations:
        with subtests.test(operation.label):
            fuzz(operation, targets, statuses)
    assert min(statuses[200], statuses[400]) > len(operations) / 5 > 20, statuses
    assert statuses[401] + statuses[403] + statuses[404] < statuses.total() / 5


def test_the_manuals_example_prints_what_the_manual_says(targets, monkeypatch, tmp_path, capsys):
    manual = openapi.COMMITTED.with_name("api.md").read_text(encoding="utf-8")
    program, printed = re.findall(r"```(?:python|text)\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "demo.json").write_text(json.dumps(targets.demo))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(requests, "post", RequestsClient().post)  # Straight to the application.
    exec(program, {})
    assert capsys.readouterr().out == printed
