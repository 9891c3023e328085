"""A job that is lost or fails, and the command that runs one."""

import json
from contextlib import closing
from datetime import timedelta

import pytest
from django.db import connection, connections
from django.utils import timezone

from banding.jobs import presence, runner
from banding.loading import writing
from banding.models import Job, Load, Site
from casework.actions import open_case
from casework.timers.sweep import run_timers
from reband.cli import main
from tests.support.loads import load, person_at, run_jobs, table, take
from tests.support.sites import make_site, new_mpan, published_distributor


@pytest.fixture
def keeper(db):
    return person_at(published_distributor("22"))


@pytest.fixture
def queued(keeper):
    data = {"sites": table({"mpan": new_mpan(), "group": "hv", "mic_kva": 9}), "period": 2026}
    given = {"confirmed": True}
    return open_case(Load, "upload", user=keeper, now=timezone.now(), data=data, given=given).case


@pytest.fixture
def sites_file(tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text(f"mpan,group,mic_kva\n{new_mpan()},hv,600\n{new_mpan()},hv,9\n")
    return str(path)


def break_the_last_step(monkeypatch, error):
    def fail(comparison):
        assert Site.objects.exists()
        raise error

    monkeypatch.setattr(writing, "_index", fail)


def test_the_sweep_finds_a_job_that_the_broker_lost(
    queued, clock, django_capture_on_commit_callbacks
):
    for minutes, state in ((1, "loading"), (2, "loaded")):
        clock.shift(timedelta(minutes=minutes))
        with django_capture_on_commit_callbacks(execute=True):
            run_timers(timezone.now())
        assert queued.reloaded().state == state
    assert (Site.objects.count(), Job.objects.count()) == (1, 0)


def test_a_job_in_other_hands_is_left_alone(queued):
    job = Job.objects.get()
    with presence.claimed(job.pk) as is_ours:
        run_jobs()
    assert (is_ours, Job.objects.get().attempts) == (True, 0)


def test_a_job_that_keeps_failing_loads_nothing_and_says_so(queued, keeper, monkeypatch):
    break_the_last_step(monkeypatch, OSError("No space left on device"))
    for _ in range(runner.MOST_ATTEMPTS):
        with pytest.raises(OSError, match="No space"):
            run_jobs()
        assert not Site.objects.exists()
    run_jobs()
    assert "interrupted 3 times" in queued.reloaded().report["problems"][0]["message"]

    monkeypatch.undo()
    take(take(queued, "check_again", keeper), "confirm", keeper)
    assert Site.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_the_page_shows_progress_from_inside_the_jobs_transaction(
    client, keeper, request, monkeypatch
):
    monkeypatch.setattr("banding.jobs.queue.enqueue", lambda *args: None)
    queued, pages = request.getfixturevalue("queued"), []
    client.force_login(keeper)

    def look(stage, done):
        if stage == "Writing the bands" and not pages:
            pages.append(client.get(queued.get_absolute_url()))

    runner.work_on(Job.objects.get().pk, watcher=look)

    assert ("Writing the bands" in pages[0].text, pages[0]["Refresh"]) == (True, "3")
    assert "Refresh" not in client.get(queued.get_absolute_url())


def test_the_command_previews_unless_told_to_load(keeper, sites_file, capsys):
    command = ["sites", "load", sites_file, "--period", "2026"]
    main(command)
    printed = capsys.readouterr()
    assert ("Sites new to the register: 2" in printed.out, "--yes" in printed.err) == (True, True)
    assert not Site.objects.exists()

    main([*command, "--yes", "--json"])
    assert json.loads(capsys.readouterr().out)["counts"]["new_sites"] == Site.objects.count() == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--distributor", "12", "--yes"], "row 2, column mpan.*start with 12"),
        (["--distributor", "99"], "No distributor has the id 99"),
        (["--history", "absent.csv", "--yes"], "absent.csv cannot be read"),
        (["--period", "2031"], "No boundaries are published"),
        (["--period", "2031", "--yes"], "No boundaries are published"),
        (["--from", "2030-01-01"], "in the future"),
        (["--as-of", "soon"], "--as-of 'soon'"),
    ],
)
def test_the_command_names_what_is_wrong(keeper, sites_file, arguments, cause):
    published_distributor("12")
    with pytest.raises(SystemExit, match=cause):
        main(["sites", "load", sites_file, "--period", "2026", *arguments])


def test_ctrl_c_abandons_a_load(keeper, sites_file, monkeypatch):
    break_the_last_step(monkeypatch, KeyboardInterrupt())
    with pytest.raises(SystemExit, match="130"):
        main(["sites", "load", sites_file, "--period", "2026", "--yes"])
    assert (Load.objects.get().state, Site.objects.count(), Job.objects.count()) == (
        "stopped",
        0,
        0,
    )


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("is_held", [True, False])
def test_no_decision_can_take_a_site_between_the_comparison_and_the_commit(
    keeper, is_held, monkeypatch
):
    if connection.vendor != "postgresql":
        pytest.skip("On SQLite a transaction holds the whole database.")
    if not is_held:
        monkeypatch.setattr("banding.jobs.loads.hold_networks", lambda terms: None)
    site, free = make_site(), []

    def try_to_lock(comparison):
        with closing(connections.create_connection("default")) as rival, rival.cursor() as cursor:
            cursor.execute("SELECT id FROM banding_site FOR NO KEY UPDATE SKIP LOCKED")
            free.extend(pk for (pk,) in cursor.fetchall())

    monkeypatch.setattr(writing, "_index", try_to_lock)
    load(keeper, {"mpan": site.lead_meter, "group": "hv", "mic_kva": 9}, corrects_bands=True)

    assert free == ([] if is_held else [site.pk])
