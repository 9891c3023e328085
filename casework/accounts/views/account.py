from datetime import timedelta
from typing import Any

from allauth.account.decorators import reauthentication_required
from allauth.mfa.totp.views import ActivateTOTPView
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from casework.accounts import tokens, two_factor
from casework.accounts.forms import TokenForm
from casework.accounts.queries import AGENT_KINDS
from casework.models import OrganisationKind
from casework.views.doors import signed_in


def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    context = {
        "two_factor_set_up_at": two_factor.set_up_at(user),
        "tokens": user.api_tokens.filter(revoked_at=None, expires_at__gt=timezone.now()),
        "is_customer": user.works_for(OrganisationKind.CUSTOMER),
        "is_agent": user.works_for(*AGENT_KINDS),
    }
    return render(request, "accounts/account.html", context)


@never_cache
@reauthentication_required(enabled=lambda request: not settings.DEMO)
def new_token(request: HttpRequest) -> HttpResponse:
    form = TokenForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "accounts/new_token.html", {"form": form})
    key = tokens.issue_token(
        user=signed_in(request),
        name=form.cleaned_data["name"],
        lifetime=timedelta(days=form.cleaned_data["days"]),
        now=timezone.now(),
    )
    return render(request, "accounts/token_made.html", {"key": key})


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(signed_in(request).api_tokens, pk=pk)
    tokens.revoke_token(token=token, now=timezone.now())
    messages.success(request, f"The token “{token.name}” no longer works.")
    return redirect("account")


class SetUpTwoFactor(ActivateTOTPView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        required = two_factor.is_required(signed_in(self.request))
        return super().get_context_data(required=required, **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        two_factor.note_set_up(self.request)
        return response


@login_not_required
def admin_sign_in(request: HttpRequest) -> HttpResponse:
    """Takes the place of the admin's own form, which knows nothing of codes or rate limits."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
    if not request.user.is_staff:
        raise PermissionDenied("This part of Reband is for the Secretariat.")
    return redirect("admin:index")
