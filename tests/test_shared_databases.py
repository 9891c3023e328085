"""The template and the demo are made once, and no test's changes reach another test."""

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction

from casework.models import AuditEvent, Case, Document, Organisation
from tests.support.cases import make_people
from tests.support.demo import copy_of_the_demo
from tests.support.disputes import dispute_in
from tests.support.once import made_once


def test_work_is_done_once_unless_it_fails(request):
    def fail(folder):
        (folder / "half").touch()
        raise OSError

    with pytest.raises(OSError):  # noqa: PT011
        made_once(request, "example", fail)
    made = made_once(request, "example", lambda folder: (folder / "whole").touch())
    assert made_once(request, "example", fail) == made
    assert [path.name for path in made.iterdir()] == ["whole"]


def test_each_copy_of_the_demo_is_whole_and_apart(request, transactional_db):
    for _ in range(2):
        with copy_of_the_demo(request):
            assert not Organisation.objects.filter(name="Latecomer").exists()
            Organisation.objects.create(kind="customer", name="Latecomer")
            file = Document.objects.earliest("pk").file
            assert file.size
            file.storage.delete(file.name)
    assert not Case.objects.exists()


def test_emptying_the_database_leaves_its_guards_and_what_was_migrated(transactional_db):
    migrated = Organisation.objects.count()
    dispute_in("submitted", make_people())
    call_command("flush", interactive=False)
    assert (AuditEvent.objects.count(), Organisation.objects.count()) == (0, migrated)

    dispute_in("submitted", make_people())
    with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic():
        AuditEvent.objects.update(note="altered")
