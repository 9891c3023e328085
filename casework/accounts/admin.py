"""The Secretariat's view of organisations and people. Changes of access go through `actions`."""

from importlib import import_module
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import Group
from django.db.models import Exists, Func, IntegerField, OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from unfold.widgets import UnfoldBooleanWidget

from casework.accounts import actions, tokens
from casework.accounts.models import AccessChange, ApiToken, Invitation
from casework.accounts.queries import has_an_account_in_use, holder_of_code, possible_agents
from casework.admin.base import PagedAdmin, ReadOnlyAdmin
from casework.models import Appointment, Organisation, OrganisationKind, User
from casework.views.doors import signed_in

# Through these the Secretariat could read a second factor, or move an account to its own address.
for _module, _model in (
    ("allauth.account.admin", EmailAddress),
    ("allauth.mfa.admin", Authenticator),
    ("django.contrib.auth.admin", Group),
):
    import_module(_module)
    admin.site.unregister(_model)


class _NeverDeleted(PagedAdmin):
    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class _NeverEdited(_NeverDeleted):
    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class _OnlyListed(ReadOnlyAdmin):
    list_display_links = None


class _OrganisationForm(forms.ModelForm[Organisation]):
    def clean_code(self) -> str:
        code = self.cleaned_data["code"].upper()
        kind = self.cleaned_data.get("kind") or self.instance.kind
        if (holder := holder_of_code(kind, code)) and holder != self.instance:
            raise forms.ValidationError(f"{holder} already has this code.")
        return code


