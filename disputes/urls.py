from django.urls import URLPattern, URLResolver, path

from disputes.views.committee import committee

urlpatterns: list[URLPattern | URLResolver] = [path("committee/", committee, name="committee")]
api_urlpatterns: list[URLPattern | URLResolver] = []
