from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from casework.kinds import all_kinds
from reband import environment
from reband.rules.diagrams import diagram_of
from reband.rules.readings import rules_by_section


@login_not_required
@require_safe
def rules(request: HttpRequest) -> HttpResponse:
    sections = rules_by_section()
    settings = {
        each.setting for found in sections.values() for rule in found for each in rule.readings
    }
    context = {
        "sections": sections,
        "changed": [
            (name, value) for name in sorted(settings) if name and (value := environment.text(name))
        ],
        "diagrams": [diagram_of(kind) for kind in all_kinds()],
    }
    return render(request, "rules/rules.html", context)
