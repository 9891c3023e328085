from django.db import migrations

from casework.audit import triggers


class Migration(migrations.Migration):
    dependencies = [("casework", "0006_search_index")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: triggers.install(editor.connection), migrations.RunPython.noop
        )
    ]
