"""Take an enquiry through the portal, the admin and the API, and print what was seen."""

import json

import django
import time_machine

from tests.support.clock import START


def journey():
    from django.core.management import call_command
    from django.test import Client

    from casework.audit.verify import faults_in_all
    from tests.support.cases import api_as, make_people, subjects_for

    call_command("migrate", verbosity=0)
    people, seen = make_people(), {}
    portal, admin, api = Client(), Client(), api_as(people.customer)
    portal.force_login(people.customer)
    admin.force_login(people.secretariat)

    page = portal.post("/enquiries/new/ask/", {"question": "Which band?"}).url
    address = f"/api/v1{page}"
    case = api.get(address).json()
    assert case["question"] == "Which band?"
    seen["asked"] = {
        "state": case["state"],
        "due": case["deadline"]["due_date"],
        "waiting_on": case["waiting_on"],
    }
    seen["in the portal's menu"] = 'href="/enquiries/"' in portal.get("/disputes/").text
    seen["in the admin's menu"] = 'href="/admin/enquiries/enquiry/"' in admin.get("/admin/").text
    seen["reported"] = "Enquiries" in admin.get("/report/").text.partition("Cases received")[2]
    seen["the Secretariat's actions"] = api_as(people.secretariat).get(address).json()["actions"]
    seen["a stranger gets"] = api_as(people.other_customer).get(address).status_code
    seen["the Customer answering gets"] = api.post(f"{address}actions/answer/").status_code

    def working():
        case = api.get(address).json()
        return {
            "api": case["working"],
            "page": "Band 2 all along." in portal.get(page).text,
            "timeline": [entry["summary"] for entry in case["timeline"]],
        }

    drafted = admin.post(
        "/admin/enquiries/enquiry/1/actions/draft/", {"reason": "Band 2 all along."}
    )
    assert drafted.status_code == 302
    seen["working before the answer"] = working()
    assert api_as(people.secretariat).post(f"{address}actions/answer/").status_code == 200
    seen["working after it"] = working()
    again = api_as(people.secretariat).post(f"{address}actions/draft/", {"reason": "Late."})
    seen["drafting when closed gets"] = again.status_code
    seen["e-mails to the Customer"] = len(subjects_for(people.customer))
    seen["faults in the trail"] = list(faults_in_all())
    return seen


if __name__ == "__main__":
    with time_machine.travel(START):
        django.setup()
        from django.test.utils import setup_test_environment

        setup_test_environment()
        print(json.dumps(journey()))
