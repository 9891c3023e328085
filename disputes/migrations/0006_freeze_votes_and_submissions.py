from django.db import migrations

from casework.audit import triggers
from disputes.triggers import CLOSED_VOTES, SUBMISSIONS

FROZEN = (*CLOSED_VOTES, *SUBMISSIONS)


class Migration(migrations.Migration):
    dependencies = [("disputes", "0005_list_indexes")]

    operations = [
        migrations.RunPython(
            lambda apps, editor: triggers.install(editor.connection, FROZEN),
            lambda apps, editor: triggers.remove(editor.connection, FROZEN),
        )
    ]
