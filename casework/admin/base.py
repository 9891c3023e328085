from typing import Any

from django.http import HttpRequest
from unfold.admin import ModelAdmin
from unfold.views import ChangeList

from casework.paging import PAGE_SIZE, LookAheadPaginator


class _RememberingList(ChangeList):
    """Unfold works out the column headers, with their links, afresh for every row."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._links: dict[str, str] = {}
        super().__init__(*arguments, **options)

    def get_query_string(self, new_params: Any = None, remove: Any = None) -> str:
        if (asked := repr((new_params, remove))) not in self._links:
            self._links[asked] = super().get_query_string(new_params, remove)
        return self._links[asked]


class PagedAdmin(ModelAdmin):
    """A list that costs the same however long it is."""

    show_full_result_count = False
    list_per_page = PAGE_SIZE
    list_max_show_all = 0

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> Any:
        return _RememberingList

    def get_paginator(self, request: HttpRequest, queryset: Any, per_page: int, *_: Any) -> Any:
        return LookAheadPaginator(queryset, per_page, page=request.GET.get("p"))


class ReadOnlyAdmin(PagedAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
