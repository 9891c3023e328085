"""The filters beside the Secretariat's lists of cases."""

from datetime import timedelta
from typing import Any

from django.contrib.admin import SimpleListFilter
from django.db.models import Q
from django.utils import timezone
from django.utils.text import capfirst

from casework.kinds import all_kinds, kind_for
from casework.roles import Role


class _Filter(SimpleListFilter):
    def options(self, request: Any) -> dict[str, tuple[str, Q]]:
        raise NotImplementedError

    def lookups(self, request: Any, model_admin: Any) -> list[tuple[str, str]]:
        self.model = model_admin.model
        return [(value, label) for value, (label, _) in self.options(request).items()]

    def queryset(self, request: Any, queryset: Any) -> Any:
        chosen = self.options(request).get(self.value() or "")
        return queryset.filter(chosen[1]) if chosen else queryset


class DueFilter(_Filter):
    title, parameter_name = "due date", "due"

    def options(self, request: Any) -> dict[str, tuple[str, Q]]:
        today, is_open = timezone.localdate(), Q(closed_at=None)
        week = (today, today + timedelta(days=7))
        return {
            "overdue": ("Overdue", is_open & Q(due_date__lt=today)),
            "today": ("Due today", is_open & Q(due_date=today)),
            "week": ("Due within a week", is_open & Q(due_date__range=week)),
        }


class WaitingFilter(_Filter):
    title, parameter_name = "who acts next", "waiting"

    def options(self, request: Any) -> dict[str, tuple[str, Q]]:
        roles = (Role.SECRETARIAT, Role.DISTRIBUTOR, Role.CUSTOMER, Role.MEMBER, Role.BANDING_AGENT)
        return {
            role.value: (capfirst(role.label), Q(closed_at=None, waiting_on__contains=f" {role} "))
            for role in roles
        }


class AssigneeFilter(_Filter):
    title, parameter_name = "who looks after it", "assigned"

    def options(self, request: Any) -> dict[str, tuple[str, Q]]:
        return {"me": ("Me", Q(assignee=request.user)), "nobody": ("Nobody", Q(assignee=None))}


class KindFilter(_Filter):
    title, parameter_name = "kind of case", "of"

    def options(self, request: Any) -> dict[str, tuple[str, Q]]:
        return {kind.slug: (capfirst(kind.plural), Q(kind=kind.slug)) for kind in all_kinds()}


class StageFilter(_Filter):
    title, parameter_name = "stage", "stage"

    def options(self, request: Any) -> dict[str, tuple[str, Q]]:
        kind = kind_for(self.model)
        return {
            str(state): (stage.label, Q(kind=kind.slug, state=state))
            for state, stage in kind.stages.items()
        }
