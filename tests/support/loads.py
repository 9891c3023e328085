"""Files of invented sites, and loads and reviews taken through their actions."""

import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from banding.jobs.runner import work_on
from banding.models import Job, Load
from casework.actions import open_case, perform
from tests.support.cases import make_person


def table(*rows, name="sites.csv"):
    text = io.StringIO()
    writer = csv.DictWriter(text, list({column: None for row in rows for column in row}))
    writer.writeheader()
    writer.writerows(rows)
    return SimpleUploadedFile(name, text.getvalue().encode())


def person_at(organisation):
    """Given a kind, the organisation is made too."""
    if isinstance(organisation, str):
        return make_person(f"Invented {organisation}", organisation)
    return make_person("Dina Sample", organisation=organisation)


def run_jobs():
    for pk in list(Job.objects.values_list("pk", flat=True)):
        work_on(pk)


def start(model, name, user, **data):
    case = open_case(model, name, user=user, now=timezone.now(), data=data).case
    run_jobs()
    return case.reloaded()


def take(case, name, user, **data):
    """The case to which the action leads, once its job has run."""
    step = perform(case, name, user=user, now=timezone.now(), data=data)
    run_jobs()
    return (step.leads_to or step.case).reloaded()


def preview(user, *rows, **terms):
    return start(Load, "upload", user, **{"sites": table(*rows), "period": 2026, **terms})


def load(user, *rows, **terms):
    """In one pass, as the command line does it."""
    data = {"sites": table(*rows), "period": 2026, **terms}
    given = {"confirmed": True}
    case = open_case(Load, "upload", user=user, now=timezone.now(), data=data, given=given).case
    run_jobs()
    case = case.reloaded()
    assert case.state == "loaded", case.report
    return case


def counts(case):
    return {name: count for name, count in case.summary["counts"].items() if count}


def problems(case):
    return [(each["row"], each["column"], each["value"]) for each in case.report["problems"]]


def rows_of(document):
    with document.file.open("rb") as file:
        return list(csv.DictReader(io.StringIO(file.read().decode("utf-8-sig"))))
