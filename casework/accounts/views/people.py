from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from casework.accounts import actions, queries
from casework.accounts.forms import AcceptInvitationForm, InviteForm
from casework.errors import NotYours, Refusal
from casework.views.doors import signed_in

_RECENT_CHANGES = 20


def people(request: HttpRequest) -> HttpResponse:
    user, now = signed_in(request), timezone.now()
    if (organisation := user.organisation) is None:
        raise Http404
    form = InviteForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            sent = actions.invite(
                actor=user, organisation=organisation, now=now, **form.cleaned_data
            )
        except Refusal as refusal:
            form.add_error("email", refusal.reason)
        else:
            messages.success(request, f"We have sent an invitation to {sent.email}.")
            return redirect("people")
    context = {
        "form": form,
        "people": queries.colleagues(user),
        "may_manage": queries.may_manage(user, organisation),
        "invitations": queries.open_invitations(now).filter(organisation=organisation),
        "changes": organisation.access_changes.select_related("actor")[:_RECENT_CHANGES],
    }
    return render(request, "accounts/people.html", context)


def person(request: HttpRequest, pk: int) -> HttpResponse:
    user, now = signed_in(request), timezone.now()
    colleague = get_object_or_404(queries.colleagues(user), pk=pk)
    if not queries.may_manage(user, user.organisation):
        raise NotYours("Only someone who manages your organisation’s people can change them.")
    change = request.POST.get("change")
    try:
        if change == "remove":
            actions.remove_person(actor=user, person=colleague, now=now)
            messages.success(request, f"{colleague} no longer has access.")
        elif change in ("promote", "demote"):
            manages = change == "promote"
            actions.set_manager(actor=user, person=colleague, manages_people=manages, now=now)
            messages.success(
                request, f"{colleague} {'now' if manages else 'no longer'} manages people."
            )
        else:
            return render(request, "accounts/person.html", {"person": colleague})
    except Refusal as refusal:
        messages.error(request, refusal.reason)
    return redirect("people")


@require_POST
def cancel_invitation(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    if user.organisation is None:
        raise Http404
    invitation = get_object_or_404(user.organisation.invitations, pk=pk)
    actions.cancel_invitation(actor=user, invitation=invitation, now=timezone.now())
    messages.success(request, f"The invitation to {invitation.email} no longer works.")
    return redirect("people")


@login_not_required
@never_cache
@sensitive_post_parameters()
def accept_invitation(request: HttpRequest, key: str) -> HttpResponse:
    now = timezone.now()
    if (invitation := queries.find_invitation(key, now)) is None:
        return render(request, "accounts/invitation_gone.html", status=404)
    form = AcceptInvitationForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        name, password = form.cleaned_data["name"], form.cleaned_data["password1"]
        try:
            user = actions.accept_invitation(
                invitation=invitation, name=name, password=password, now=now
            )
        except Refusal as refusal:
            form.add_error(None, refusal.reason)
        else:
            logout(request)
            return perform_login(request, user)
    return render(request, "accounts/invitation.html", {"form": form, "invitation": invitation})
