"""The portal and the admin show the same pages, each in its own frame and at its own addresses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path, reverse

from casework.actions import Action
from casework.kinds import CaseKind, kind_of
from casework.models import Case, User


@dataclass(frozen=True)
class Door:
    frame: str
    is_admin: bool = False

    def list_url(self, kind: CaseKind[Any]) -> str:
        return reverse(self._name(kind, "list", "changelist"))

    def case_url(self, case: Case) -> str:
        return reverse(self._name(kind_of(case), "detail", "change"), args=[self._key(case)])

    def action_url(
        self, kind: CaseKind[Any], action: Action, case: Case | None = None, recording: bool = False
    ) -> str:
        if case is None:
            page = "record-new" if recording else "open"
            return reverse(self._name(kind, page, page), args=[action.name])
        page = "record" if recording else "act"
        return reverse(self._name(kind, page, page), args=[self._key(case), action.name])

    def render(
        self, request: HttpRequest, template: str, context: Mapping[str, Any], status: int = 200
    ) -> HttpResponse:
        around = admin.site.each_context(request) if self.is_admin else {}
        if self.is_admin and "kind" in context:
            around["opts"] = context["kind"].model._meta
        return render(request, template, {**around, "door": self, **context}, status=status)

    def _name(self, kind: CaseKind[Any], in_portal: str, in_admin: str) -> str:
        meta = kind.model._meta
        if self.is_admin:
            return f"admin:{meta.app_label}_{meta.model_name}_{in_admin}"
        return f"{kind.slug}-{in_portal}"

    def _key(self, case: Case) -> Any:
        return case.pk if self.is_admin else case.key


PORTAL = Door("casework/portal_frame.html")
ADMIN = Door("casework/admin_frame.html", is_admin=True)


def door_for(user: User | None) -> Door:
    """Where someone works, for links made away from a request."""
    return ADMIN if user and user.is_staff else PORTAL


def signed_in(request: Any) -> User:
    """Sign-in is required by default, so a view that has not opted out always has a user."""
    assert isinstance(request.user, User)
    return request.user


def form_routes(
    view: Callable[..., Any], *, root: str, case: str, name: str, **extra: Any
) -> list[URLPattern]:
    """The addresses of a kind's forms, which are alike behind both doors."""
    routes = {
        "open": f"{root}new/<slug:name>/",
        "record-new": f"{root}new/<slug:name>/record/",
        "act": f"{root}{case}/actions/<slug:name>/",
        "record": f"{root}{case}/actions/<slug:name>/record/",
    }
    return [
        path(route, view, {**extra, "recording": page.startswith("record")}, name=name + page)
        for page, route in routes.items()
    ]
