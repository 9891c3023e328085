"""Two requests at once on PostgreSQL. Run as a program, which prints what became of each pair.

Nothing is left to chance: the first does all its work and holds back its commit until the second
is waiting for a lock, or has finished.
"""

import json
import logging
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from datetime import UTC, datetime
from itertools import count
from threading import Event
from unittest.mock import patch

import django
import time_machine
from django.conf import settings

if __name__ == "__main__":
    settings.DATABASES["default"].update(PORT=sys.argv[1], NAME=sys.argv[2])
    django.setup()

from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import QuerySet

from casework.accounts.actions import remove_person
from casework.actions import perform
from casework.audit.verify import faults_in
from casework.errors import NotYours, Refusal
from casework.models import Case
from casework.timers.sweep import run_timers
from disputes.models import Dispute, Meeting, Office, Vote
from tests.support.cases import act, api_as, make_people, make_person
from tests.support.committee import heard, make_committee
from tests.support.disputes import dispute_in, notice, site_for
from tests.support.servers import wait_until

START = datetime(2026, 12, 21, 10, tzinfo=UTC)
# Ten Working Days from the start end with 7 January.
LAST_MINUTE = datetime(2027, 1, 7, 23, 59, tzinfo=UTC)
NEXT_DAY = datetime(2027, 1, 8, 0, 0, 1, tzinfo=UTC)


def race(first, second, meanwhile):
    worked, may_commit = Event(), Event()

    def lead():
        try:
            with transaction.atomic():
                answer = first()
                worked.set()
                may_commit.wait()
            return answer
        finally:
            worked.set()
            connection.close()

    def follow():
        try:
            return second()
        finally:
            connection.close()

    with meanwhile, ThreadPoolExecutor(2) as pool:
        try:
            leader = pool.submit(lead)
            worked.wait()
            follower = pool.submit(follow)
            wait_until(lambda: follower.done() or _someone_waits(), "the second request")
        finally:
            may_commit.set()
        return [leader.result(), follower.result()]


def _someone_waits():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity "
            "WHERE wait_event_type = 'Lock' AND datname = current_database()"
        )
        return cursor.fetchone()


def posting(user, path, body=None, **options):
    client = api_as(user)
    client.raise_request_exception = False
    return lambda: client.post(f"/api/v1/{path}", body or {}, **options).status_code


def acting(dispute, name, user, **body):
    return posting(user, f"disputes/{dispute.reference}/actions/{name}/", body)


def lapsing(dispute):
    def lapse():
        try:
            perform(dispute, "lapse", user=None, now=NEXT_DAY)
        except Refusal:
            return 409
        except django.db.Error:
            return 500
        return 200

    return lapse


def removing(actor, person):
    def remove():
        try:
            remove_person(actor=actor, person=person, now=START)
        except NotYours:
            return 403
        return 200

    return remove


def recorded(dispute, *actions):
    events = dispute.events.filter(action__in=actions).order_by("sequence")
    return {"state": dispute.reloaded().state, "events": [each.action for each in events]}


