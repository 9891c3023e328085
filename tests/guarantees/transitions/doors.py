"""Taking an action through each door, as a browser or a program would."""

import re

from django.test import Client
from django.utils import timezone

from casework.actions import perform
from casework.errors import InvalidInput, NoSuchCase, NotYours, Refusal
from tests.support.cases import api_as

_HIDDEN = re.compile(r'<input type="hidden" name="(_\w+)" value="([^"]*)"')
_STATUS = {InvalidInput: 400, NotYours: 403, NoSuchCase: 404, Refusal: 409}


class Runner:
    def __init__(self, user, **options):
        self.user, self.options = user, options

    def take(self, case, action, body):
        try:
            perform(case, action, user=self.user, now=timezone.now(), data=body(), **self.options)
        except tuple(_STATUS) as error:
            return next(status for kind, status in _STATUS.items() if isinstance(error, kind))
        return 200


class Api:
    def __init__(self, user):
        self.client = api_as(user)

    def page(self, case):
        return f"/api/v1{case.get_absolute_url()}"

    def take(self, case, action, body):
        status = self.client.post(f"{self.page(case)}actions/{action}/", body()).status_code
        return 200 if status == 201 else status  # An action that leads to a new case creates it.


class Portal:
    def __init__(self, user):
        self.client = Client()
        self.client.force_login(user)

    def page(self, case):
        return case.get_absolute_url()

    def forms(self, case):
        return f"{self.page(case)}actions/"

    def take(self, case, action, body):
        """A guided form comes a page at a time, and each takes the answers that it asks for."""
        address, hidden = f"{self.forms(case)}{action}/", {}
        for _ in range(5):
            answer = self.client.post(address, body() | hidden)
            if answer.status_code != 302:
                return "not accepted" if answer.status_code == 200 else answer.status_code
            if not answer.url.startswith((address, "?")):
                return 200
            hidden = dict(_HIDDEN.findall(self.client.get(answer.url).text))
        return "never finished"


class Admin(Portal):
    def page(self, case):
        return f"/admin/{case._meta.app_label}/{case._meta.model_name}/{case.pk}/change/"

    def forms(self, case):
        return f"{self.page(case).removesuffix('change/')}actions/"


def doors_for(cast, role):
    user = cast.users[role]
    return [Api(user), Portal(user), *([Admin(user)] if role == "secretariat" else [])]
