from django.contrib import admin
from django.urls import URLPattern, URLResolver, path

from casework.views.doors import ADMIN
from disputes.views.committee import committee

urlpatterns: list[URLPattern | URLResolver] = [path("committee/", committee, name="committee")]
admin_urlpatterns = [
    path("admin/committee/", admin.site.admin_view(committee), {"door": ADMIN}, "admin-committee")
]
api_urlpatterns: list[URLPattern | URLResolver] = []
