"""Random actions, actors and clock jumps, judged by a separate and much simpler account."""

from collections import Counter, defaultdict
from contextlib import ExitStack, suppress
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import holidays
import numpy
import pytest
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from banding.models import Allocation
from casework.actions import open_case, perform
from casework.audit.verify import faults_in
from casework.errors import InvalidInput, NoSuchCase, NotYours, Refusal
from casework.timers.sweep import run_timers
from disputes.models import Dispute
from rebates.models import StatementLine
from tests.guarantees.transitions.kinds.disputes import Disputes
from tests.guarantees.transitions.table import REBAND, Cast
from tests.support.disputes import notice, site_for
from tests.support.scenarios import undone

REFUSED = (NoSuchCase, NotYours, Refusal, InvalidInput)
BANK_HOLIDAYS = list(holidays.UK(subdiv="ENG", years=range(2026, 2035)))
ONWARD = {
    "submitted": "issue",
    "returned": "submit_notice",
    "awaiting_response": "respond",
    "responded": "request_confirmation",
    "awaiting_confirmation": "confirm",
    "confirmed": "put_on_agenda",
    "listed": "open_vote",
    "voting": "close_vote",
}
# Those with their own rules below are left out, so that the account knows of each.
INSIDERS = ("customer", "agent", "secretariat", "distributor", "member", REBAND, "authority")
ANY_ACTION = st.sampled_from(
    [name for name in Disputes.actions() if name not in ("declare_interest", "vote")]
)
SEATS = range(4)
"""Two members elected by distributors, then two by Suppliers."""
GROUNDS = ("wrong-band", "change-of-use")
_LISTED = ("press_on", "wrong-band", "2", "2022-04-01", 5)
OPENINGS = {
    # name: (the moves with which each history begins, what the histories must then have reached)
    "out of time": (
        [
            ("press_on", "wrong-band", "2", "2022-04-01", 3),
            ("let_time_pass", 18, False),
            ("let_time_pass", 1, True),
            ("press_on", "change-of-use", "1", "2024-02-29", 3),
        ],
        ["refused confirm", "lapsed"],
    ),
    "short of a quorum": (
        [
            _LISTED,
            ("hold_a_hearing", 0, (1, 3), ["for"], None),
            ("hold_a_hearing", 0, (1, 2, 3), ["for", "against"], 3),
            ("hold_a_hearing", 0, (0,), ["abstain"], None),
            ("press_on", "change-of-use", "1", "2024-02-29", 5),
        ],
        ["refused open_vote", "refused close_vote", "not_upheld"],
    ),
    "decided twice": (
        [
            _LISTED,
            ("hold_a_hearing", 0, (0, 1, 2), ["for"], None),
            ("press_on", "change-of-use", "1", "2024-02-29", 1),
            ("settle", "change-of-use", "1"),
            ("press_on", "wrong-band", "4", "2026-06-15", 5),
        ],
        ["upheld", "settled", "decided twice"],
    ),
}
"""A short random history seldom gets far by itself, so each starts somewhere interesting."""


