from dataclasses import dataclass
from datetime import date
from itertools import count

from django.utils import timezone

from casework.models import User
from casework.models.cases import new_reference
from disputes.models import Meeting, Office, OfficeState
from tests.support.cases import act, begin
from tests.support.disputes import dispute_in

REASONS = "The signed agreement settles it (reasons-marker)."

_numbers = count(1)


@dataclass
class Committee:
    """Each list is in seat order. Nobody has an employer, so nobody is related to a party."""

    dno: list[User]
    supplier: list[User]
    dno_alternates: list[User]
    supplier_alternates: list[User]
    appointee: User
    dno_reserve: User
    supplier_reserve: User
    observer: User

    @property
    def quorum(self):
        return [self.dno[0], self.dno[1], self.supplier[0]]


def make_office(name, role, *, holder=None, start_date=date(2020, 1, 1), **fields):
    holder = holder or User.objects.create_user(f"office-{next(_numbers)}@example.test", name=name)
    return Office.objects.create(
        reference=new_reference("OFF"),
        kind="office",
        state=OfficeState.HELD,
        title=name,
        received_date=start_date,
        opened_at=timezone.now(),
        holder=holder,
        role=role,
        start_date=start_date,
        **fields,
    )


def make_committee():
    """A full committee, in office from 2020 with no end. The observer is the Consumer Body's."""

    def seats(label, role, constituency):
        return [
            make_office(f"{label} {seat}", role, constituency=constituency, seat=seat).holder
            for seat in (1, 2, 3)
        ]

    return Committee(
        dno=seats("Dee Member", "member", "distributors"),
        supplier=seats("Sue Member", "member", "suppliers"),
        dno_alternates=seats("Dee Alternate", "alternate", "distributors"),
        supplier_alternates=seats("Sue Alternate", "alternate", "suppliers"),
        appointee=make_office("Abe Appointee", "appointee", appointed_by="authority").holder,
        dno_reserve=make_office("Dee Reserve", "reserve", constituency="distributors").holder,
        supplier_reserve=make_office("Sue Reserve", "reserve", constituency="suppliers").holder,
        observer=make_office("Olive Observer", "observer", appointed_by="consumer-body").holder,
    )


def convene(people, *disputes, **changes):
    details = {"starts_at": "2027-01-14T10:00", "venue": "Room 1, Invented House"} | changes
    references = [dispute.reference for dispute in disputes]
    return begin(Meeting, "convene", people.secretariat, disputes=references, **details)


def seat(meeting, dispute, *members):
    """Each attends, and declares their independence."""
    for member in members:
        act(meeting, "attend", member)
        act(dispute, "declare_interest", member, independent=True)


def heard(state, people, committee, **changes):
    """A dispute in one of the committee's states, and its meeting with a quorum seated."""
    dispute = dispute_in("confirmed", people, **changes)
    meeting = convene(people, dispute)
    seat(meeting, dispute, *committee.quorum)
    if state != "listed":
        act(dispute, "open_vote", people.secretariat)
    if state in ("upheld", "not_upheld"):
        for member in committee.quorum:
            act(dispute, "vote", member, choice="for" if state == "upheld" else "against")
        act(dispute, "close_vote", people.secretariat, reasons=REASONS)
    return dispute.reloaded(), meeting.reloaded()
