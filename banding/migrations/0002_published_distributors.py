from typing import Any

from django.db import migrations

from banding.distributors import published_distributors


def add_distributors(apps: Any, schema_editor: Any) -> None:
    organisations = apps.get_model("casework", "Organisation").objects
    for code, distributor in published_distributors().items():
        organisations.get_or_create(
            kind="distributor", code=code, defaults={"name": distributor.name}
        )


class Migration(migrations.Migration):
    dependencies = [("banding", "0001_initial")]
    operations = [migrations.RunPython(add_distributors, migrations.RunPython.noop)]