class Histories(RuleBasedStateMachine):
    """One site, first billed in band 3, and a dispute at a time on each of two grounds."""

    def __init__(self, table, site, opening, reached):
        super().__init__()
        self.opening = opening
        self.table, self.cast, self.site, self.reached = table, table.cast, site, reached
        self.members = [*self.cast.committee.dno[:2], *self.cast.committee.supplier[:2]]
        self.now = datetime(2026, 12, 21, 23, 30, tzinfo=UTC)
        self.disputes, self.last_day, self.present = {}, {}, set()
        self.independent, self.votes = defaultdict(set), defaultdict(dict)
        self.has_changed = False
        self.stack = ExitStack()
        self.stack.enter_context(undone())

    def teardown(self):
        with self.stack:
            disputes = Dispute.objects.filter(site=self.site).values_list("pk", flat=True)
            cases = [*disputes, *self.site.statements.values_list("pk", flat=True)]
            assert [fault for pk in cases for fault in faults_in(pk)] == []

    @property
    def today(self):
        return self.now.astimezone(ZoneInfo("Europe/London")).date()

    def perform(self, case, action, user, /, **data):
        with suppress(*REFUSED):
            return perform(case, action, user=user, now=self.now, data=data).case

    def take(self, ground, action, role=None, **data):
        if (dispute := self.disputes.get(ground)) is None:
            return
        user = self.cast.users[role or Disputes.actors(action)[0]]
        after = self.perform(dispute, action, user, **self.table.body(action) | data)
        self.disputes[ground] = after or dispute
        sitting = self.present & self.independent[dispute.pk]
        is_quorate = len(sitting) >= 3  # Any three of these four include both electorates.
        if after is None:
            if action == ONWARD.get(dispute.state) and not role:
                self.reached[f"refused {action}"] += 1
                assert action != "open_vote" or not is_quorate
                assert action != "confirm" or self.today > self.last_day[dispute.pk]
            return
        self.reached[after.state] += after.state != dispute.state
        self.has_changed |= after.state in ("upheld", "settled")
        if action == "request_confirmation":
            counted = numpy.busday_offset(self.today, 10, "backward", holidays=BANK_HOLIDAYS)
            self.last_day[dispute.pk] = counted.item()
        elif action == "confirm":
            assert self.today <= self.last_day[dispute.pk], "confirmed out of time"
        elif action == "reopen":
            assert after.confirmed_date <= self.last_day[dispute.pk], "confirmed out of time"
        elif action == "open_vote":
            assert is_quorate, "a vote opened without a quorum"
            self.votes[dispute.pk] = {}
        elif action == "close_vote":
            assert is_quorate, "a decision without a quorum"
            count = Counter(self.votes[dispute.pk].values())
            assert count["for"] + count["against"] > 0, "a decision with no vote"
            assert after.state == ("upheld" if count["for"] > count["against"] else "not_upheld")

    @initialize()
    def begin(self):
        for name, *arguments in self.opening:
            getattr(self, name)(*arguments)

    def on_the_agenda(self):
        return [key for key, each in self.disputes.items() if each.state in ("listed", "voting")]

    @rule(
        ground=st.sampled_from(GROUNDS),
        band=st.sampled_from("2143"),
        since=st.sampled_from(["2022-04-01", "2024-02-29", "2026-06-15"]),
        steps=st.sampled_from([7, 3, 1, 5]),
    )
    def press_on(self, ground, band, since, steps):
        dispute = self.disputes.get(ground)
        if dispute is None or dispute.closed_at:
            terms = {"band_sought": band, "wrong_since": since, "request_received_date": since}
            data = notice(self.site.lead_meter, ground=ground, **terms)
            user = self.cast.people.customer
            try:
                step = open_case(Dispute, "raise_dispute", user=user, now=self.now, data=data)
            except REFUSED:
                return
            self.disputes[ground] = step.case
            self.take(ground, "add_agent")
        for _ in range(steps):
            before = self.disputes[ground].state
            if before in ONWARD:
                self.take(ground, ONWARD[before])
            if self.disputes[ground].state == before:
                break

    @precondition(on_the_agenda)
    @rule(
        item=st.sampled_from([0, -1]),
        seats=st.sampled_from([(0, 1, 2, 3), (0, 1, 2), (1, 2, 3), (1, 3)]),
        choices=st.lists(st.sampled_from(["against", "for", "abstain"]), min_size=1, max_size=3),
        leaver=st.none() | st.sampled_from(SEATS),
    )
    def hold_a_hearing(self, item, seats, choices, leaver):
        ground = self.on_the_agenda()[item]
        for seat in seats:
            self.come_or_go(seat, True)
            self.declare(ground, seat, True)
        self.take(ground, "open_vote")
        dispute = self.disputes[ground]
        for seat, choice in zip(seats, choices, strict=False):
            if self.perform(dispute, "vote", self.members[seat], choice=choice):
                assert seat in self.present & self.independent[dispute.pk]
                assert seat not in self.votes[dispute.pk], "a second vote"
                self.votes[dispute.pk][seat] = choice
        if leaver is not None:
            self.come_or_go(leaver, False)
        self.take(ground, "close_vote")

    @rule(seat=st.sampled_from(SEATS), comes=st.booleans())
    def come_or_go(self, seat, comes):
        if (seat in self.present) != comes:
            assert self.perform(
                self.table.meeting, "attend" if comes else "leave", self.members[seat]
            )
            self.present ^= {seat}

    @rule(ground=st.sampled_from(GROUNDS), seat=st.sampled_from(SEATS), independent=st.booleans())
    def declare(self, ground, seat, independent):
        dispute, member = self.disputes.get(ground), self.members[seat]
        if dispute and self.perform(dispute, "declare_interest", member, independent=independent):
            self.independent[dispute.pk].add(seat)
            if not independent:
                self.independent[dispute.pk].remove(seat)
                if dispute.state == "voting":
                    self.votes[dispute.pk].pop(seat, None)

    @rule(ground=st.sampled_from(GROUNDS), band=st.sampled_from("1243"))
    def settle(self, ground, band):
        self.take(ground, "offer_settlement", band_sought=band)
        self.take(ground, "accept_settlement")

    @rule(
        ground=st.sampled_from(GROUNDS),
        action=ANY_ACTION,
        role=st.none() | st.sampled_from(INSIDERS),
    )
    def anyone_tries_anything(self, ground, action, role):
        self.take(ground, action, role)

    @rule()
    def issue_the_statements(self):
        for statement in self.site.statements.filter(state="calculated"):
            self.perform(statement, "issue", self.cast.people.distributor)

    @rule(days=st.sampled_from([18, 17, 14, 15, 1, 100]), swept=st.booleans())
    def let_time_pass(self, days, swept):
        self.now += timedelta(days=days)
        if swept:
            assert not run_timers(self.now)["failures"]
            for ground, before in self.disputes.items():
                after = self.disputes[ground] = before.reloaded()
                if before.state == "awaiting_confirmation":
                    assert (after.state == "lapsed") == (self.today > self.last_day[after.pk])
                    self.reached["lapsed"] += after.state == "lapsed"
            self.has_changed = True
        else:
            for ground in GROUNDS:
                self.take(ground, "confirm")

    @invariant()
    def the_register_and_the_money_hold(self):
        if self.has_changed:
            self.has_changed = False
            no_band_periods_overlap(self.site)
            self.reached["decided twice"] += no_day_is_rebated_twice(self.site) > 1


