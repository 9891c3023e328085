from django.contrib import admin
from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularSwaggerSplitView

import banding.urls
import casework.accounts.urls
import casework.urls
import disputes.urls
import private_networks.urls
import rebates.urls
import reclassification.urls
from casework.api.description import DescriptionView
from reband.demo.views import choose_persona
from reband.desk.views import panel_report
from reband.health import healthz
from reband.home.views import calendar_feed, home, manage_calendar
from reband.rules.views import rules

_APPS = (
    disputes.urls,
    reclassification.urls,
    private_networks.urls,
    rebates.urls,
    banding.urls,
    casework.accounts.urls,
    casework.urls,
)

handler400 = "reband.limits.bad_request"

urlpatterns = [
    re_path(r"^healthz/?$", healthz, name="healthz"),
    path("", include(casework.accounts.urls.admin_overrides)),
    path("", home, name="home"),
    path("calendar/", manage_calendar, name="calendar"),
    path("calendar/<slug:key>.ics", calendar_feed, name="calendar-feed"),
    path("report/", panel_report, name="panel-report"),
    path("rules/", rules, name="rules"),
    path("demo/", choose_persona, name="demo"),
    *disputes.urls.admin_urlpatterns,
    path("admin/", admin.site.urls),
    path("api/v1/schema/", DescriptionView.as_view(), name="schema"),
    path("api/v1/docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    path("api/v1/", include(([route for app in _APPS for route in app.api_urlpatterns], "api"))),
    *(route for app in _APPS for route in app.urlpatterns),
]
