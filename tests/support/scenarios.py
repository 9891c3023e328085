"""Data that is built once for a module, and changes that are undone."""

from contextlib import contextmanager

from django.db import transaction


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def shared(request):
    """For a fixture that outlives a test. The tests must use `db`, never `transactional_db`."""
    request.getfixturevalue("django_db_setup")
    with request.getfixturevalue("django_db_blocker").unblock(), undone():
        yield
