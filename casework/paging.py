"""Pages that cost the same however long the list is."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django.utils.functional import cached_property

_ROWS_COUNTED_AHEAD = 1000
_LAST_PAGE = 10**7


class LookAheadPaginator(Paginator[Any]):
    """Counts only a little way past the page that is wanted."""

    def __init__(self, rows: Any, per_page: int, *, page: object = 1) -> None:
        super().__init__(rows, per_page)
        text = str(page)
        number = int(text) if text.isascii() and text.isdigit() and len(text) < 9 else 1
        self._horizon = (min(max(number, 1), _LAST_PAGE) - 1) * per_page + _ROWS_COUNTED_AHEAD

    @cached_property
    def count(self) -> int:
        rows: Any = self.object_list
        return int(rows.order_by().values("pk")[: self._horizon].count())

    @property
    def count_is_exact(self) -> bool:
        return self.count < self._horizon


def page_of(request: HttpRequest, rows: Any, per_page: int) -> Page[Any]:
    """The page of a queryset that a request asks for, or the nearest that there is."""
    number = request.GET.get("page")
    return LookAheadPaginator(rows, per_page, page=number).get_page(number)