def no_band_periods_overlap(site):
    rows = Allocation.objects.filter(site=site, superseded_at=None).order_by("record", "from_date")
    for one, next_one in pairwise(rows):
        assert one.record != next_one.record or one.to_date < next_one.from_date, "an overlap"


def no_day_is_rebated_twice(site):
    """Each line moves some days from one band to another. Taken together, the lines for a day
    must move it at most once. Gives the most statements that any day is on."""
    lines = StatementLine.objects.filter(share__statement__site=site).select_related("share")
    # A negative total is shown, but nothing is charged back, so those days have not moved.
    lines = list(lines.exclude(share__total_gbp__lt=0, share__payable_gbp=0))
    most = 0
    for day in {line.start_date for line in lines} | {line.end_date for line in lines}:
        moves, covering = Counter(), [e for e in lines if e.start_date <= day <= e.end_date]
        for line in covering:
            sign = -1 if line.reverses else 1
            moves[line.billed_band] -= sign
            moves[line.correct_band] += sign
        assert sorted(filter(None, moves.values())) in ([], [-1, 1]), f"{day} is rebated twice"
        most = max(most, len({line.share.statement_id for line in covering}))
    return most


@pytest.mark.parametrize("name", OPENINGS)
def test_no_history_breaks_an_invariant(db, name):
    table, reached, (opening, wanted) = Disputes(Cast()), Counter(), OPENINGS[name]
    table.convene(None)
    site = site_for(table.people)
    run_state_machine_as_test(
        seed(32)(lambda: Histories(table, site, opening, reached)),
        settings=settings(max_examples=3, stateful_step_count=25, phases=[Phase.generate]),
    )
    assert [each for each in wanted if not reached[each]] == []


def test_the_invariants_notice_a_copied_period_and_a_copied_line(db):
    site = Disputes(Cast()).reach("settled").site
    for row, invariant_ in (
        (site.allocations.unsuperseded().last(), no_band_periods_overlap),
        (StatementLine.objects.get(start_date=date(2022, 4, 1)), no_day_is_rebated_twice),
    ):
        invariant_(site)
        row.pk = None
        row.save()
        with pytest.raises(AssertionError):
            invariant_(site)
