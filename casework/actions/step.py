"""One action in progress: what its guard, its form and its effect have to work with."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING, Any, Generic, NoReturn

from django.core.files import File
from typing_extensions import TypeVar

from casework import documents, earlier
from casework.access import Viewer
from casework.errors import InvalidInput
from casework.forms import ActionForm
from casework.kinds import C, CaseKind
from casework.models import (
    Appointment,
    AuditEvent,
    Case,
    Deadline,
    Document,
    Organisation,
    Party,
    User,
)
from casework.models.cases import new_reference
from casework.outbox import Email
from casework.roles import Role
from casework.timers import deadlines
from casework.timers.deadlines import Duty
from schedule32.working_days import london_date

if TYPE_CHECKING:
    from casework.actions.declarations import Action

F = TypeVar("F", bound=ActionForm, default=ActionForm, covariant=True)
A = TypeVar("A", default=object, covariant=True)


@dataclass(frozen=True)
class NoArguments:
    pass


@dataclass(kw_only=True, eq=False)
class Step(Generic[C, F, A]):
    """Annotate it with the model and, where they are read, the action's form and arguments:
    `Step[Dispute, OfferForm]`. mypy holds those to the declaration."""

    kind: CaseKind[C]
    action: "Action"
    user: User | None
    """Who is at the keyboard. None for a timer or a job."""
    organisation: Organisation | None
    """Whose act it is: the user's own organisation, or the sender that they record it for."""
    roles: frozenset[Role]
    now: datetime
    received_date: date
    """Today, unless it came by e-mail or post. Deadlines are counted and judged by it."""
    received_via: str = ""
    arrived_after: int | None = None
    """The number of the case's last event when the request arrived."""
    given: Mapping[str, Any] = field(default_factory=dict)  # 0.1.0's form of `arguments`

    # The runner sets these. An opening has no viewer, and no case until `begin`.
    case: C = field(init=False, repr=False)
    viewer: Viewer[C] = field(init=False, repr=False)
    form: F = field(init=False, repr=False)
    arguments: A = field(init=False, repr=False)

    # The effect may set these.
    summary: str = ""
    """In the timeline, in place of the action's `done`."""
    note: str = ""
    """Someone's own words, shown under the summary."""
    part: str = ""
    detail: dict[str, Any] = field(default_factory=dict)
    target: str = ""
    """Passed to a transition whose target is a `RETURN_VALUE`."""
    leads_to: Case | None = None
    """Where the person goes next, if not to this case."""

    documents: list[Document] = field(default_factory=list)
    stored_files: list[str] = field(default_factory=list)
    notices: list[Email] = field(default_factory=list)  # 0.1.0's name for `emails`
    afterwards: list[Callable[[], object]] = field(default_factory=list)
    _uploads_are_stored: bool = False

    @property
    def emails(self) -> list[Email]:
        return self.notices

    @property
    def today(self) -> date:
        return london_date(self.now)

    @property
    def data(self) -> dict[str, Any]:
        return self.form.cleaned_data

    @property
    def actor(self) -> Organisation:
        """`organisation`, for an action that only an organisation's people can take."""
        assert self.organisation is not None
        return self.organisation

    def has(self, *roles: Role) -> bool:
        return not self.roles.isdisjoint(roles)

    def overtaken_by(self) -> Iterable[AuditEvent]:
        """List what happened between an API request's arrival and its turn at the lock."""
        if self.arrived_after is None:
            return ()
        return self.case.events.filter(sequence__gt=self.arrived_after)

    def reject(self, field: str | None, message: str) -> NoReturn:
        """Undo everything, and put a message beside a field."""
        self.form.add_error(field, message)
        raise InvalidInput(self.form)

    def begin(self, case: C) -> C:
        """Save a new case, which already has its state and its title."""
        case.reference, case.kind = new_reference(self.kind.prefix), self.kind.slug
        case.opened_at = self.now
        case.received_date = case.received_date or self.received_date
        case.party_list, case.open_deadlines = [], []
        case.save(force_insert=(Case,))
        self.case = case
        return case

    def add_party(
        self,
        organisation: Organisation,
        role: Role,
        *,
        has_access: bool = True,
        appointment: Appointment | None = None,
    ) -> Party:
        """Add a party, or change the access and the appointment of one that is there."""
        held = self.case.party_list
        same = (each for each in held if (each.organisation, each.role) == (organisation, role))
        if (party := next(same, None)) is None:
            party = Party(case=self.case, organisation=organisation, role=role)
            held.append(party)
        party.has_access, party.appointment = has_access, appointment
        party.save()
        return party

    def open_deadline(
        self,
        duty: Duty,
        *,
        start_date: date | None = None,
        due_date: date | None = None,
        basis: str = "",
        remind_date: date | None = None,
    ) -> Deadline:
        """Count Working Days from the day of receipt, or else give `due_date` and its `basis`."""
        self.cancel_deadline(duty)
        return deadlines.open_deadline(
            self.case,
            duty,
            start_date=start_date or self.received_date,
            due_date=due_date,
            basis=basis,
            remind_date=remind_date,
        )

    def close_deadline(self, duty: Duty) -> bool:
        """Mark the duty as done, and say whether that was late."""
        deadline = self.case.open_deadline(duty.key)
        return deadline is not None and deadlines.meet(self.case, deadline, self.received_date)

    def cancel_deadline(self, duty: Duty) -> None:
        if deadline := self.case.open_deadline(duty.key):
            deadlines.cancel(self.case, deadline, self.received_date)

    def notify(
        self, *roles: Role, people: Iterable[User] = (), headline: str = "", message: str = ""
    ) -> None:
        """Send an e-mail that links to the case. Give it our own words only, never a user's."""
        self.emails.append(Email(roles, tuple(people), headline or self.action.done, message))

    def store_uploads(self) -> list[Document]:
        """File the form's uploads. The runner does so after the effect, unless it has been done."""
        if not self._uploads_are_stored:
            self._uploads_are_stored = True
            for purpose, upload_field, upload in self.form.uploads():
                label = upload_field.document_label or str(upload_field.label)
                self.attach(upload, purpose=purpose, label=label, part=upload_field.part)
        return self.documents

    def attach(self, file: "File[Any]", *, purpose: str, label: str, part: str = "") -> Document:
        document = documents.store(file)
        self.stored_files.append(str(document.file.name))
        return self._file(document, purpose, label, part)

    def carry_over(self, document: Document, *, purpose: str = "", part: str = "") -> Document:
        """Put another case's document on this one."""
        copy = documents.copy_of(document)
        return self._file(copy, purpose or document.purpose, document.label, part)

    def then(self, work: Callable[[], object]) -> None:
        """Run this once the step is saved, in the same transaction. It may act on this case."""
        self.afterwards.append(work)

    def _file(self, document: Document, purpose: str, label: str, part: str) -> Document:
        document.case, document.added_at, document.added_by = self.case, self.now, self.user
        document.purpose, document.label = purpose, label[:200]
        document.part = part or self.part or self.action.part
        document.save()
        self.documents.append(document)
        return document


# Names from 0.1.0.
ARRIVED_AFTER = earlier.ARRIVED_AFTER
