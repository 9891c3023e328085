"""Pages that cost the same however long the list is."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.functional import cached_property

PAGE_SIZE = 20
_LAST_PAGE = 10**7


class LookAheadPaginator(Paginator[Any]):
    """Counts a queryset only as far as `ahead` rows past the start of the page that is wanted.

    The search that counts them also finds the page's keys, so that it need not be made twice.
    """

    template_name = "admin/pages.html"

    def __init__(self, rows: Any, per_page: int, *, page: object = 1, ahead: int = 200) -> None:
        super().__init__(rows, per_page)
        text = str(page)
        number = int(text) if text.isascii() and text.isdigit() and len(text) < 9 else 1
        self._passed = (min(max(number, 1), _LAST_PAGE) - 1) * per_page
        self._horizon = self._passed + max(ahead, per_page + 1)

    @cached_property
    def count(self) -> int:
        rows: Any = self.object_list
        if not isinstance(rows, QuerySet):
            return len(rows)
        if self._keys or not self._passed:
            return self._passed + len(self._keys)
        return rows.order_by().values("pk")[: self._passed].count()

    @property
    def count_is_exact(self) -> bool:
        return not isinstance(self.object_list, QuerySet) or self.count < self._horizon

    def page(self, number: int | str) -> Page[Any]:
        page, rows = super().page(number), self.object_list
        if isinstance(rows, QuerySet) and page.start_index() == self._passed + 1:
            page.object_list = rows.filter(pk__in=self._keys[: self.per_page])
        return page

    @cached_property
    def _keys(self) -> list[Any]:
        rows: Any = self.object_list
        return list(rows.values_list("pk", flat=True)[self._passed : self._horizon])


def page_of(
    request: HttpRequest, rows: Any, per_page: int = PAGE_SIZE, *, parameter: str = "page"
) -> Page[Any]:
    """The page that a request asks for, or the nearest that there is."""
    number = request.GET.get(parameter)
    return LookAheadPaginator(rows, per_page, page=number).get_page(number)
