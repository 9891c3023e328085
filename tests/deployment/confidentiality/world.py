"""A dispute at each stage that changes who sees what, with a marker in each of its parts."""

import secrets
from datetime import date

from django.utils import timezone

from casework.accounts.actions import appoint_agent
from casework.accounts.models import CalendarFeed, hash_key
from disputes.models import Dispute
from tests.support.cases import act, begin, evidence, make_people, make_person
from tests.support.committee import convene, make_committee, make_office, seat
from tests.support.disputes import notice, site_for
from tests.support.private_networks import park
from tests.support.statements import change_registrant

STAGES = ("unannounced", "submitted", "responded", "whole_notice", "listed", "upheld")
"""The first is a notice whose negotiation was held elsewhere. The others began here."""
STEM = "zq"
"""Every marker starts with this, so a search for it matches all and repeats none."""


def marker(stage, part):
    return f"{STEM}{stage}{part}qz".replace("_", "")


class World:
    def __init__(self):
        people = self.people = make_people()
        self.committee = make_committee()
        self.appointment = appoint_agent(
            actor=people.customer,
            customer=people.customer.organisation,
            agent=people.agent.organisation,
            now=timezone.now(),
        )
        self.readers = {
            **vars(people),
            "other_agent": make_person("Unappointed Advice", "agent"),
            "independent_member": self.committee.dno[0],
            "conflicted_member": self.committee.dno[2],
            "undeclared_member": self.committee.supplier[2],
            "uncalled_reserve": self.committee.dno_reserve,
            "former_member": make_office(
                "Fay Former", "appointee", appointed_by="authority", end_date=date(2026, 12, 20)
            ).holder,
            "observer": self.committee.observer,
        }
        self.meeting = convene(people)
        self.sites = {stage: self.site(stage) for stage in STAGES}
        # The rules' first example, split so that each Registrant has lines of its own.
        change_registrant(self.sites["upheld"], people.other_supplier, date(2023, 10, 1))
        self.disputes = {stage: self.dispute(stage, self.sites[stage]) for stage in STAGES}
        self.statement = self.sites["upheld"].statements.get()
        self.network = park(people)
        self.feed_keys = {name: _feed_for(user) for name, user in self.readers.items()}

    def site(self, stage):
        return site_for(self.people, name=marker(stage, "site"))

    def dispute(self, stage, site):
        people, secretariat = self.people, self.people.secretariat

        def said(part):
            return marker(stage, part)

        def file(part):
            return [evidence(f"{said(part + 'name')}.txt", said(part).encode())]

        def reached(last):
            return STAGES.index(stage) >= STAGES.index(last)

        proforma = {"case": said("case"), "negotiation": said("account"), "evidence": file("proof")}
        talks = {"case": said("complaint"), "negotiation": None, "evidence": None}
        body = notice(site.lead_meter, **(talks if reached("submitted") else proforma))
        dispute = begin(Dispute, "raise_dispute", people.customer, **body)
        act(dispute, "add_agent", people.customer, agent=people.agent.organisation)
        act(dispute, "add_note", secretariat, note=said("note"))
        if reached("submitted"):
            act(dispute, "record_finding", people.distributor, finding=said("finding"))
            act(dispute, "submit_notice", people.agent, **proforma)
        if reached("responded"):
            act(dispute, "issue", secretariat)
            answer = {"case": said("response"), "evidence": file("rebuttal")}
            act(dispute, "respond", people.distributor, **answer)
        if reached("whole_notice"):
            act(dispute, "request_confirmation", secretariat)
            act(dispute, "add_information", people.customer, information=said("addition"))
            act(dispute, "offer_settlement", people.distributor, explanation=said("offer"))
        if reached("listed"):
            act(dispute, "confirm", people.customer)
            act(dispute, "put_on_agenda", secretariat, meeting=self.meeting.pk)
            seat(self.meeting, dispute, *self.committee.quorum)
            act(dispute, "declare_interest", self.readers["conflicted_member"], independent=False)
        if reached("upheld"):
            act(dispute, "open_vote", secretariat)
            act(dispute, "vote", self.committee.dno[0], choice="for")
            act(dispute, "close_vote", secretariat, reasons=said("reasons"))
        return dispute.reloaded()


def _feed_for(user):
    key = secrets.token_hex()
    CalendarFeed.objects.create(user=user, key_hash=hash_key(key), created_at=timezone.now())
    return key
