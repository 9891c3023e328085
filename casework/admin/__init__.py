from django.contrib import admin

from casework.admin import timers
from casework.admin.cases import KindAdmin, QueueAdmin
from casework.kinds import all_kinds
from casework.models import Case

admin.site.register(Case, QueueAdmin)
for _kind in all_kinds():
    admin.site.register(_kind.model, KindAdmin)

__all__ = ["timers"]
