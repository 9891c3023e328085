"""What each release stored opens, whole, in this one."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.installation import Installation
from tests.support.release import LATEST, RELEASES, export_source, unpack

pytestmark = pytest.mark.drill

FROZEN_TABLES = (
    *("casework_auditevent", "rebates_statement", "private_networks_calculation"),
    *("disputes_vote", "disputes_ballot", "disputes_settlementoffer"),
)

OPEN_EVERY_CASE = """
from django.test import Client
from casework.models import Case, User

client = Client(headers={"host": "localhost"})
client.force_login(User.objects.get(email="secretariat@demo.example"))
for case in Case.objects.all():
    print(*(client.get(root + case.get_absolute_url()).status_code for root in ("", "/api/v1")))
"""


def test_the_last_release_has_a_fixture_made_after_its_last_migration(tmp_path):
    export_source(source := tmp_path / "source")
    released = {(path.parts[-3], path.stem) for path in source.glob("*/migrations/0*.py")}
    unpack(LATEST, kept := Installation(tmp_path))
    with closing(sqlite3.connect(kept.data / "reband.sqlite3")) as database:
        applied = set(database.execute("SELECT app, name FROM django_migrations"))
    assert released
    assert released <= applied


@pytest.mark.parametrize("kept", sorted(RELEASES.glob("*.tar.xz")), ids=lambda path: path.name)
def test_a_releases_database_and_files_open_whole(kept, tmp_path):
    upgraded = Installation(tmp_path)
    unpack(kept, upgraded)

    with closing(sqlite3.connect(upgraded.data / "reband.sqlite3")) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        stored = {}
        for (table,) in tables:
            if not table.startswith(("sqlite_", "django_", "auth_")):
                rows = database.execute(f"SELECT * FROM {table}")
                columns = ", ".join(f"{table}.[{column[0]}]" for column in rows.description)
                stored[f"SELECT {columns} FROM {table}"] = set(rows)
        (cases,) = database.execute("SELECT count(*) FROM casework_case").fetchone()

        upgraded.run("migrate")

        # A migration that moves data on purpose must say here where it went.
        for query, rows in stored.items():
            assert rows <= set(database.execute(query)), query
        for table in FROZEN_TABLES:
            with pytest.raises(sqlite3.IntegrityError, match="cannot be changed"):
                database.execute(f"REPLACE INTO {table} SELECT * FROM {table}")
        database.rollback()

    assert upgraded.json("audit", "verify") == {"cases": cases, "faults": []}
    assert upgraded.python(OPEN_EVERY_CASE).splitlines() == ["200 200"] * cases
    assert cases > 50


FINISH_WHAT_IS_IN_FLIGHT = """
from datetime import timedelta
from casework.actions import perform
from casework.models import AuditEvent, User
from disputes.models import Dispute
from rebates.queries.outcomes import statement_of

now = AuditEvent.objects.latest("occurred_at").occurred_at + timedelta(seconds=1)

def act(case, name, persona, **data):
    user = User.objects.get(email=f"{persona}@demo.example")
    return perform(case, name, user=user, now=now, data=data).case

heard, offered = (Dispute.objects.filter(state=each).first() for each in ("voting", "confirmed"))
for persona in ("member_dno_1", "member_dno_2"):
    act(heard, "vote", persona, choice="for")
act(offered, "add_information", "customer", information="One more thing.")
act(offered, "offer_settlement", "distributor")
decided = act(heard, "close_vote", "secretariat"), act(offered, "accept_settlement", "customer")
for case in decided:
    statement = act(statement_of(case), "issue", "distributor")
    print(case.state, act(statement, "settle", "distributor", credit_note="CN-9").state)
"""


@pytest.fixture
def upgraded(tmp_path):
    unpack(LATEST, installation := Installation(tmp_path))
    installation.run("migrate")
    return installation


def tamper(installation, script):
    with closing(sqlite3.connect(installation.data / "reband.sqlite3")) as database:
        database.executescript(script)
    return installation.attempt("audit", "verify").stdout


def test_cases_in_flight_can_be_finished_sealed_and_restored(upgraded, shared_postgres, tmp_path):
    finished = upgraded.python(FINISH_WHAT_IS_IN_FLIGHT)
    assert finished.splitlines() == ["upheld settled", "settled settled"]
    assert "Run `reband audit seal`" in upgraded.run("audit", "verify")
    sealed = upgraded.json("audit", "seal")
    assert sealed["sealed"] == sealed["cases"] - 2, "The two new statements were sealed already."

    upgraded.run("backup", tmp_path / "sealed.zip")
    moved = Installation(tmp_path / "moved", DATABASE_URL=shared_postgres.create_database())
    moved.run("restore", tmp_path / "sealed.zip")
    assert "audit seal" not in moved.run("audit", "verify")

    forged = tamper(upgraded, "UPDATE reclassification_application SET reasons = 'Forged'")
    assert "What is stored as reasons does not match" in forged


def test_a_vote_closed_by_the_last_release_is_checked_before_it_is_sealed(upgraded):
    script = "DROP TRIGGER vote_refuses_update; UPDATE disputes_vote SET reasons = 'Forged'"
    assert tamper(upgraded, script).count("The closed vote is not the one") == 2
