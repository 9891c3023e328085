from django.db import migrations

from casework.audit import triggers
from private_networks.triggers import CALCULATIONS


class Migration(migrations.Migration):
    dependencies = [("private_networks", "0002_system_by_name")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: triggers.install(editor.connection, CALCULATIONS),
            lambda apps, editor: triggers.remove(editor.connection, CALCULATIONS),
        )
    ]
