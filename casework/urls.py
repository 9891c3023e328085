"""Every registered kind of case gets the same routes."""

from typing import Any

from django.urls import URLPattern, URLResolver, path, re_path

from casework.api import views as api
from casework.api.routes import routes_for
from casework.kinds import CaseKind, all_kinds
from casework.views import cases
from casework.views.acting import ActionView
from casework.views.doors import PORTAL, form_routes


def _case(kind: CaseKind[Any]) -> str:
    return f"<{kind.lookup}:{kind.lookup}>"


def _pages(kind: CaseKind[Any]) -> list[URLPattern]:
    root, case, name, this = f"{kind.path}/", _case(kind), f"{kind.slug}-", {"kind": kind}
    return [
        path(root, cases.case_list, this, name=f"{name}list"),
        *form_routes(ActionView.as_view(), root=root, case=case, name=name, door=PORTAL, **this),
        path(f"{root}{case}/", cases.case_page, {**this, "door": PORTAL}, name=f"{name}detail"),
        path(f"{root}{case}/files/<str:name>", cases.case_download, this, name=f"{name}file"),
    ]


urlpatterns: list[URLPattern | URLResolver] = [
    *(route for kind in all_kinds() for route in _pages(kind)),
    path("documents/<uuid:key>/", cases.document, name="document"),
]
api_urlpatterns: list[URLPattern | URLResolver] = [
    *(route for kind in all_kinds() for route in routes_for(kind, _case(kind))),
    path("documents/<uuid:key>/", api.DocumentView.as_view(), name="document"),
    re_path("", api.NoSuchRoute.as_view(), name="no-such-route"),
]
