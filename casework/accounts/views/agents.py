from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from casework.accounts import actions, queries
from casework.accounts.forms import AppointForm
from casework.models import OrganisationKind
from casework.views.doors import signed_in


def appointments(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    is_customer = user.works_for(OrganisationKind.CUSTOMER)
    if user.organisation is None or not (is_customer or user.works_for(*queries.AGENT_KINDS)):
        raise Http404
    form = AppointForm(request.POST if is_customer and request.method == "POST" else None)
    if form.is_valid():
        agent = form.cleaned_data["agent"]
        actions.appoint_agent(
            actor=user, customer=user.organisation, agent=agent, now=timezone.now()
        )
        messages.success(request, f"{agent} can now act for you.")
        return redirect("appointments")
    context = {
        "form": form,
        "is_customer": is_customer,
        "appointments": queries.active_appointments(user),
    }
    return render(request, "accounts/appointments.html", context)


def end_appointment(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    appointment = get_object_or_404(queries.active_appointments(user), pk=pk)
    if request.method != "POST":
        return render(request, "accounts/end_appointment.html", {"appointment": appointment})
    actions.withdraw_appointment(actor=user, appointment=appointment, now=timezone.now())
    messages.success(request, f"{appointment.agent} no longer acts for {appointment.customer}.")
    return redirect("appointments")
