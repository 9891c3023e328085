"""The committee's places, filled and vacant (7.8 to 7.10)."""

from dataclasses import dataclass
from datetime import date

from casework.models import OVERSEER_KINDS, User
from disputes.models import AppointingBody, Office
from schedule32.quorum import SEATS_PER_CONSTITUENCY, Constituency, OfficeRole


@dataclass(frozen=True)
class Place:
    vacancy: Office
    """Unsaved. It describes the place."""
    held: Office | None
    coming: list[Office]


def may_see_committee(user: User, today: date) -> bool:
    return (
        user.works_for(*OVERSEER_KINDS)
        or Office.objects.overlapping(today, None).filter(holder=user).exists()
    )


def places(today: date) -> list[Place]:
    """Every seat and observer's place, and then each appointee and reserve."""
    terms = Office.objects.overlapping(today, None).filter(holder__is_active=True)
    offices = list(terms.select_related("holder__organisation").order_by("start_date", "pk"))
    fixed = [
        *(
            Office(role=role, constituency=constituency, seat=seat)
            for constituency in Constituency
            for seat in range(1, SEATS_PER_CONSTITUENCY + 1)
            for role in (OfficeRole.MEMBER, OfficeRole.ALTERNATE)
        ),
        *(Office(role=OfficeRole.OBSERVER, appointed_by=body) for body in AppointingBody),
    ]
    return [
        *(_place(one, [o for o in offices if o.place == one.place], today) for one in fixed),
        *(_place(office, [office], today) for office in offices if office.place is None),
    ]


def _place(vacancy: Office, terms: list[Office], today: date) -> Place:
    held = next((each for each in terms if each.start_date <= today), None)
    return Place(vacancy, held, [each for each in terms if each.start_date > today])
