"""Serving the API's description, which anyone may ask for and which takes seconds to work out."""

from functools import cache
from typing import Any

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView


@cache
def _description() -> Any:
    return SchemaGenerator().get_schema(request=None, public=True)


class _OnceAProcess(SchemaGenerator):
    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        return _description()


class DescriptionView(SpectacularAPIView):
    generator_class = _OnceAProcess
