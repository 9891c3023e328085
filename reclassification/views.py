from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from reclassification.forms.checker import CheckerForm
from reclassification.queries.checker import answer
from schedule32.errors import InputError


@login_not_required
@require_safe
def check(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    asked = any(name in request.GET for name in CheckerForm.base_fields)
    form = CheckerForm(request.GET if asked else None, today=today)
    result = None
    if form.is_valid():
        try:
            result = answer(form.enquiry(), today=today)
        except InputError as error:
            form.add_error(None, str(error))
    return render(request, "reclassification/check.html", {"form": form, "answer": result})
