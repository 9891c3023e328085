"""Taking an action through each door, as a browser or a program would."""

import re

from django.test import Client
from django.utils import timezone

from casework.actions import perform
from casework.errors import NoSuchCase, NotYours, Refusal
from tests.support.cases import api_as

_HIDDEN = re.compile(r'<input type="hidden" name="(_\w+)" value="([^"]*)"')


class Runner:
    def __init__(self, user):
        self.user = user

    def take(self, dispute, action, body):
        try:
            perform(dispute, action, user=self.user, now=timezone.now(), data=body())
        except (NoSuchCase, NotYours, Refusal) as error:
            return {NoSuchCase: 404, NotYours: 403, Refusal: 409}[type(error)]
        return 200


class Api:
    def __init__(self, user):
        self.client = api_as(user)

    def offers(self):
        rows = self.client.get("/api/v1/disputes/").json()["results"]
        return {row["reference"]: set(row["actions"]) for row in rows}

    def take(self, dispute, action, body):
        address = f"/api/v1/disputes/{dispute.reference}/actions/{action}/"
        return self.client.post(address, body()).status_code


class Portal:
    def __init__(self, user):
        self.client = Client()
        self.client.force_login(user)

    def page(self, dispute):
        return f"/disputes/{dispute.reference}/"

    def forms(self, dispute):
        return f"{self.page(dispute)}actions/"

    def offers(self, dispute):
        page = self.client.get(self.page(dispute)).text
        return set(re.findall(rf'href="{self.forms(dispute)}(\w+)/"', page))

    def take(self, dispute, action, body):
        """A guided form comes a page at a time, and each takes the answers that it asks for."""
        address, hidden = f"{self.forms(dispute)}{action}/", {}
        for _ in range(5):
            answer = self.client.post(address, body() | hidden)
            if answer.status_code != 302:
                return "not accepted" if answer.status_code == 200 else answer.status_code
            if answer.url == self.page(dispute):
                return 200
            hidden = dict(_HIDDEN.findall(self.client.get(answer.url).text))
        return "never finished"


class Admin(Portal):
    def page(self, dispute):
        return f"/admin/disputes/dispute/{dispute.pk}/change/"

    def forms(self, dispute):
        return f"/admin/disputes/dispute/{dispute.pk}/actions/"
