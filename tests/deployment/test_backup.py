"""The demo, which has cases of every kind, is backed up and restored."""

import json
import shutil
import sqlite3
import stat
import zipfile
from contextlib import closing, suppress
from functools import partial

import pytest

from tests.support.installation import Installation
from tests.support.release import LATEST, unpack

pytestmark = pytest.mark.drill


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    demo = Installation(tmp_path_factory.mktemp("original"))
    unpack(LATEST, demo)
    demo.run("migrate")
    demo.archive = demo.folder / demo.json("backup")["path"]
    return demo


def every_row(installation):
    """Read without Django. PostgreSQL reorders the keys of JSON, so JSON is compared as data."""

    def parsed(value):
        with suppress(ValueError):
            return json.loads(value) if isinstance(value, str) and value[:1] in "{[" else value
        return value

    with closing(sqlite3.connect(installation.data / "reband.sqlite3")) as database:
        names = {name for (name,) in database.execute("SELECT tbl_name FROM sqlite_master")}
        return {
            name: [
                [parsed(value) for value in row]
                for row in database.execute(f"SELECT * FROM {name} ORDER BY 1")
            ]
            for name in names - {"django_migrations", "sqlite_sequence", "sqlite_stat1"}
        }


def every_file(installation):
    store = installation.data / "files"
    files = (path for path in store.rglob("*") if path.is_file())
    return {str(path.relative_to(store)): path.read_bytes() for path in files}


def altered(archive, to, change):
    """A copy in which `change(name, content)` gives each member, or None to leave it out."""
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(to, "w") as copy:
        for name in source.namelist():
            if (content := change(name, source.read(name))) is not None:
                copy.writestr(name, content)
    return to


def with_manifest(archive, to, **changes):
    def change(name, content):
        return json.dumps(json.loads(content) | changes) if name == "manifest.json" else content

    return altered(archive, to, change)


def test_a_move_to_postgresql_and_s3_and_back_changes_nothing(
    original, shared_postgres, s3_server, tmp_path
):
    rows, files = every_row(original), every_file(original)
    assert len(rows["casework_auditevent"]) > 50
    assert len(files) > 5
    served = Installation(
        tmp_path / "served", DATABASE_URL=shared_postgres.create_database(), **s3_server.settings
    )
    back = Installation(tmp_path / "back")

    served.run("restore", original.archive)
    served.run("audit", "verify")
    served.run("backup", tmp_path / "second.zip")
    back.run("restore", tmp_path / "second.zip")

    assert every_row(back) == rows
    assert every_file(back) == files
    with closing(sqlite3.connect(back.data / "reband.sqlite3")) as database:
        for table in ("casework_auditevent", "rebates_statement"):
            with pytest.raises(sqlite3.IntegrityError, match="cannot be changed"):
                database.execute(f"REPLACE INTO {table} SELECT * FROM {table}")
    stored = {item.key: item.get()["Body"].read() for item in s3_server.bucket.objects.all()}
    assert stored == {f"reband/{name}": content for name, content in files.items()}
    assert not every_file(served)
    assert (back.data / "demo").exists()
    assert stat.S_IMODE(original.archive.stat().st_mode) == 0o600

    carry_on = """if True:
        from django.utils import timezone
        from casework.audit.chain import record
        from casework.models import AuditEvent, Case
        record(Case.objects.first(), user=None, now=timezone.now(), action="view")
        print("appended", flush=True)
        AuditEvent.objects.update(note="altered")"""
    attempt = served.attempt("shell", "--command", carry_on)
    assert "appended" in attempt.stdout
    assert "cannot be changed or deleted" in attempt.stderr

    s3_server.kill()
    served.variables["AWS_MAX_ATTEMPTS"] = "1"
    assert "The file store failed" in served.refusal("backup", tmp_path / "third.zip")
    assert not list(tmp_path.glob("*third*"))