class Contests:
    """Each gives its two requests, and a function that says how things then stand."""

    def __init__(self, clock):
        self.clock, self.people, self.committee = clock, make_people(), make_committee()
        self.years = count(2010)

    def confirm_then_lapse(self):
        dispute = dispute_in("awaiting_confirmation", self.people)
        self.clock.move_to(LAST_MINUTE)
        confirm = acting(dispute, "confirm", self.people.customer)
        return confirm, lapsing(dispute), lambda: recorded(dispute, "confirm", "lapse")

    def lapse_then_confirm(self):
        confirm, lapse, after = self.confirm_then_lapse()
        return lapse, confirm, after

    def confirm_then_sweep(self):
        confirm, _, after = self.confirm_then_lapse()
        return confirm, lambda: 500 if run_timers(NEXT_DAY)["failures"] else 200, after

    def two_closes(self):
        dispute = self._voted()
        closes = [acting(dispute, "close_vote", self.people.secretariat) for _ in range(2)]
        return *closes, lambda: recorded(dispute, "close_vote") | self._rebates(dispute.site)

    def vote_then_close(self):
        vote, close, count = self._last_vote_and_close()
        return vote, close, lambda: {"state": count()["state"], "retry": close(), "then": count()}

    def _last_vote_and_close(self):
        """The last vote makes a tie, so the result shows whether it counted."""
        dispute = self._voted()
        vote = acting(dispute, "vote", self.committee.quorum[1], choice="against")

        def after():
            record = Vote.objects.get(item__dispute=dispute)
            counted = len((record.tally or {}).get("ballots", ()))
            cast = record.ballots.count()
            return {"state": dispute.reloaded().state, "cast": cast, "counted": counted}

        return vote, acting(dispute, "close_vote", self.people.secretariat), after

    def close_then_vote(self):
        vote, close, after = self._last_vote_and_close()
        return close, vote, after

    def two_decisions(self):
        site = site_for(self.people)
        one = self._voted(site=site)
        other = self._voted(site=site, ground="change-of-use", request_received_date="2022-04-01")
        first, second = (acting(d, "close_vote", self.people.secretariat) for d in (one, other))

        def after():
            at_once = self._rebates(site)
            return at_once | {"retry": second(), "after_retry": self._rebates(site)["rebates"]}

        return first, second, after

    def retry_of_a_close(self):
        """The second is the first sent again, so it must neither be refused nor decide twice."""
        dispute = self._voted()
        path, key = f"disputes/{dispute}/actions/close_vote/", {"Idempotency-Key": "close"}
        twins = [posting(self.people.secretariat, path, headers=key) for _ in range(2)]
        return *twins, lambda: self._rebates(dispute.site)

    def two_notices(self):
        mpan = site_for(self.people).lead_meter
        notices = [posting(self.people.customer, "disputes/", notice(mpan)) for _ in range(2)]
        return *notices, lambda: {"cases": Dispute.objects.filter(meter=mpan).count()}

    def two_elections(self):
        year = next(self.years)
        term = {"start_date": f"{year}-01-01", "end_date": f"{year}-12-31"}
        seat = {"role": "member", "constituency": "suppliers", "seat": 1, **term}
        rivals = [seat | {"holder": make_person(name).email} for name in ("Ann", "Bob")]
        elections = [posting(self.people.secretariat, "offices/", body) for body in rivals]
        return *elections, lambda: {"cases": Office.objects.filter(**term).count()}

    def two_removals(self):
        """Each of an organisation's two managers removes the other."""
        one = make_person("Ann", "supplier", manages_people=True)
        other = make_person("Bob", organisation=one.organisation, manages_people=True)
        staff = one.organisation.people.filter(is_active=True)
        return removing(one, other), removing(other, one), lambda: {"people": staff.count()}

    def one_key_twice(self, key="once"):
        body = {"starts_at": "2027-02-01T10:00", "venue": f"Room {key}"}
        headers = {"Idempotency-Key": key} if key else {}
        twins = [posting(self.people.secretariat, "meetings/", body, headers=headers) for _ in "ab"]
        return *twins, lambda: {
            "cases": Meeting.objects.filter(venue=body["venue"].strip()).count()
        }

    def no_key_twice(self):
        return self.one_key_twice(key="")

    def _voted(self, **changes):
        dispute, _ = heard("voting", self.people, self.committee, **changes)
        return act(dispute, "vote", self.committee.quorum[0], choice="for")

    def _rebates(self, site):
        return {"rebates": [str(each.total_gbp) for each in site.statements.order_by("pk")]}


def case_lock_off():
    return patch("casework.locks.lock_case_row", lambda pk: Case.objects.get(pk=pk))


def row_locks_off():
    """Two cases on one site meet at the site's row and its distributor's, not at a case's."""
    return patch.object(QuerySet, "select_for_update", lambda rows, **options: rows)


CONTROLS = {
    "confirm_then_sweep": None,
    "confirm_then_lapse": case_lock_off,
    "lapse_then_confirm": case_lock_off,
    "two_closes": case_lock_off,
    "vote_then_close": case_lock_off,
    "close_then_vote": case_lock_off,
    "two_decisions": row_locks_off,
    "two_notices": row_locks_off,
    "two_elections": row_locks_off,
    "two_removals": row_locks_off,
    "one_key_twice": None,
    "retry_of_a_close": None,
    "no_key_twice": None,
}


def main():
    call_command("migrate", verbosity=0)
    settings.ALLOWED_HOSTS.append("testserver")
    results = {}
    with time_machine.travel(START) as clock:
        contests = Contests(clock)

        def run(name, meanwhile):
            clock.move_to(START)
            first, second, after = getattr(contests, name)()
            return {"answers": race(first, second, meanwhile), **after()}

        results["locked"] = {name: run(name, nullcontext()) for name in CONTROLS}
        results["audit_faults"] = [f for case in Dispute.objects.all() for f in faults_in(case.pk)]
        logging.disable()
        results["unlocked"] = {name: run(name, off()) for name, off in CONTROLS.items() if off}
    print(json.dumps(results))


if __name__ == "__main__":
    main()
