from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("disputes", "0006_freeze_votes_and_submissions"),
    ]

    operations = [
        migrations.AddField(
            model_name="settlementoffer",
            name="bill",
            field=models.JSONField(
                blank=True,
                help_text="What the distributor says was billed on days that the register lacks.",
                null=True,
            ),
        ),
    ]
