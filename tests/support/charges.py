"""Bringing charges in, as a distributor does."""

from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from casework.actions import open_case, perform
from casework.models import Organisation, User
from rebates.models import ChargeImport
from tests.support.workbooks import workbook


def person(organisation=None, *, kind=None):
    organisation = organisation or Organisation.objects.create(kind=kind, name=f"Example {kind}")
    email = f"{uuid4().hex}@example.com"
    return User.objects.create_user(email, name="Sam Example", organisation=organisation)


def upload(user, content=None, *, data=None, **changes):
    file = SimpleUploadedFile("charges.xlsx", content or workbook(**changes))
    data = {"workbook": file, **(data or {})}
    return open_case(ChargeImport, "upload", user=user, now=timezone.now(), data=data).case


def type_residuals(user, **answers):
    data = {"gsp_group": "_L", "year": "2030/31", "unit": "gbp-year"}
    data |= {"source": "Letter of 1 May 2030", **{f"band_{n}": 3650 * n for n in (1, 2, 3, 4)}}
    return open_case(
        ChargeImport, "type_residuals", user=user, now=timezone.now(), data=data | answers
    ).case


def accept(case, user):
    return perform(case, "accept", user=user, now=timezone.now()).case


def load(user, content=None, **changes):
    return accept(upload(user, content, **changes), user)
