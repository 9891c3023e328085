from dataclasses import dataclass

from django import template
from django.conf import settings
from django.urls import reverse

from reband.navigation import MENU

register = template.Library()


@dataclass(frozen=True)
class _Link:
    label: str
    url: str
    is_current: bool


@register.simple_tag(takes_context=True)
def menu_links(context: template.Context) -> dict[str, list[_Link]]:
    """The entries for this visitor. An error page may have no request, or no user yet."""
    request = context.get("request")
    user = getattr(request, "user", None)
    person = user if user is not None and user.is_authenticated else None
    path = getattr(request, "path", "")
    urls = {entry: reverse(entry.url_name) for entry in MENU if entry.shown_to(person)}
    enclosing = [
        url for url in urls.values() if path == url or (url != "/" and path.startswith(url))
    ]
    current = max(enclosing, key=len, default=None)
    links: dict[str, list[_Link]] = {"daily": [], "more": []}
    for entry, url in urls.items():
        in_sight = entry.daily_for(person) or url == current
        links["daily" if in_sight else "more"].append(_Link(entry.label, url, url == current))
    return links


@register.simple_tag(takes_context=True)
def admin_trail(context: template.Context) -> list[tuple[str, str]]:
    """Breadcrumbs in the sidebar's words. The last is this page, and has no address."""
    path = context["request"].path
    enclosing = [
        (group["title"], item["title"], str(item["link"]))
        for group in context.get("sidebar_navigation") or ()
        for item in group["items"]
        if path.startswith(str(item["link"]))
    ]
    if not enclosing:
        return [(str(context.get("title", "")), "")]
    section, label, url = max(enclosing, key=lambda each: len(each[2]))
    trail = [(section, "")] if section != label else []
    if path == url:
        return [*trail, (label, "")]
    subject = context.get("case") or context.get("original")
    return [*trail, (label, url), *([(str(subject), "")] if subject else [])]


@register.simple_tag
def demo_mode() -> bool:
    return bool(settings.DEMO)
