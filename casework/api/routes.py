"""A kind's routes in the API: one for each action, so that each has its own description."""

from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, extend_schema_view

from casework.actions import Action
from casework.api import schema, views
from casework.kinds import CaseKind


def routes_for(kind: CaseKind[Any], case: str) -> list[URLPattern]:
    def route(tail: str, name: str, base: Any, described: Any, **fields: Any) -> URLPattern:
        view: Any = type(base.__name__, (base,), {"kind": kind, **fields})
        served = extend_schema_view(**described)(view).as_view()
        return path(f"{kind.path}/{tail}", served, name=f"{kind.slug}-{name}")

    def post(action: Action | None, recording: bool = False) -> dict[str, Any]:
        if action is None or not action.is_for_people:
            return {"post": extend_schema(exclude=True)}
        return {"post": schema.describe_action(kind, action, recording=recording)}

    usual = next((each for each in kind.openings.values() if each.is_for_people), None)
    listing = {"get": schema.describe_list(kind), **post(usual)}
    routes = [route("", "list", views.ListView, listing, declared=usual)]
    for action in (*kind.openings.values(), *kind.actions.values()):
        tail = f"new/{action.name}/" if action.opens else f"{case}/actions/{action.name}/"
        base = views.OpeningView if action.opens else views.ActionView
        name = f"{'open' if action.opens else 'act'}-{action.name}"
        routes.append(
            route(tail, name, base, post(None if action is usual else action), declared=action)
        )
        if action.recorded_by:
            described = post(action, recording=True)
            routes.append(
                route(
                    f"{tail}record/",
                    f"{name}-record",
                    base,
                    described,
                    declared=action,
                    recording=True,
                )
            )
    return [
        *routes,
        route(f"{case}/", "detail", views.DetailView, {"get": schema.describe_detail(kind)}),
        route(
            f"{case}/files/<str:name>",
            "file",
            views.DownloadView,
            {"get": schema.describe_download(kind)},
        ),
    ]
