"""People, and taking actions as them."""

from dataclasses import dataclass
from itertools import count

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone
from rest_framework.test import APIClient

from casework.accounts.tokens import issue_token
from casework.actions import open_case, perform
from casework.models import Message, Organisation, User
from tests.support.sites import published_distributor

_numbers = count(1)


def make_person(name, kind=None, organisation=None, **fields):
    """Give an organisation, or the `kind` of a new one."""
    if kind:
        organisation = Organisation.objects.create(kind=kind, name=f"{name} Ltd")
    return User.objects.create_user(
        f"person-{next(_numbers)}@example.test", name=name, organisation=organisation, **fields
    )


@dataclass
class People:
    secretariat: User
    authority: User
    customer: User
    agent: User
    distributor: User
    supplier: User
    banding_agent: User
    consumer_body: User
    other_customer: User
    other_distributor: User
    other_supplier: User
    superuser: User


def make_people():
    return People(
        secretariat=make_person("Specimen Secretariat", "secretariat"),
        authority=make_person("Stand-in Authority", "authority"),
        customer=make_person("Example Foods", "customer"),
        agent=make_person("Placeholder Advice", "agent"),
        distributor=make_person("Dina Sample", organisation=published_distributor("22")),
        supplier=make_person("Mockup Power", "supplier"),
        banding_agent=make_person("Notional Banding", "banding-agent"),
        consumer_body=make_person("Dummy Consumers", "consumer-body"),
        other_customer=make_person("Fable Fabrications", "customer"),
        other_distributor=make_person("Orla Unreal", organisation=published_distributor("18")),
        other_supplier=make_person("Pretend Energy", "supplier"),
        superuser=make_person("Bare Superuser", is_superuser=True),
    )


@pytest.fixture
def people(db):
    return make_people()


def evidence(name="evidence.txt", content=b"Invented evidence."):
    return ContentFile(content, name=name)


def begin(model, name, user, /, **data):
    return open_case(model, name, user=user, now=timezone.now(), data=data).case


def act(case, name, user, /, **data):
    """The case as it stands afterwards."""
    return perform(case, name, user=user, now=timezone.now(), data=data).case


def api_as(user):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Token {issue_token(user=user, now=timezone.now())}")
    return client


def subjects_for(user):
    return list(
        Message.objects.filter(recipient=user).order_by("pk").values_list("subject", flat=True)
    )
