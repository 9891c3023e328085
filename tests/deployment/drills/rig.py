from collections import Counter
from contextlib import ExitStack
from datetime import UTC, datetime

import psycopg
import time_machine

from tests.deployment.drills.tasks import CASE_TEXT
from tests.support.installation import Installation, fetch
from tests.support.servers import wait_until

SEEDED_AT = datetime(2027, 3, 24, 23, 30, tzinfo=UTC)
# Still 31 March in UTC, and half an hour into 1 April in London.
A_WEEK_LATER = datetime(2027, 3, 31, 23, 30, tzinfo=UTC)


class Drill(Installation):
    """An installation as it is in service: PostgreSQL, Redis, SMTP, gunicorn and Celery."""

    def __init__(self, folder, database_url, now, **variables):
        super().__init__(
            folder,
            DJANGO_SETTINGS_MODULE="tests.deployment.drills.settings",
            DATABASE_URL=database_url,
            REBAND_HTTPS="off",
            REBAND_SWEEP_SECONDS="1",
            **variables,
        )
        self.running = ExitStack()
        self.set_clock(now)

    def set_clock(self, now):
        """For the processes that start from here on."""
        offset = now.timestamp() - time_machine.escape_hatch.time.time()
        self.variables["DRILL_CLOCK_OFFSET"] = str(offset)

    def start_worker(self, queue="timers", concurrency=2):
        options = [f"--queues={queue}", f"--concurrency={concurrency}", f"--hostname={queue}"]
        return self._start_celery(queue, "worker", *options)

    def start_beat(self, name="beat"):
        return self._start_celery(name, "beat", f"--schedule={self.folder / name}")

    def _start_celery(self, name, *arguments):
        process = self.process(name, "celery", "-A", "reband", *arguments, "--loglevel=INFO")
        return self.running.enter_context(process)

    def start_web(self, server="gunicorn"):
        self.url = self.running.enter_context(self.web(server)).url

    def act(self, who, dispute, action):
        url = f"{self.url}/api/v1/disputes/{self.references[dispute]}/actions/{action}/"
        return fetch(url, method="POST", token=self.tokens[who], json={}).status_code

    def health(self):
        return fetch(f"{self.url}/healthz")

    def connect(self):
        return psycopg.connect(self.variables["DATABASE_URL"])

    def rows(self, sql, *parameters):
        with self.connect() as connection:
            return connection.execute(sql, parameters or None).fetchall()

    def state(self, dispute):
        sql = "SELECT state FROM casework_case WHERE reference = %s"
        return self.rows(sql, self.references[dispute])[0][0]

    def events(self, dispute):
        sql = """SELECT action FROM casework_auditevent JOIN casework_case c ON c.id = case_id
                 WHERE reference = %s AND action <> 'view'"""
        return Counter(action for (action,) in self.rows(sql, self.references[dispute]))

    def unsent(self):
        return self.rows("SELECT count(*) FROM casework_message WHERE sent_at IS NULL")[0][0]

    def wait_for_sweeps(self, count):
        sql = "SELECT beat_at FROM casework_heartbeat"
        for _ in range(count):
            last = self.rows(sql)
            wait_until(lambda last=last: self.rows(sql) != last, "another sweep")

    def received(self, who, dispute, word=""):
        return [
            letter
            for letter in self.smtp.messages
            if letter["To"] == f"{who}@example.org"
            and self.references[dispute] in letter["Subject"]
            and word in letter["Subject"].lower()
        ]

    def check_that_everything_happened_once(self, *, repeats=0):
        wait_until(lambda: self.state("lapsing") == "lapsed", "the lapse")
        self.wait_for_sweeps(2)
        wait_until(lambda: not self.unsent(), "the outbox to empty")

        assert self.events("lapsing")["lapse"] == 1
        assert self.events("unanswered")["mark_overdue"] == 1
        assert self.state("still_in_time") == "awaiting_confirmation"
        assert all(max(self.events(name).values()) == 1 for name in self.references)
        for expected in [
            ("customer", "lapsing", "lapsed"),
            ("customer", "still_in_time", "reminder"),
            ("distributor", "unanswered", "overdue"),
        ]:
            assert len({letter["Message-ID"] for letter in self.received(*expected)}) == 1, expected

        sql = "SELECT count(*) FROM casework_message WHERE queued_at > %s"
        queued = self.rows(sql, SEEDED_AT)[0][0]
        assert len({letter["Message-ID"] for letter in self.smtp.messages}) == queued
        assert len(self.smtp.messages) == queued + repeats
        written = [log.read_text() for log in self.folder.glob("*.log")]
        assert not any(CASE_TEXT in str(each) for each in written + self.smtp.messages)
