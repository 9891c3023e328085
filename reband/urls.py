from django.contrib import admin
from django.urls import include, path

import banding.urls
import casework.urls
import disputes.urls
import private_networks.urls
import rebates.urls
import reclassification.urls

_APPS = (
    disputes.urls,
    reclassification.urls,
    private_networks.urls,
    rebates.urls,
    banding.urls,
    casework.urls,
)

urlpatterns = [
    path("admin/", admin.site.urls),
    path("api/v1/", include(([route for app in _APPS for route in app.api_urlpatterns], "api"))),
    *(route for app in _APPS for route in app.urlpatterns),
]
