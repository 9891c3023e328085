from csp.middleware import CSPMiddleware, PolicyParts
from django.http import HttpRequest, HttpResponseBase


class ContentSecurityPolicy(CSPMiddleware):
    """The portal's strict policy, eased only as far as two libraries need."""

    def get_policy_parts(
        self, request: HttpRequest, response: HttpResponseBase, report_only: bool = False
    ) -> PolicyParts:
        parts = super().get_policy_parts(request, response, report_only)
        if report_only:
            return parts
        if request.path_info.startswith("/admin/"):
            # Unfold's Alpine.js evaluates its attributes. Inline scripts stay forbidden.
            parts.update = {"script-src": ["'unsafe-eval'"], "style-src": ["'unsafe-inline'"]}
        elif request.path_info == "/api/v1/docs/":
            parts.update = {"style-src": ["'unsafe-inline'"]}
        return parts
