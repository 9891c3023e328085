"""What the Secretariat can do on a case of any kind."""

from django import forms

from casework.actions.declarations import action
from casework.actions.step import Step
from casework.forms import ActionForm, ProseField
from casework.kinds import ALWAYS, WHILE_OPEN
from casework.models import Case, OrganisationKind, User
from casework.roles import INTERNAL, Role


class NoteForm(ActionForm):
    note = ProseField(label="Note")


class AssignForm(ActionForm):
    assignee = forms.ModelChoiceField(
        User.objects.filter(is_active=True, organisation__kind=OrganisationKind.SECRETARIAT),
        label="Who looks after it",
        required=False,
        empty_label="Nobody in particular",
    )

    def prepare(self) -> None:
        self.initial["assignee"] = self.step.case.assignee_id


@action(
    Case,
    by=[Role.SECRETARIAT],
    label="Add an internal note",
    minor=True,
    done="Internal note",
    form=NoteForm,
    part=INTERNAL,
    states=ALWAYS,
)
def add_note(step: Step[Case]) -> None:
    """Only the Secretariat will see it."""
    step.note = step.data["note"]


@action(
    Case,
    by=[Role.SECRETARIAT],
    label="Assign",
    minor=True,
    done="Assigned",
    form=AssignForm,
    states=WHILE_OPEN,
    part=INTERNAL,
)
def assign(step: Step[Case]) -> None:
    """The Secretariat's e-mails about this case then go to that person alone."""
    assignee = step.case.assignee = step.data["assignee"]
    step.summary = f"Assigned to {assignee or 'nobody in particular'}"
    if assignee and assignee != step.user:
        step.notify(people=[assignee], headline="Assigned to you")
