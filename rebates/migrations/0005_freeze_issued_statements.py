from django.db import migrations

from casework.audit import triggers
from rebates.triggers import ISSUED_STATEMENTS


class Migration(migrations.Migration):
    dependencies = [("rebates", "0004_indexes")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: triggers.install(editor.connection, ISSUED_STATEMENTS),
            lambda apps, editor: triggers.remove(editor.connection, ISSUED_STATEMENTS),
        )
    ]
