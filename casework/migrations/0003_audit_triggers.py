from django.db import migrations

from casework.audit import triggers


class Migration(migrations.Migration):
    dependencies = [("casework", "0002_cases")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: triggers.install(editor.connection),
            lambda apps, editor: triggers.remove(editor.connection),
        )
    ]
