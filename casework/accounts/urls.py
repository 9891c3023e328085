from django.urls import include, path
from django.views.generic import RedirectView

from casework.accounts import api
from casework.accounts.views import account, agents, people

urlpatterns = [
    path("accounts/", account.account, name="account"),
    path("accounts/tokens/new/", account.new_token, name="new-token"),
    path("accounts/tokens/<int:pk>/revoke/", account.revoke_token, name="revoke-token"),
    path("accounts/people/", people.people, name="people"),
    path("accounts/people/<int:pk>/", people.person, name="person"),
    path(
        "accounts/invitations/<int:pk>/cancel/", people.cancel_invitation, name="cancel-invitation"
    ),
    path("accounts/join/<str:key>/", people.accept_invitation, name="accept-invitation"),
    path("accounts/agents/", agents.appointments, name="appointments"),
    path("accounts/agents/<int:pk>/end/", agents.end_appointment, name="end-appointment"),
    # Takes the place of allauth's own.
    path("accounts/2fa/totp/activate/", account.SetUpTwoFactor.as_view(), name="mfa_activate_totp"),
    path("accounts/", include("allauth.urls")),
]

api_urlpatterns = [path("me/", api.Me.as_view(), name="me")]

# To go before the admin's own routes.
admin_overrides = [
    path("admin/login/", account.admin_sign_in),
    path("admin/password_change/", RedirectView.as_view(pattern_name="account_change_password")),
]
