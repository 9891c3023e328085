"""Issuing a Dispute Notice, beside the same step in django-viewflow."""

import gc
from collections.abc import Callable
from functools import partial
from statistics import median
from unittest.mock import patch

from django.apps import apps
from django.db import connection, reset_queries
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from benchmarks.caseload.timing import milliseconds, p95, verdict
from benchmarks.peers.flow.flows import NoticeFlow
from benchmarks.peers.flow.models import Due, Mail
from casework.actions import perform
from casework.models import Case, Message
from reband.demo.cast import Demo

_STEPS = 100
_OURS = "Reband: `issue`"


def report() -> None:
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.app_label in ("viewflow", "flow") and not model._meta.proxy:
                editor.create_model(model)
    demo = Demo(timezone.now())
    clerk = demo.people["secretariat"]
    parties = [demo.organisation(name) for name in ("customer", "distributor")]
    submitted = Case.objects.filter(kind="dispute", state="submitted").order_by("pk")
    disputes = [_with_people(each, demo) for each in submitted[: _STEPS + 1]]
    steps = {
        _OURS: [partial(perform, each, "issue", user=clerk, now=demo.now) for each in disputes],
        "viewflow: a step that writes an event, deadlines and e-mails": [
            _flow_step(user=clerk, parties=parties) for _ in disputes
        ],
        "viewflow: a bare step": [_flow_step() for _ in disputes],
    }
    unsent = Message.objects.filter(sent_at=None).count()
    gc.collect()
    gc.freeze()
    times: dict[str, list[float]] = {name: [] for name in steps}
    # A worker sends the mail, in its own time.
    with patch("casework.background._dispatch"):
        queries = {name: _count_queries(each.pop()) for name, each in steps.items()}
        for turn in zip(*steps.values(), strict=True):
            for name, step in zip(steps, turn, strict=True):
                times[name].append(milliseconds(step))
    queued = Message.objects.filter(sent_at=None).count() - unsent
    assert queued >= Mail.objects.count() == 2 * len(disputes)
    print("| step | queries | median (p95), ms | Reband ÷ this |\n| --- | ---: | ---: | --- |")
    for name, each in times.items():
        ratio = "" if name == _OURS else verdict(median(times[_OURS]) / median(each))
        print(f"| {name} | {queries[name]} | {median(each):.1f} ({p95(each):.1f}) | {ratio} |")


def _with_people(dispute: Case, demo: Demo) -> Case:
    """The invented organisations have nobody to write to."""
    for role in ("customer", "distributor"):
        dispute.parties.filter(role=role).update(organisation=demo.organisation(role))
    type(dispute.dispute).objects.filter(pk=dispute.pk).update(
        distributor=demo.organisation("distributor")
    )
    return dispute


def _flow_step(**arguments: object) -> Callable[[], object]:
    notice = NoticeFlow.start.run()
    Due.objects.create(notice=notice, due_date=timezone.localdate())
    return partial(
        NoticeFlow.issue.run, notice.task_set.get(flow_task=NoticeFlow.issue), **arguments
    )


def _count_queries(step: Callable[[], object]) -> int:
    reset_queries()
    with CaptureQueriesContext(connection) as queries:
        step()
    return len(queries)
