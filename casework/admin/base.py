from typing import Any

from django.http import HttpRequest
from unfold.admin import ModelAdmin

from casework.paging import LookAheadPaginator


class ReadOnlyAdmin(ModelAdmin):
    """A list that writes nothing, and costs the same however long it is."""

    show_full_result_count = False
    list_per_page = 50
    list_max_show_all = 0

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_paginator(self, request: HttpRequest, queryset: Any, per_page: int, *_: Any) -> Any:
        return LookAheadPaginator(queryset, per_page, page=request.GET.get("p"))
