"""Every route in the URLconf, found by walking it."""

from dataclasses import dataclass
from typing import Any

from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize


@dataclass(frozen=True)
class Route:
    name: str
    """With its namespace. A route that has no name goes by its template."""
    template: str
    arguments: tuple[str, ...]
    pattern: Any

    def address(self, **arguments):
        return self.template % arguments

    @property
    def kind(self):
        """The kind of case that it was made for, if any."""
        from casework.kinds import all_kinds

        view = self.pattern.callback
        given = self.pattern.default_args.get("kind") or getattr(
            getattr(view, "cls", None), "kind", None
        )
        in_admin = (
            kind
            for kind in all_kinds()
            if self.name.startswith(f"admin:{kind.model._meta.label_lower.replace('.', '_')}_")
        )
        return given or next(in_admin, None)


def all_routes(resolver=None, regex="", namespace=""):
    for each in (resolver or get_resolver()).url_patterns:
        whole = regex + each.pattern.regex.pattern.removeprefix("^")
        if isinstance(each, URLResolver):
            yield from all_routes(
                each, whole, f"{each.namespace}:" if each.namespace else namespace
            )
        else:
            template, arguments = normalize(whole)[0]
            name = namespace + each.name if each.name else f"/{template}"
            yield Route(name, f"/{template}", tuple(arguments), each)
