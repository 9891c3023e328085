from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("casework", "0007_refuse_replace"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                condition=models.Q(("closed_at", None)),
                fields=["kind", "due_date", "id"],
                name="case_queue_of_a_kind",
            ),
        ),
        migrations.AddIndex(
            model_name="organisation",
            index=models.Index(fields=["name", "id"], name="organisation_by_name"),
        ),
    ]