@admin.register(Organisation)
class OrganisationAdmin(_NeverDeleted):
    form = _OrganisationForm
    list_display = ["name", "kind", "code", "headcount", "invite"]
    list_filter = ["kind"]
    search_fields = ["name", "code"]
    fields = ["name", "kind", "code"]
    ordering = ["name", "pk"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # The kind decides what its people may see, and a distributor's id which sites are its own.
        if obj is None:
            return []
        return ["kind", "code"] if obj.kind == OrganisationKind.DISTRIBUTOR else ["kind"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Organisation]:
        # A subquery counts only for the organisations on the page.
        people = User.objects.filter(organisation=OuterRef("pk"), is_active=True).order_by()
        active = Subquery(people.values(number=Func("pk", function="COUNT")), IntegerField())
        return super().get_queryset(request).annotate(active_people=active)

    @admin.display(description="People", ordering="active_people")
    def headcount(self, organisation: Any) -> str:
        return format_html(
            '<a href="{}?organisation__id__exact={}">{}</a>',
            reverse("admin:casework_user_changelist"),
            organisation.pk,
            organisation.active_people,
        )

    @admin.display(description="Invitation")
    def invite(self, organisation: Any) -> str:
        return format_html(
            '<a class="underline" href="{}?organisation={}{}">Invite someone</a>',
            reverse("admin:accounts_invitation_add"),
            organisation.pk,
            "" if organisation.active_people else "&manages_people=on",
        )


class _PersonForm(forms.ModelForm[User]):
    reset_two_factor = forms.BooleanField(
        label="Reset two-factor sign-in",
        required=False,
        widget=UnfoldBooleanWidget,
        help_text="For a lost phone. Make sure who is asking: it leaves only their password.",
    )

    class Meta:
        labels = {"is_active": "Has access", "manages_people": "May invite and remove people"}
        help_texts = {"is_active": "Turn off when they leave. Sessions and tokens end at once."}


@admin.register(User)
class PersonAdmin(_NeverDeleted):
    form = _PersonForm
    list_display = ["name", "email", "organisation", "manages_people", "two_factor", "is_active"]
    list_filter = ["is_active", "organisation__kind"]
    list_select_related = ["organisation"]
    search_fields = ["name", "email", "organisation__name"]
    fields = [
        "name",
        "email",
        "organisation",
        "last_login",
        "manages_people",
        "is_active",
        "reset_two_factor",
    ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        fixed = ["email", "organisation", "last_login"]
        return [*fixed, "is_active"] if obj == request.user else fixed

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        apps = Authenticator.objects.filter(user=OuterRef("pk"), type=Authenticator.Type.TOTP)
        return super().get_queryset(request).annotate(has_two_factor=Exists(apps))

    @admin.display(description="Two-factor", boolean=True)
    def two_factor(self, person: Any) -> bool:
        return person.has_two_factor

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        common: dict[str, Any] = {"actor": signed_in(request), "person": obj, "now": timezone.now()}
        obj.save(update_fields=["name"])
        if "manages_people" in form.changed_data:
            actions.set_manager(manages_people=obj.manages_people, **common)
        if "is_active" in form.changed_data:
            (actions.restore_person if obj.is_active else actions.remove_person)(**common)
        if form.cleaned_data["reset_two_factor"]:
            actions.reset_two_factor(**common)


class _InvitationForm(forms.ModelForm[Invitation]):
    def clean_email(self) -> str:
        email = self.cleaned_data["email"]
        if has_an_account_in_use(email, self.cleaned_data.get("organisation")):
            raise forms.ValidationError("This address already has an account.")
        return email


@admin.register(Invitation)
class InvitationAdmin(_NeverEdited):
    form = _InvitationForm
    list_display = ["email", "organisation", "invited_by", "created_at", "status"]
    list_select_related = ["organisation", "invited_by"]
    search_fields = ["email", "organisation__name"]
    fields = ["organisation", "email", "manages_people"]
    actions = ["cancel"]

    @admin.display(description="Status")
    def status(self, invitation: Invitation) -> str:
        if invitation.is_open(timezone.now()):
            return "Waiting"
        if invitation.accepted_at:
            return "Accepted"
        return "Cancelled" if invitation.cancelled_at else "Expired"

    def save_model(self, request: HttpRequest, obj: Invitation, form: Any, change: bool) -> None:
        obj.pk = actions.invite(
            actor=signed_in(request), now=timezone.now(), **form.cleaned_data
        ).pk

    @admin.action(description="Cancel these invitations")
    def cancel(self, request: HttpRequest, invitations: QuerySet[Invitation]) -> None:
        for invitation in invitations:
            actions.cancel_invitation(
                actor=signed_in(request), invitation=invitation, now=timezone.now()
            )
        messages.success(request, "Those invitations no longer work.")


@admin.register(Appointment)
class AppointmentAdmin(_NeverEdited):
    list_display = ["customer", "agent", "appointed_at", "withdrawn_at"]
    list_select_related = ["customer", "agent"]
    search_fields = ["customer__name", "agent__name"]
    fields = ["customer", "agent"]
    ordering = ["-appointed_at", "-pk"]
    actions = ["withdraw"]

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        customers = Organisation.objects.filter(kind=OrganisationKind.CUSTOMER)
        kwargs["queryset"] = customers if db_field.name == "customer" else possible_agents()
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def save_model(self, request: HttpRequest, obj: Appointment, form: Any, change: bool) -> None:
        obj.pk = actions.appoint_agent(
            actor=signed_in(request), now=timezone.now(), **form.cleaned_data
        ).pk

    @admin.action(description="End these appointments")
    def withdraw(self, request: HttpRequest, appointments: QuerySet[Appointment]) -> None:
        for appointment in appointments:
            actions.withdraw_appointment(
                actor=signed_in(request), appointment=appointment, now=timezone.now()
            )
        messages.success(request, "Those agents no longer act for those Customers.")


@admin.register(ApiToken)
class ApiTokenAdmin(_OnlyListed):
    list_display = ["name", "user", "created_at", "expires_at", "revoked_at"]
    list_select_related = ["user"]
    search_fields = ["name", "user__name", "user__email"]
    actions = ["revoke"]

    @admin.action(description="Revoke these tokens")
    def revoke(self, request: HttpRequest, chosen: QuerySet[ApiToken]) -> None:
        for token in chosen:
            tokens.revoke_token(token=token, now=timezone.now())
        messages.success(request, "Those tokens no longer work.")


@admin.register(AccessChange)
class AccessChangeAdmin(_OnlyListed):
    list_display = ["occurred_at", "organisation", "summary", "actor"]
    list_select_related = ["organisation", "actor"]
    search_fields = ["summary", "organisation__name"]
