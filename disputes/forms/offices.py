"""What the Secretariat records about the committee's members (7.8 to 7.11)."""

from django import forms

from casework.forms import ActionForm, DayField, ProseField, TermField
from casework.models import Organisation, User
from disputes.models import AppointingBody
from schedule32.quorum import SEATS_PER_CONSTITUENCY, Constituency, OfficeRole


def _roles(*roles: OfficeRole) -> list[tuple[str, str]]:
    return [(role.value, role.label) for role in roles]


class _TermForm(ActionForm):
    holder = forms.EmailField(
        label="Their e-mail address", help_text="The one with which they sign in to Reband."
    )
    start_date = DayField(label="First day in office", future=True)
    end_date = DayField(
        label="Last day in office",
        future=True,
        required=False,
        help_text="Leave it empty if they serve until they are replaced.",
    )

    def clean_holder(self) -> User:
        address = self.cleaned_data["holder"]
        holder = User.objects.filter(email__iexact=address, is_active=True).first()
        if holder is None:
            raise forms.ValidationError(
                f"Nobody has an account as {address}. Invite them first, under Invitations."
            )
        if holder.is_staff:
            raise forms.ValidationError("The Secretariat's own people cannot hold office.")
        return holder


class ElectionForm(_TermForm):
    field_order = ["holder", "constituency", "seat", "role"]
    role = TermField(
        OfficeRole, choices=_roles(OfficeRole.MEMBER, OfficeRole.ALTERNATE), label="Elected as"
    )
    constituency = TermField(Constituency, label="Elected by")
    seat = forms.TypedChoiceField(
        label="Seat",
        coerce=int,
        choices=[(n, f"Seat {n}") for n in range(1, SEATS_PER_CONSTITUENCY + 1)],
        widget=forms.RadioSelect,
    )
    end_date = DayField(
        label="Last day in office", future=True, help_text="As for a Panel Member's term."
    )


class AppointmentForm(_TermForm):
    field_order = ["holder", "role", "appointed_by"]
    role = TermField(
        OfficeRole, choices=_roles(OfficeRole.APPOINTEE, OfficeRole.OBSERVER), label="Appointed as"
    )
    appointed_by = forms.ChoiceField(
        label="Appointed by", choices=AppointingBody.choices, widget=forms.RadioSelect
    )


class ReserveForm(_TermForm):
    field_order = ["holder", "constituency"]
    constituency = TermField(
        Constituency,
        label="Elected to the Panel by",
        required=False,
        help_text="Leave it empty for a Panel Member whom neither elected.",
    )


class ChangeTermForm(ActionForm):
    end_date = DayField(label="Last day in office", future=True)
    reason = ProseField(label="Reason", rows=3)

    def prepare(self) -> None:
        self.initial["end_date"] = self.step.case.end_date


class VacateForm(ActionForm):
    cause = forms.ChoiceField(
        label="What happened?",
        choices=[
            ("resigned", "They resigned"),
            ("removed", "They were removed or replaced"),
            ("mistake", "The term was recorded by mistake"),
        ],
        widget=forms.RadioSelect,
    )
    vacated_date = DayField(
        label="First day out of office",
        help_text="For a day still to come, change the end of the term instead.",
    )
    reason = ProseField(label="Details", rows=3, required=False)

    def prepare(self) -> None:
        self.initial["vacated_date"] = self.step.today


class InterestForm(ActionForm):
    organisation = forms.CharField(
        label="Organisation",
        max_length=200,
        help_text="Its name as Reband has it. Their employer counts without being added.",
    )

    def clean_organisation(self) -> list[Organisation]:
        """All of that name, since a Customer can register more than once."""
        name = self.cleaned_data["organisation"]
        if found := list(Organisation.objects.filter(name__iexact=name)):
            return found
        near = Organisation.objects.filter(name__icontains=name).values_list("name", flat=True)[:5]
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        raise forms.ValidationError(f"No organisation is called {name}.{hint}")


class EndInterestForm(InterestForm):
    reason = ProseField(label="Reason", rows=3)
