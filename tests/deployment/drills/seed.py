"""Four disputes, left as they stand on Wednesday 24 March 2027.

Good Friday is the 26th, the clocks go forward on the 28th, and the 29th is Easter Monday.
"""

import json
from datetime import UTC, datetime

import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, override_settings
from django.utils import timezone

from casework.accounts.tokens import issue_token
from casework.models import Organisation, User
from casework.tasks import sweep
from reband.database import prepare_database
from tests.deployment.drills.tasks import CASE_TEXT
from tests.support.sites import make_site, published_distributor

_DAY_OF_EACH_STEP = {
    "lapsing": {"issue": 15, "respond": 15, "request_confirmation": 15},  # to 31 March
    "still_in_time": {"issue": 16, "respond": 16, "request_confirmation": 16},  # to 1 April
    "unanswered": {"issue": 11},  # to 25 March
    "new": {},
}
_TAKEN_BY = {
    "issue": "secretariat",
    "respond": "distributor",
    "request_confirmation": "secretariat",
}


def _on(day):
    return time_machine.travel(datetime(2027, 3, day, 12, tzinfo=UTC), tick=True)


def _post(token, path, **answers):
    headers = {"Authorization": f"Token {token}", "Host": "localhost"}
    answer = Client().post(f"/api/v1/disputes/{path}", answers, headers=headers)
    assert answer.status_code in (200, 201), answer.content
    return answer.json()["reference"]


@override_settings(CELERY_BROKER_URL="")
def seed():
    prepare_database()
    organisations = {
        kind: Organisation.objects.create(kind=kind, name=f"Invented {kind}")
        for kind in ("secretariat", "customer", "supplier")
    } | {"distributor": published_distributor()}
    tokens, references = {}, {}
    for kind, organisation in organisations.items():
        user = User.objects.create_user(f"{kind}@example.org", name=kind, organisation=organisation)
        tokens[kind] = issue_token(user=user, now=timezone.now())
    for name, steps in _DAY_OF_EACH_STEP.items():
        site = make_site(customer=organisations["customer"], registrant=organisations["supplier"])
        with _on(steps.get("issue", 24)):
            references[name] = _post(
                tokens["customer"],
                "",
                mpan=site.lead_meter,
                ground="wrong-band",
                band_sought="2",
                wrong_since="2022-04-01",
                case=CASE_TEXT,
                negotiation="We wrote twice.",
                evidence=SimpleUploadedFile("bill.txt", b"An invented bill"),
            )
        for action, day in steps.items():
            answers = {"case": "We disagree."} if action == "respond" else {}
            with _on(day):
                _post(tokens[_TAKEN_BY[action]], f"{references[name]}/actions/{action}/", **answers)
    with _on(24):
        sweep()
    print(json.dumps({"tokens": tokens, "references": references}))
