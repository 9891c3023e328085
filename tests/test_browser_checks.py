"""The checks that every journey leans on can fail."""

import pytest
from django.contrib.auth.decorators import login_not_required
from django.db import connection
from django.http import HttpResponse
from django.urls import path

from casework.models import User


@login_not_required
def greeting(request):
    return HttpResponse(
        "<!doctype html><html lang=en><title>Trial</title>"
        f"<main><h1>Hello {request.user}</h1>{request.GET.get('extra', '')}</main>"
        "<script src=/script.js></script>"
    )


@login_not_required
def script(request):
    return HttpResponse("document.body.append('Scripts ran')", content_type="text/javascript")


urlpatterns = [path("", greeting), path("script.js", script)]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="axe runs in the SQLite suite.")
def test_a_tab_signs_in_runs_no_scripts_and_finds_faults(browse, settings, clock):
    settings.ROOT_URLCONF = __name__
    clock.move_to("2023-03-01")
    tab = browse(User.objects.create_user("ada@example.test", name="Ada"), "/")
    tab.check("sound-page")
    clock.move_to("2024-03-01")
    tab.go("/?extra=<input><pre>" + "wide " * 20)
    assert "Hello Ada" in tab.text
    assert "Scripts ran" not in tab.text
    with pytest.raises(AssertionError, match=r"(?s)label: .*too wide for a phone"):
        tab.check("faulty-page")
    tab.page.evaluate("document.documentElement.hidden = true")
    with pytest.raises(AssertionError, match="blank"):
        tab.check("blank-page")
    assert "Scripts ran" in browse(path="/", javascript=True).text
