from django.urls import URLPattern, URLResolver, path

from reclassification import views

urlpatterns: list[URLPattern | URLResolver] = [path("check/", views.check, name="check")]
api_urlpatterns: list[URLPattern | URLResolver] = []
