from django.urls import URLPattern, URLResolver, include, path

from banding.api import sites
from banding.views.sites import PORTAL

urlpatterns: list[URLPattern | URLResolver] = [
    path("sites/", include(PORTAL.routes())),
]
api_urlpatterns: list[URLPattern | URLResolver] = [*sites.routes]
