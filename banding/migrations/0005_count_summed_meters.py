from typing import Any

from django.db import migrations
from django.db.models import Count, OuterRef


def count_meters(apps: Any, schema_editor: Any) -> None:
    """Earlier loads did not record how many MPANs they summed, so today's count stands in."""
    imports = apps.get_model("banding", "Meter").objects.filter(direction="import").order_by()
    several = imports.values("site").annotate(count=Count("pk")).filter(count__gt=1)
    apps.get_model("banding", "Allocation").objects.filter(
        origin="load", figure__isnull=False, site__in=several.values("site")
    ).update(meters=several.filter(site=OuterRef("site")).values("count"))


class Migration(migrations.Migration):
    dependencies = [("banding", "0004_exclusions_and_changes")]
    operations = [migrations.RunPython(count_meters, migrations.RunPython.noop)]
