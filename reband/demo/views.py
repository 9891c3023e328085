"""Signing in as a persona. Outside demo mode the page does not exist."""

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from reband.demo.personas import PERSONAS, existing_people


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def choose_persona(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    people = {name: person for name, person in existing_people().items() if person.is_active}
    if person := people.get(request.POST.get("persona", "")):
        login(request, person, backend=settings.AUTHENTICATION_BACKENDS[0])
        return redirect("admin:index" if person.is_staff else "/")
    choices = [(name, person, PERSONAS[name]) for name, person in people.items()]
    return render(request, "demo/personas.html", {"choices": choices})
