"""A term of office, as a kind of case."""

from collections.abc import Iterable, Mapping
from datetime import date

from django.db.models import Q
from django.urls import reverse
from django.utils.text import capfirst

from casework.access import Viewer
from casework.kinds import CaseKind, Stage, register
from casework.menus import InAdmin
from casework.models import User
from casework.panels import Fact, Panel
from casework.readers import all_seen_by
from casework.roles import Role
from disputes.actions import offices
from disputes.api.committee import OfficeSerializer
from disputes.models import Office, OfficeState
from disputes.seals import OFFICE_SEALS


@register
class OfficeKind(CaseKind[Office]):
    """The holder has the role `MEMBER` on their own term, even if they only observe."""

    model = Office
    seals = OFFICE_SEALS
    slug = "office"
    path = "offices"
    prefix = "OFF"
    name = "term of office"
    plural = "terms of office"
    intro = "Each election or appointment to the Disputes Committee, past and present."
    related = ("holder",)
    serializer_class = OfficeSerializer
    stages = {
        OfficeState.HELD: Stage(
            "Recorded", "They hold this office from the first day of the term to the last."
        ),
        OfficeState.EXPIRED: Stage(
            "Term ended",
            "The term has run its course. Unless a new one is recorded, the place is vacant.",
            closed=True,
            tone="quiet",
        ),
        OfficeState.VACATED: Stage(
            "Left office",
            "The term ended early. Unless a new one is recorded, the place is vacant.",
            closed=True,
            tone="quiet",
        ),
    }
    action_list = (
        offices.record_election,
        offices.record_appointment,
        offices.record_reserve,
        offices.change_term,
        offices.vacate,
        offices.expire,
        offices.add_interest,
        offices.end_interest,
    )
    who_sees = all_seen_by(Role.MEMBER)
    in_admin = InAdmin(section="Committee", icon="badge", position=30)
    is_work = False

    def grants(self, user: User, today: date) -> Mapping[Role, Q]:
        return {Role.MEMBER: Q(pk__in=Office.objects.filter(holder=user).values("pk"))}

    def waiting_on(self, case: Office) -> Iterable[Role]:
        """A term's end is years off for most of its life, and is nobody's task for today."""
        return ()

    def people(self, case: Office, roles: Iterable[Role], today: date) -> list[User]:
        roles = set(roles)
        people = super().people(case, roles, today)
        return [*people, case.holder] if Role.MEMBER in roles else people

    def panels(self, viewer: Viewer[Office]) -> Iterable[Panel]:
        office, holder = viewer.case, viewer.case.holder
        related = [
            str(each.organisation) for each in holder.interests.select_related("organisation")
        ]
        seats = "admin-committee" if viewer.has(Role.SECRETARIAT) else "committee"
        yield Panel(
            "The office",
            [
                Fact("Held by", holder, hint=holder.email),
                Fact("Office", office.description),
                Fact("Term", capfirst(office.term)),
                Fact("The committee", "See every seat", url=reverse(seats)),
            ],
        )
        yield Panel(
            "Interests",
            text="They stand aside from any dispute to which one of these is a party.",
            facts=[
                Fact("Employer", holder.organisation or "None recorded"),
                Fact("Related organisations", "\n".join(related) or "None recorded"),
            ],
        )
