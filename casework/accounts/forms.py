from typing import Any

from allauth.account import forms as allauth_forms
from allauth.mfa.base import forms as mfa_forms
from allauth.mfa.totp import forms as totp_forms
from django import forms
from django.contrib.auth.password_validation import validate_password
from django.db import transaction
from django.http import HttpRequest

from casework.accounts.queries import possible_agents
from casework.forms import TickField
from casework.models import Organisation, OrganisationKind, User

_PASSWORD_HINT = "At least 12 characters. Three unrelated words make a good one."
_WORDING = {
    "login": ("E-mail address", ""),
    "email": ("E-mail address", ""),
    "password": ("Password", ""),
    "oldpassword": ("Current password", ""),
    "password1": ("Choose a password", _PASSWORD_HINT),
    "password2": ("Type the password again", ""),
    "code": ("Code", ""),
}


class _PlainWords(forms.Form):
    """Our labels and hints on allauth's fields, without its placeholders."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.widget.attrs.pop("placeholder", None)
            if name in _WORDING:
                field.label, field.help_text = _WORDING[name]


class SignInForm(_PlainWords, allauth_forms.LoginForm):
    pass


class ResetPasswordForm(_PlainWords, allauth_forms.ResetPasswordForm):
    pass


class NewPasswordForm(_PlainWords, allauth_forms.ResetPasswordKeyForm):
    pass


class ChangePasswordForm(_PlainWords, allauth_forms.ChangePasswordForm):
    pass


class ConfirmPasswordForm(_PlainWords, allauth_forms.ReauthenticateForm):
    pass


class CodeForm(_PlainWords, mfa_forms.AuthenticateForm):
    pass


class FirstCodeForm(_PlainWords, totp_forms.ActivateTOTPForm):
    pass


def _name_field() -> forms.CharField:
    return forms.CharField(
        label="Your full name", max_length=200, widget=forms.TextInput({"autocomplete": "name"})
    )


class RegisterForm(_PlainWords, allauth_forms.SignupForm):
    """Only a Customer can register itself, and always as a new organisation."""

    name = _name_field()
    business = forms.CharField(
        label="Name of your business",
        help_text="As it appears on the electricity bill.",
        max_length=200,
        widget=forms.TextInput({"autocomplete": "organization"}),
    )
    field_order = ["name", "business", "email", "password1", "password2"]

    @transaction.atomic
    def save(self, request: HttpRequest) -> User:
        return super().save(request)

    def signup(self, request: HttpRequest, user: User) -> None:
        user.name = self.cleaned_data["name"]
        user.organisation = Organisation.objects.create(
            name=self.cleaned_data["business"], kind=OrganisationKind.CUSTOMER
        )
        user.manages_people = True
        user.save()


def _new_password_field(**options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(strip=False, widget=widget, **options)


class AcceptInvitationForm(_PlainWords):
    name = _name_field()
    password1 = _new_password_field(validators=[validate_password])
    password2 = _new_password_field()

    def clean_password2(self) -> str:
        again = self.cleaned_data["password2"]
        if self.cleaned_data.get("password1", again) != again:
            raise forms.ValidationError("The two passwords are not the same.")
        return again


class InviteForm(forms.Form):
    email = forms.EmailField(label="Their e-mail address", max_length=254)
    manages_people = TickField(label="Let them invite and remove people", required=False)


class AppointForm(forms.Form):
    agent = forms.ModelChoiceField(
        possible_agents(),
        label="Agent or Supplier",
        empty_label="Choose one",
        help_text="If yours is not listed, ask them to get an account from the Secretariat.",
    )


class TokenForm(forms.Form):
    name = forms.CharField(
        label="What is it for?", max_length=100, help_text="For example, “billing system”."
    )
    days = forms.TypedChoiceField(
        label="How long should it last?",
        choices=[(30, "30 days"), (90, "90 days"), (365, "A year")],
        coerce=int,
        initial=90,
        widget=forms.RadioSelect,
    )
