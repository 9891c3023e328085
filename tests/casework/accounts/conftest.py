from itertools import count

import pytest
from allauth.account.models import EmailAddress

from casework.models import Organisation, User
from tests.support.accounts import PASSWORD


@pytest.fixture
def person(db):
    """`person("customer")` founds an organisation; `person(of=someone)` joins theirs."""
    numbers = count(1)

    def make(kind=None, *, of=None, **fields):
        number = next(numbers)
        if kind:
            organisation = Organisation.objects.create(kind=kind, name=f"Invented {kind} {number}")
        else:
            organisation = of and of.organisation
        user = User.objects.create_user(
            f"person{number}@example.org",
            PASSWORD,
            name=f"Person {number}",
            organisation=organisation,
            **{"manages_people": bool(kind), **fields},
        )
        EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
        return user

    return make
