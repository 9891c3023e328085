"""The portal's ledger and band changes, inside the admin's frame."""

from django.contrib import admin
from django.urls import URLPattern, path

from casework.admin.base import ReadOnlyAdmin
from casework.views.doors import ADMIN
from rebates.models import Share
from rebates.views import ledger


@admin.register(Share)
class LedgerAdmin(ReadOnlyAdmin):
    def get_urls(self) -> list[URLPattern]:
        guarded, door = self.admin_site.admin_view, {"door": ADMIN}
        return [
            path("", guarded(ledger.ledger), door, name="rebates_share_changelist"),
            path(
                "band-changes/",
                guarded(ledger.band_changes),
                door,
                name="rebates_share_band_changes",
            ),
        ]
