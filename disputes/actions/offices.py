"""Committee upkeep: elections, appointments, removals and interests (7.8 to 7.11)."""

from datetime import timedelta

from casework.actions import WHILE_OPEN, Step, action, opening
from casework.models import Organisation, OrganisationKind
from casework.roles import Role
from casework.timers.deadlines import Duty
from disputes.forms import offices as forms
from disputes.models import AppointingBody, Interest, Office, OfficeState
from schedule32.quorum import OfficeRole
from schedule32.working import long_date

TERM = Duty("term", "Arrange who follows this term", "7.11", [Role.SECRETARIAT], on_expiry="expire")
TIME_FOR_AN_ELECTION = timedelta(days=90)

_SECRETARIAT = [Role.SECRETARIAT]


@opening(
    Office,
    by=_SECRETARIAT,
    label="Record an election",
    done="Election recorded",
    paragraph="7.8",
    form=forms.ElectionForm,
)
def record_election(step: Step[Office]) -> None:
    """Distributors and Suppliers each elect three members, and an alternate for each seat. Record
    a re-election as a new term."""
    _begin(step, Office(state=OfficeState.HELD, **step.data))


@opening(
    Office,
    by=_SECRETARIAT,
    label="Record an appointment",
    done="Appointment recorded",
    paragraph="7.9, 7.10",
    form=forms.AppointmentForm,
)
def record_appointment(step: Step[Office]) -> None:
    """The Authority can appoint further members. It and the Consumer Body can each appoint one
    observer, who may speak but not vote."""
    office = Office(state=OfficeState.HELD, **step.data)
    if office.role == OfficeRole.APPOINTEE and office.appointed_by != AppointingBody.AUTHORITY:
        step.reject("appointed_by", "Only the Authority can appoint a member (paragraph 7.9).")
    _begin(step, office)


@opening(
    Office,
    by=_SECRETARIAT,
    label="Record a Panel reserve",
    done="Panel reserve recorded",
    paragraph="7.8(d)",
    form=forms.ReserveForm,
)
def record_reserve(step: Step[Office]) -> None:
    """A serving Panel Member can be called when a meeting would not otherwise be quorate. Give
    the dates of their term on the Panel."""
    answers = step.data | {"constituency": step.data["constituency"] or ""}
    _begin(step, Office(state=OfficeState.HELD, role=OfficeRole.RESERVE, **answers))


@action(
    Office,
    by=_SECRETARIAT,
    label="Change the end of the term",
    done="End of the term changed",
    paragraph="7.11",
    form=forms.ChangeTermForm,
    states=WHILE_OPEN,
)
def change_term(step: Step[Office]) -> None:
    """Use this to put a date right, or for a resignation that takes effect later."""
    step.case.end_date, step.note = step.data["end_date"], step.data["reason"]
    _check_term(step, step.case, blame="end_date")
    step.summary = f"Term now ends on {long_date(step.data['end_date'])}"
    _watch_the_end(step)
    step.notify(Role.MEMBER, headline=step.summary)


@action(
    Office,
    by=_SECRETARIAT,
    label="Record a removal or resignation",
    done="Left office",
    paragraph="7.9, 7.11",
    form=forms.VacateForm,
    style="warning",
)
def vacate(step: Step[Office]) -> None:
    """They lose sight of the committee's papers at once. Votes already decided stay as they are."""
    office, day = step.case, step.data["vacated_date"]
    if office.end_date and day > office.end_date:
        step.reject("vacated_date", f"The term had already ended, on {long_date(office.end_date)}.")
    office.vacated_date, step.note = day, step.data["reason"]
    step.summary = {
        "resigned": f"Resigned from {long_date(day)}",
        "removed": f"Removed from {long_date(day)}",
        "mistake": "Struck out as a mistake",
    }[step.data["cause"]]
    if step.data["cause"] == "mistake":
        office.vacated_date = min(day, office.start_date)
    step.notify(Role.MEMBER, Role.SECRETARIAT)


@action(Office, by=[Role.SYSTEM], label="End the term", done="Term ended", paragraph="7.11")
def expire(step: Step[Office]) -> None:
    assert step.case.end_date is not None
    # Reaching the end of a term is no missed deadline, whenever the sweep notices it.
    step.received_date = step.case.end_date
    step.notify(Role.MEMBER, Role.SECRETARIAT)


@action(
    Office,
    by=_SECRETARIAT,
    label="Add a related organisation",
    minor=True,
    done="Related organisation added",
    paragraph="7.14",
    form=forms.InterestForm,
    states=WHILE_OPEN,
)
def add_interest(step: Step[Office]) -> None:
    """They will stand aside from every dispute to which that organisation is a party."""
    for organisation in step.data["organisation"]:
        Interest.objects.get_or_create(person=step.case.holder, organisation=organisation)
    step.summary = f"Related to {step.data['organisation'][0]}"
    step.notify(Role.MEMBER)


@action(
    Office,
    by=_SECRETARIAT,
    label="Remove a related organisation",
    minor=True,
    done="Related organisation removed",
    paragraph="7.14",
    form=forms.EndInterestForm,
    states=WHILE_OPEN,
)
def end_interest(step: Step[Office]) -> None:
    """They will still have to declare their independence of each dispute."""
    named = step.data["organisation"]
    if not step.case.holder.interests.filter(organisation__in=named).delete()[0]:
        step.reject("organisation", f"{named[0]} is not recorded as related to them.")
    step.summary, step.note = f"No longer related to {named[0]}", step.data["reason"]
    step.notify(Role.MEMBER)


def _begin(step: Step[Office], office: Office) -> None:
    if office.role != OfficeRole.OBSERVER and office.holder.works_for(OrganisationKind.AUTHORITY):
        step.reject("holder", "The Authority's own people only read cases, so can only observe.")
    _check_term(step, office, blame="start_date")
    office.title = f"{office.holder}: {office.description}"
    step.begin(office)
    _watch_the_end(step)
    step.notify(Role.MEMBER)


def _check_term(step: Step[Office], office: Office, *, blame: str) -> None:
    if office.end_date and office.end_date < office.start_date:
        step.reject(
            "end_date", f"That is before the term starts, on {long_date(office.start_date)}."
        )
    # There is no row to lock for an empty seat, so two clerks queue at the Secretariat's instead.
    secretariats = Organisation.objects.filter(kind=OrganisationKind.SECRETARIAT)
    list(secretariats.select_for_update(no_key=True))
    others = Office.objects.overlapping(office.start_date, office.end_date).exclude(pk=office.pk)
    for other in others.select_related("holder"):
        if other.holder == office.holder or (office.place and other.place == office.place):
            step.reject(
                blame,
                f"{other.holder} already holds office then ({other.description}, {other.term}). "
                "End that term first, or change these dates.",
            )


def _watch_the_end(step: Step[Office]) -> None:
    if end_date := step.case.end_date:
        step.open_deadline(
            TERM,
            due_date=end_date,
            basis="The last day of the term",
            remind_date=end_date - TIME_FOR_AN_ELECTION,
        )