# Another connection adds an organisation and its person, between the two tables' turns.
_WRITE_DURING_A_BACKUP = """if True:
    import pathlib, threading
    from django.utils import timezone
    from casework.models import Organisation, User
    from reband.backup import tables, write_backup

    def write():
        late = Organisation.objects.create(kind="customer", name="Latecomer")
        User.objects.create_user("latecomer@example.org", organisation=late)

    def dump(table, out, dump=tables.Table.dump):
        if table.name == "casework_user":
            (writer := threading.Thread(target=write)).start()
            writer.join()
        return dump(table, out)

    tables.Table.dump = dump
    write_backup(path=pathlib.Path("during.zip"), now=timezone.now())
    print(User.objects.filter(email="latecomer@example.org").count())"""


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_is_of_one_moment_and_holds_up_no_writer(database, tmp_path, request):
    busy = Installation(tmp_path)
    if database == "postgresql":
        busy.variables["DATABASE_URL"] = request.getfixturevalue(
            "shared_postgres"
        ).create_database()
    busy.run("migrate")
    assert busy.python(_WRITE_DURING_A_BACKUP).strip() == "1"
    with zipfile.ZipFile(tmp_path / "during.zip") as archive:
        assert archive.read("tables/casework_user.jsonl") == b""


def test_a_backup_of_an_earlier_release_is_restored_and_upgraded(tmp_path):
    old, new = Installation(tmp_path / "old"), Installation(tmp_path / "new")
    old.run("migrate", "casework", "0001")
    with closing(sqlite3.connect(old.data / "reband.sqlite3")) as database, database:
        database.execute("INSERT INTO casework_organisation VALUES (7, 'Old Mill', 'customer', '')")
    assert "needs upgrading" in old.refusal("serve")

    old.run("backup", tmp_path / "old.zip")
    new.run("restore", tmp_path / "old.zip")

    new.run("migrate", "--check")
    assert [7, "Old Mill", "customer", ""] in every_row(new)["casework_organisation"]


def test_a_bad_archive_leaves_nothing_behind_and_a_good_one_then_loads(original, tmp_path):
    new, bad = Installation(tmp_path / "new"), tmp_path / "bad.zip"
    refusal = partial(new.refusal, "restore", bad)
    assert "No such file" in refusal()
    bad.write_bytes(original.archive.read_bytes()[:-500])
    assert "damaged" in refusal()
    with_manifest(original.archive, bad, migrations=[["casework", "9999_future"]])
    assert "later release" in refusal()
    altered(original.archive, bad, lambda name, data: b"" if "auditevent" in name else data)
    assert "casework_auditevent has the wrong number of rows" in refusal()
    shutil.copy(original.archive, bad)
    with zipfile.ZipFile(bad, "a") as archive:
        archive.writestr("files/../stray", b"x")
    assert "damaged" in refusal()
    assert not (new.data / "stray").exists()
    assert not every_file(new)
    assert not every_row(new)["casework_case"]

    # The files are already in place when only the database moves.
    shutil.copytree(original.data / "files", new.data / "files", dirs_exist_ok=True)
    new.run("restore", original.archive)

    assert (every_row(new), every_file(new)) == (every_row(original), every_file(original))
    assert "already in use" in new.refusal("restore", original.archive)


def test_real_data_is_not_restored_where_anyone_can_sign_in(original, tmp_path):
    real = with_manifest(original.archive, tmp_path / "real.zip", demo=False)
    assert "anyone can sign in" in original.refusal("restore", real)


def test_a_backup_overwrites_nothing_and_owns_up_to_what_it_lacks(original, tmp_path):
    assert "already exists" in original.refusal("backup", original.archive)
    damaged = Installation(tmp_path)
    assert "nothing to back up" in damaged.refusal("backup")
    shutil.rmtree(damaged.data)
    shutil.copytree(original.data, damaged.data)
    lost = min(name for name in every_file(damaged) if name.startswith("evidence/"))
    (damaged.data / "files" / lost).unlink()

    assert lost in damaged.refusal("backup", "partial.zip")
    assert zipfile.is_zipfile(tmp_path / "partial.zip")
