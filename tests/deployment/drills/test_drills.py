"""Each drill begins a week after `seed` left off, breaks something, and mends it."""

from contextlib import contextmanager
from datetime import timedelta
from functools import partial

import pytest

from schedule32.mpan import with_check_digit
from tests.deployment.drills.rig import A_WEEK_LATER, SEEDED_AT
from tests.support.installation import fetch
from tests.support.servers import wait_until

pytestmark = pytest.mark.drill


@contextmanager
def worker_held_in_mid_lapse(drill):
    """Holds the deadline's row, so that a worker stops with the lapse begun and not committed."""
    with drill.connect() as holder:
        holder.execute(
            """SELECT FROM casework_deadline d JOIN casework_case c ON c.id = case_id
               WHERE reference = %s AND closed_date IS NULL FOR UPDATE OF d""",
            [drill.references["lapsing"]],
        )
        worker = drill.start_worker()
        drill.start_beat()
        waiting = """SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'
                     AND query LIKE 'UPDATE "casework_deadline"%'"""
        wait_until(lambda: drill.rows(waiting), "the worker to begin the lapse")
        yield worker
        holder.close()


def test_a_dispute_lapses_and_its_email_goes_once(drill):
    drill.start_worker()
    drill.start_beat()
    drill.check_that_everything_happened_once()
    [letter] = drill.received("customer", "lapsing", "lapsed")
    assert f"/disputes/{drill.references['lapsing']}/" in letter.get_body("plain").get_content()


def test_with_no_redis_the_web_server_keeps_the_timers_itself(drill):
    del drill.variables["REDIS_URL"]
    drill.start_web("reband serve")
    drill.check_that_everything_happened_once()
    assert drill.health().json()["status"] == "ok"


def test_a_worker_killed_in_mid_lapse_leaves_nothing_half_done(drill):
    with worker_held_in_mid_lapse(drill) as worker:
        worker.kill()
    assert drill.state("lapsing") == "awaiting_confirmation"
    assert not drill.events("lapsing")["lapse"]
    worker.start()
    drill.check_that_everything_happened_once()


def test_a_worker_killed_before_it_hears_that_an_email_arrived_repeats_only_that_one(drill):
    drill.smtp.acknowledges = False
    worker, beat = drill.start_worker(concurrency=1), drill.start_beat()
    wait_until(lambda: drill.smtp.messages, "the first e-mail")
    worker.kill()
    beat.kill()
    drill.smtp.acknowledges = True

    drill.set_clock(A_WEEK_LATER + timedelta(minutes=10))
    worker.start()
    beat.start()

    drill.check_that_everything_happened_once(repeats=1)


def test_people_work_on_while_redis_is_flushed_and_stopped(drill, redis_server):
    drill.start_web()
    drill.start_beat()
    with redis_server.client() as redis:
        wait_until(lambda: redis.llen("timers"), "a task to be queued")
    redis_server.flush()
    drill.start_worker()
    drill.wait_for_sweeps(1)
    redis_server.flush()
    drill.wait_for_sweeps(2)

    redis_server.kill()
    assert drill.act("secretariat", "new", "issue") == 200
    assert drill.state("new") == "awaiting_response"
    redis_server.start()

    drill.check_that_everything_happened_once()
    assert len(drill.received("distributor", "new")) == 1


def test_people_and_timers_work_on_while_the_mail_server_is_down(drill):
    drill.smtp.stop()
    drill.start_web()
    drill.start_worker()
    drill.start_beat()
    assert drill.act("secretariat", "new", "issue") == 200
    wait_until(lambda: drill.state("lapsing") == "lapsed", "the lapse")
    drill.wait_for_sweeps(2)
    assert drill.unsent()

    drill.smtp.start()

    drill.check_that_everything_happened_once()
    assert len(drill.received("distributor", "new")) == 1


def test_every_process_outlives_a_restart_of_postgresql(drill, database_server):
    drill.start_web()
    assert drill.health().status_code == 200
    with worker_held_in_mid_lapse(drill):
        database_server.stop()
    try:
        assert drill.health().status_code == 503
    finally:
        database_server.start()

    assert drill.act("secretariat", "new", "issue") == 200
    drill.check_that_everything_happened_once()


def test_two_beats_do_nothing_twice(drill):
    for name in ("first", "second"):
        beat = drill.start_beat(name)
        wait_until(lambda beat=beat: "Sending due task sweep" in beat.output, "a beat")
    # The sweeps that have piled up all start together.
    drill.start_worker(concurrency=4)
    drill.check_that_everything_happened_once()


def test_timers_stopped_for_a_week_across_a_clock_change_catch_up(drill):
    drill.set_clock(SEEDED_AT)
    timers = [drill.start_worker(), drill.start_beat()]
    drill.wait_for_sweeps(1)
    for process in timers:
        process.stop()
    assert not drill.smtp.messages

    drill.set_clock(A_WEEK_LATER)
    drill.start_web()
    assert drill.health().json()["sweep"]["late"]
    assert drill.act("customer", "lapsing", "confirm") == 409
    for process in timers:
        process.start()

    drill.check_that_everything_happened_once()
    assert drill.health().json()["status"] == "ok"
    assert drill.act("customer", "still_in_time", "confirm") == 200


def test_a_bulk_job_never_holds_up_a_timer_and_a_failed_task_logs_no_case_text(drill):
    drill.python("from tests.deployment.drills.tasks import queue_jobs; queue_jobs()")
    drill.start_worker("bulk", concurrency=1)
    wait_until((drill.data / "job-began").exists, "the job to begin")
    timers = drill.start_worker(concurrency=1)
    drill.start_beat()
    drill.check_that_everything_happened_once()
    assert "ValueError (message withheld)" in timers.output


def test_a_load_from_s3_whose_worker_is_killed_is_finished_once(drill, s3_server):
    drill.variables |= s3_server.settings
    drill.start_web()
    bulk = drill.start_worker("bulk", concurrency=1)
    ask = partial(fetch, token=drill.tokens["distributor"])
    sites = "mpan,group,mic_kva,gsp_group\n"
    sites += "".join(f"{with_check_digit(f'2288{n:08}')},hv,900,_L\n" for n in range(50))
    upload = {"data": {"period": 2026}, "files": {"sites": ("sites.csv", sites)}}
    load = ask(f"{drill.url}/api/v1/loads/", method="POST", **upload).json()
    drill.references = drill.references | {"load": load["reference"]}
    wait_until(lambda: drill.state("load") == "previewed", "the preview")
    count = "SELECT count(*) FROM banding_site WHERE lead_meter LIKE '2288%'"

    with drill.connect() as holder:
        holder.execute("LOCK banding_allocation IN SHARE MODE")
        confirm = f"{drill.url}/api/v1/loads/{load['reference']}/actions/confirm/"
        assert ask(confirm, method="POST", json={}).status_code == 200
        wait_until(lambda: drill.rows("SELECT FROM pg_locks WHERE NOT granted"), "the load")
        bulk.kill()
    assert drill.rows(count) == [(0,)]

    drill.set_clock(A_WEEK_LATER + timedelta(minutes=10))
    bulk.start()
    drill.run("sweep")

    wait_until(lambda: drill.state("load") == "loaded", "the load to be finished")
    assert drill.rows(count) == [(50,)]
    download = ask(next(d["url"] for d in load["documents"] if d["name"] == "sites.csv"))
    assert download.text == sites
    assert download.headers["Content-Disposition"].startswith("attachment")
    assert not (drill.data / "files").exists()
