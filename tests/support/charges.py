"""Bringing charges in, as a distributor does."""

from rebates.models import ChargeImport
from tests.support.cases import act, begin, evidence
from tests.support.workbooks import workbook


def upload(user, content=None, *, data=None, **changes):
    file = evidence("charges.xlsx", content or workbook(**changes))
    return begin(ChargeImport, "upload", user, workbook=file, **(data or {}))


def type_residuals(user, **answers):
    data = {"gsp_group": "_L", "year": "2030/31", "unit": "gbp-year"}
    data |= {"source": "Letter of 1 May 2030", **{f"band_{n}": 3650 * n for n in (1, 2, 3, 4)}}
    return begin(ChargeImport, "type_residuals", user, **data | answers)


def accept(case, user):
    return act(case, "accept", user)


def load(user, content=None, **changes):
    return accept(upload(user, content, **changes), user)
