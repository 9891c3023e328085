"""How every numbered list of the API is paged."""

from functools import partial
from typing import Any

from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from casework.paging import LookAheadPaginator

COUNTED_AHEAD = 1000
COUNT_HELP = f"Counted up to {COUNTED_AHEAD:,} rows past this page's start."


class Pages(PageNumberPagination):
    page_size_query_param = "page_size"
    max_page_size = 200
    page_size_query_description = f"Up to {max_page_size}."
    last_page_strings = ()
    invalid_page_message = "There is no such page."

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        number = request.query_params.get(self.page_query_param)
        paginator: Any = partial(LookAheadPaginator, page=number, ahead=COUNTED_AHEAD)
        self.django_paginator_class = paginator
        return super().paginate_queryset(queryset, request, view)

    def get_paginated_response(self, data: Any) -> Response:
        page: Any = self.page
        response = super().get_paginated_response(data)
        response.data["count_is_exact"] = page.paginator.count_is_exact
        return response

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        described = super().get_paginated_response_schema(schema)
        described["properties"]["count"]["description"] = COUNT_HELP
        described["properties"]["count_is_exact"] = {"type": "boolean"}
        return described
