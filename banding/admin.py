from django.contrib import admin
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from banding.models import Site
from banding.views.sites import SitePages
from casework.views.doors import ADMIN


@admin.register(Site)
class SiteAdmin(ModelAdmin):
    """The portal's own pages, since a change list would count millions of rows on each visit."""

    def get_urls(self) -> list[URLPattern]:
        pages = SitePages(
            door=ADMIN,
            names={
                "list": "admin:banding_site_changelist",
                "new": "admin:banding_site_add",
                "site": "admin:banding_site_change",
                "registrant": "admin:banding_site_registrant",
                "details": "admin:banding_site_details",
                "load": "admin:banding_load_open",
            },
        )
        return pages.routes(self.admin_site.admin_view)
